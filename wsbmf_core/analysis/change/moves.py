"""What differs between two results whose communities have lasting numbers."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import moved_nodes, positions_in
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.result import Result
from wsbmf_core.wording import some_of

_NAMED = 40


def moved(before: Result, after: Result) -> np.ndarray:
    """Which nodes of `after` have another set of communities. One that is new has not moved."""
    if before.network.names is after.network.names:
        return moved_nodes(before.membership, after.membership)
    places = positions_in(before.network, after.network)
    found = places >= 0
    found[found] = moved_nodes(before.membership[places[found]], after.membership[found])
    return found


def origins(coarse: Result, fine: Result) -> np.ndarray:
    """For each column of `fine`, the column of `coarse` that held most of its members, or -1."""
    old, new = (sparse.csr_array(result.membership, dtype=float) for result in (coarse, fine))
    shared = (new.T @ old).toarray()
    return np.where(shared.any(axis=1), shared.argmax(axis=1), -1)


def flows(before: Result, after: Result) -> pd.DataFrame:
    """A row for each way that nodes went, the most travelled first: from, to, nodes and who."""
    network, old_titles, titles = after.network, community_titles(before), community_titles(after)
    if np.array_equal(before.numbers, after.numbers):
        old_titles = titles
    positions = np.flatnonzero(moved(before, after))
    ways: dict[tuple[str, str], list[str]] = {}
    for node in positions[np.argsort(-network.degrees[positions], kind="stable")].tolist():
        way = _place(before, old_titles, node), _place(after, titles, node)
        ways.setdefault(way, []).append(network.shown_names[node])
    rows = [(*way, len(names), some_of(names, _NAMED)) for way, names in ways.items()]
    table = pd.DataFrame(rows, columns=["from", "to", "nodes", "who"])
    return table.sort_values("nodes", ascending=False, kind="stable", ignore_index=True)


def _place(result: Result, titles: list[str], node: int) -> str:
    return " + ".join(titles[c] for c in np.flatnonzero(result.membership[node])) or "no community"
