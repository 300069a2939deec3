"""Tell which community of one result is which of another."""

from __future__ import annotations

import numpy as np
from scipy import sparse


def overlaps(before: np.ndarray | sparse.sparray, after: np.ndarray) -> np.ndarray:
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
    return best_matches(overlaps(before, after))


def moved_nodes(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Which nodes have another set of communities, whatever the communities' numbers."""
    match = match_communities(before, after)
    aligned = np.zeros_like(before)
    aligned[:, match[match >= 0]] = after[:, match >= 0]
    return (aligned != before).any(axis=1) | after[:, match < 0].any(axis=1)
