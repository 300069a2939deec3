"""Tell which community of one result is which of another."""

from __future__ import annotations

import numpy as np


def match_communities(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """For each column of `after`, the column of `before` that it continues, or -1 if it is new."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    both = after.T.astype(float) @ before
    either = after.sum(axis=0)[:, None] + before.sum(axis=0) - both
    new, old = linear_sum_assignment(both / np.maximum(either, 1), maximize=True)
    match = np.full(after.shape[1], -1)
    match[new] = old
    return match


def moved_nodes(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Which nodes have another set of communities, whatever the communities' numbers."""
    match = match_communities(before, after)
    aligned = np.zeros_like(before)
    aligned[:, match[match >= 0]] = after[:, match >= 0]
    return (aligned != before).any(axis=1) | after[:, match < 0].any(axis=1)
