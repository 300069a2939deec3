"""How large each community is, and why a node is in none."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.part_view import PartView, main_table, share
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


def why_in_none(result: Result, outliers: np.ndarray) -> np.ndarray:
    """For the outliers at these positions, the `why` of ``WSBMF.outliers``."""
    degrees, into = result.network.degrees[outliers], _links_into(result, outliers)
    into_any, most_in_one = into.sum(axis=1), np.zeros(len(outliers))
    np.maximum.at(most_in_one, into.tocoo().row, into.data)
    is_spread = (into_any >= _ENOUGH_LINKS) & (most_in_one <= _MOST_IN_ONE * into_any)
    why = np.select(
        [degrees == 0, degrees < _ENOUGH_LINKS, is_spread],
        ["no links", "too few links", GENERALIST],
        "on its own",
    )
    return why.astype(object)


def are_generalists(result: Result, positions: np.ndarray) -> np.ndarray:
    """Which of these nodes are in no community because their many links spread over several."""
    found = result.labels[positions] < 0
    if found.any():
        found[found] = why_in_none(result, positions[found]) == GENERALIST
    return found


def outlier_frame(result: Result, part: int) -> pd.DataFrame:
    """The nodes of `part` that are in no community, and why. See ``WSBMF.outliers``."""
    network = result.network
    outliers = np.flatnonzero((result.labels < 0) & (network.node_parts == part))
    outliers = outliers[np.argsort(-network.degrees[outliers], kind="stable")]
    degrees = network.degrees[outliers]
    shares = share(_links_into(result, outliers).toarray(), degrees[:, None])
    return pd.DataFrame(
        {
            "node": np.array([network.node_names[node] for node in outliers], dtype=object),
            "links": degrees,
            "why": why_in_none(result, outliers),
            **{f"share_{number}": shares[:, c] for c, number in enumerate(result.numbers)},
        }
    )


def _links_into(result: Result, positions: np.ndarray) -> sparse.csr_array:
    """These nodes × communities: the links to nodes whose main community that is."""
    return result.network.adjacency[positions] @ main_table(result.labels, result.k)
