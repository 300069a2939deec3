"""A measured stability in tables: for each community, and for the nodes that are least sure."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import numbered_titles
from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.analysis.trust.stability import NEW, NONE, Stability
from wsbmf_core.result import Result, set_names
from wsbmf_core.wording import shortened

_LONGEST_TITLE = 18
UNSURE_BELOW = 0.5
"""A node is unsure if it has its communities in fewer than this share of the refits."""


def community_stability(result: Result, part: int, found: Stability) -> pd.DataFrame:
    """By community: the mean `stability` of its members in `part`, and how many are `unsure`."""
    view = PartView(result, part)
    kept = found.kept[view.nodes]
    columns = {
        "stability": np.where(view.sizes > 0, share(view.members @ kept, view.sizes), np.nan),
        "unsure": (view.members @ (kept < UNSURE_BELOW)).astype(int),
    }
    return pd.DataFrame(columns, pd.Index(result.numbers, name="community"))


def unsure_nodes(result: Result, part: int, found: Stability, most: int) -> pd.DataFrame:
    """The unsure nodes of `part`, for reading. The best linked come first, as they matter most."""
    network = result.network
    nodes = np.flatnonzero((found.kept < UNSURE_BELOW) & (network.node_parts == part))
    nodes = nodes[np.argsort(-network.degrees[nodes], kind="stable")[:most]]
    titles = {n: shortened(title, _LONGEST_TITLE) for n, title in numbered_titles(result).items()}
    own = set_names(result.membership[nodes], result.numbers)
    columns = {
        "node": [network.shown_names[node] for node in nodes],
        "links": network.degrees[nodes],
        "stability": found.kept[nodes],
        "is in": [in_words(numbers or NONE, titles) for numbers in own],
        "otherwise mostly in": [in_words(numbers, titles) for numbers in found.otherwise[nodes]],
    }
    return pd.DataFrame(columns)


def in_words(numbers: str, titles: dict[int, str]) -> str:
    """An entry of ``Stability.otherwise``, by the `titles` of the communities' numbers.

    >>> in_words("0;new", {0: "Reds"}), in_words("none", {})
    ('Reds and a new community', 'no community')
    """
    words = {str(n): title for n, title in titles.items()}
    words |= {NONE: "no community", NEW: "a new community"}
    return " and ".join(words.get(number, number) for number in numbers.split(";"))
