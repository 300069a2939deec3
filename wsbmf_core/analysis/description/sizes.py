"""How large each community is, and why a node is in none."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.result import Result

GENERALIST = "generalist"
# With fewer links, chance alone often scatters a member's over several communities.
_ENOUGH_LINKS = 5
# A generalist's links are spread at least as widely as over two equal communities, nearly.
_MOST_IN_ONE = 2 / 3


def community_frame(result: Result, part: int) -> pd.DataFrame:
    """A row for each community, of its members in `part`. See ``WSBMF.community_frame``."""
    view = PartView(result, part)
    links = view.members @ result.network.degrees[view.nodes]
    weights = view.weights.sum(axis=1)
    columns = {
        "name": community_titles(result),
        "size": view.sizes,
        "links": links.astype(int),
        "weight_share": share(view.members @ weights, weights.sum()),
        "inside_share": share((view.members @ view.links_into).diagonal(), links),
    }
    return pd.DataFrame(columns, pd.Index(result.numbers, name="community"))


def outlier_frame(result: Result, part: int) -> pd.DataFrame:
    """The nodes of `part` that are in no community, and why. See ``WSBMF.outliers``."""
    view = PartView(result, part)
    rows = np.flatnonzero(view.labels < 0)
    degrees = result.network.degrees[view.nodes][rows]
    order = np.argsort(-degrees, kind="stable")
    rows, degrees = rows[order], degrees[order]
    into = view.links_into[rows].toarray()
    into_any = into.sum(axis=1)
    is_spread = (into_any >= _ENOUGH_LINKS) & (into.max(axis=1) <= _MOST_IN_ONE * into_any)
    why = np.select(
        [degrees == 0, degrees < _ENOUGH_LINKS, is_spread],
        ["no links", "too few links", GENERALIST],
        "on its own",
    )
    names = result.network.names[part]
    shares = share(into, degrees[:, None])
    return pd.DataFrame(
        {
            "node": np.array([names[row] for row in rows], dtype=object),
            "links": degrees,
            "why": why.astype(object),
            **{f"share_{number}": shares[:, c] for c, number in enumerate(result.numbers)},
        }
    )
