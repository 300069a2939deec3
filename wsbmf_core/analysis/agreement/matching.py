"""Tell which node or community of one result is which of another."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.network import Network
from wsbmf_core.result import Result


def overlaps(before: np.ndarray | sparse.sparray, after: np.ndarray | sparse.sparray) -> np.ndarray:
    """The Jaccard index of each column of `after` with each column of `before`."""
    old, new = (sparse.csr_array(table, dtype=float) for table in (before, after))
    both = (new.T @ old).toarray()
    return both / np.maximum(new.sum(axis=0)[:, None] + old.sum(axis=0) - both, 1)


def best_matches(likeness: np.ndarray) -> np.ndarray:
    """A column of its own for each row, so that the likeness is greatest; -1 where none is left."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    rows, columns = linear_sum_assignment(likeness, maximize=True)
    match = np.full(len(likeness), -1)
    match[rows] = columns
    return match


def match_communities(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """For each column of `after`, the column of `before` that it continues, or -1 if it is new."""
    likeness = overlaps(before, after)
    match = best_matches(likeness)
    return np.where(likeness[np.arange(len(match)), match] > 0, match, -1)


def moved_nodes(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Which nodes have another set of communities, whatever the communities' numbers.

    Every count of moves comes from here: between two fits, two results or two periods.
    """
    nodes, columns = np.nonzero(after)
    earlier = match_communities(before, after)[columns]
    kept = np.bincount(nodes, (earlier >= 0) & before[nodes, earlier], len(after))
    return (kept != np.count_nonzero(before, axis=1)) | (kept != np.count_nonzero(after, axis=1))


def cross_counts(before: Result, after: Result, places: np.ndarray) -> np.ndarray:
    """How many nodes have each two main communities; the last row and column are the outliers.

    `places` says where each node of `before` is in `after`, or -1.
    """
    counts, stays = np.zeros((before.k + 1, after.k + 1), dtype=int), places >= 0
    np.add.at(counts, (before.labels[stays], after.labels[places[stays]]), 1)
    return counts


def moved_rows(table: sparse.sparray, places: np.ndarray, n_rows: int) -> sparse.csr_array:
    """A table of nodes × communities for another network, in which the nodes are at `places`.

    A node at -1 is left out, and nodes that share a place share their communities.
    """
    nodes, columns = table.tocoo().coords
    there = places[nodes] >= 0
    cells = places[nodes][there], columns[there]
    return sparse.csr_array((np.ones(there.sum(), bool), cells), (n_rows, table.shape[1]))


def positions_in(whole: Network, network: Network) -> np.ndarray:
    """Where each node of `network` is in the same part of `whole`, or -1."""
    found = [
        np.where((at := pd.Index(known).get_indexer(names)) >= 0, at + part.start, -1)
        for known, part, names in zip(whole.names, whole.slices, network.names, strict=True)
    ]
    return np.concatenate(found)


def new_positions(old: Network, new: Network) -> np.ndarray:
    """Where each node of `old` is in `new`, or -1. Parts may be renamed, swapped or split anew."""
    positions = [
        {name: position for position, name in enumerate(names, part.start)}
        for names, part in zip(new.names, new.slices, strict=True)
    ]

    def likeness(p: int, q: int) -> float:
        shared = len(positions[q].keys() & old.names[p])
        # Two parts that are numbered alike are told apart by their names, then by their order.
        tie = 2 * (old.part_names[p] == new.part_names[q]) + (p == q)
        return shared / max(old.shape[p] + new.shape[q] - shared, 1) + 1e-9 * tie

    table = [[likeness(p, q) for q in range(len(new.shape))] for p in range(len(old.shape))]
    before, after = Counter(old.node_names), Counter(new.node_names)
    unique = {
        name: at for at, name in enumerate(new.node_names) if before[name] == after[name] == 1
    }
    return np.array(
        [
            unique.get(name, positions[q].get(name, -1) if q >= 0 else -1)
            for names, q in zip(old.names, best_matches(np.array(table)), strict=True)
            for name in names
        ]
    )
