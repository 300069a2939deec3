"""The search for the threshold u that makes U binary (the paper's Eq. 3)."""

from __future__ import annotations

from functools import reduce

import numpy as np

from wsbmf_core.method.matrices import Matrices

THRESHOLDS = np.arange(101) / 100
_NODES_AT_ONCE = 4096


def best_threshold(matrices: Matrices, strength: np.ndarray) -> tuple[float, float]:
    """The smallest u that minimises the objective, and the objective there."""
    objective = threshold_objective(matrices, strength)
    best = int(np.argmin(np.where(strength.max() >= THRESHOLDS, objective, np.inf)))
    return float(THRESHOLDS[best]), float(objective[best])


def binarise(strength: np.ndarray, u: float) -> np.ndarray:
    """Θ(U − u)."""
    return strength > np.float64(u)


def threshold_objective(matrices: Matrices, strength: np.ndarray) -> np.ndarray:
    """‖L∘(A − ZZᵀ)‖₁ + the number of outliers, with Z = Θ(U − u), for each of THRESHOLDS.

    The norm is the largest column sum. The penalty is that of Eq. 1: as printed in Eq. 3 it
    would reward overlap.
    """
    # A node is in a community for as many thresholds as its level there.
    levels = np.searchsorted(THRESHOLDS, strength.T).astype(np.uint8, order="C")
    sizes = [
        _count_above(levels[:, part], np.arange(len(levels))[:, None], len(levels))
        for part in matrices.parts
    ]
    worst = np.zeros(len(THRESHOLDS))
    for p, part in enumerate(matrices.parts):
        reach = np.array([sizes[q] for q in matrices.neighbours[p]], np.float32).sum(axis=0)
        for start in range(part.start, part.stop, _NODES_AT_ONCE):
            nodes = slice(start, min(start + _NODES_AT_ONCE, part.stop))
            worst = np.maximum(worst, _column_sums(matrices, levels, reach, nodes).max(axis=0))
    return worst + matrices.n_nodes - _count_above(levels.max(axis=0), np.array(0), 1)[0]


def _column_sums(
    matrices: Matrices, levels: np.ndarray, reach: np.ndarray, nodes: slice
) -> np.ndarray:
    """Σ_i L_ij·|A_ij − shared_ij| for the given nodes j, at each threshold."""
    n = nodes.stop - nodes.start
    steps = np.arange(len(THRESHOLDS), dtype=np.uint8)

    # As if there were no links, a node pays 1 for each neighbouring node in each of its groups.
    sums = np.zeros((n, len(steps)), dtype=np.float32)
    for level, size in zip(levels, reach, strict=True):
        sums += ((steps[:, None] > steps) * size)[level[nodes]]

    # A link then refunds its A if its ends share a community, and costs as much if they do not.
    links = matrices.plain[nodes]
    degrees = np.diff(links.indptr)
    shared_until = reduce(
        np.maximum,
        (np.minimum(np.repeat(level[nodes], degrees), level[links.indices]) for level in levels),
    )
    ends = np.repeat(np.arange(n), degrees)
    sums += np.bincount(ends, links.data, n)[:, None]
    sums -= 2 * _count_above(shared_until, ends, n, links.data)

    cells = slice(*np.searchsorted(matrices.row, [nodes.start, nodes.stop]))
    if not (row := matrices.row[cells]).size:
        return sums
    # On a listed cell, L·|A − shared| is L·(A + shared), less 2·L·A if they share any.
    both = np.minimum(levels[:, row], levels[:, matrices.col[cells]])
    weight, target = matrices.weight[cells], matrices.weight[cells] * matrices.a[cells]
    row = row - nodes.start
    return (
        sums
        + np.bincount(row, target, n)[:, None]
        + _count_above(both, row, n, weight - matrices.crossing[cells])
        - 2 * _count_above(both.max(axis=0), row, n, target)
    )


def _count_above(
    levels: np.ndarray, groups: np.ndarray, n_groups: int, weight: np.ndarray | None = None
) -> np.ndarray:
    """For each group and threshold, how many of its `levels` are still above the threshold."""
    width = len(THRESHOLDS) + 1
    if weight is not None:
        weight = np.broadcast_to(weight, levels.shape).ravel()
    counts = np.bincount((groups * width + levels).ravel(), weight, n_groups * width)
    return np.cumsum(counts.reshape(n_groups, width)[:, :0:-1], axis=1)[:, ::-1]
