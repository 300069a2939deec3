"""Read a result's communities: their core members, and how they match known labels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wsbmf_core.analysis.scores import nmi
from wsbmf_core.result import Result


def core_members(result: Result, community: int) -> np.ndarray:
    """A community's members, the most typical first: its own nodes, with many links into it."""
    inside = result.membership[:, community]
    members = np.flatnonzero(inside)
    links = result.network.adjacency[members] @ inside.astype(np.float32)
    typical = links * result.strength[members, community]
    return members[np.lexsort((-typical, result.roles[members] == "overlap"))]


def compare_with_labels(result: Result, labels: Sequence[str]) -> tuple[pd.DataFrame, float]:
    """Counts by known label and main community, and their NMI; nodes labelled "" are left out."""
    known = np.array(labels, dtype=object)
    found, known = result.labels[known != ""], known[known != ""]
    titles = [*community_titles(result), "outliers"]
    table = pd.crosstab(pd.Series(known, name="label"), found)
    table.columns = [titles[c] for c in table.columns]
    return table, nmi(known, found) if len(known) else 0.0


def namesakes(result: Result, community: int) -> tuple[str, ...]:
    """The members that a community goes by: those that it has so far, or its two most telling."""
    return result.communities[community].namesakes or tuple(
        result.network.node_names[node] for node in core_members(result, community)[:2]
    )


def community_titles(result: Result) -> list[str]:
    """Each community's name; until it has one, its namesakes. No two are equal."""
    titles = [community.name for community in result.communities]
    for column in (c for c, title in enumerate(titles) if not title):
        title = " · ".join(namesakes(result, column)) or "Empty"
        while title in titles:
            title += f" ({result.numbers[column]})"
        titles[column] = title
    return titles
