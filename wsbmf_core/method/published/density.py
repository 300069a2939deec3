"""Partition density, the paper's measure for choosing k."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.matrices import Matrices


def partition_density(matrices: Matrices, membership: np.ndarray) -> float:
    """D = Σ (1/q)·(n/N)·(m − m_min)/(m_max − m_min) over the communities.

    q is the most communities that any member has, and N the sum of the sizes plus the outliers.
    A community too small for m_max to exceed m_min, or with one part only, contributes 0.
    """
    count = _one_mode_links if len(matrices.parts) == 1 else _overlaid_links
    m, m_min, m_max = count(matrices, membership.astype(np.float32))
    inner = np.divide(m - m_min, m_max - m_min, out=np.zeros(len(m)), where=m_max > m_min)
    per_node = membership.sum(axis=1)
    most = (membership * per_node[:, None]).max(axis=0, initial=1)
    return float(inner @ (membership.sum(axis=0) / most) / np.maximum(per_node, 1).sum())


def _overlaid_links(matrices: Matrices, Z: np.ndarray) -> np.ndarray:
    """m, m_min and m_max with both projections laid over the links, summed along the chain.

    A node with d links inside the community adds d(d − 1)/2 to a projection, so none is built.
    """
    totals = np.zeros((3, Z.shape[1]))
    for p, (left, right) in enumerate(zip(matrices.parts, matrices.parts[1:], strict=False)):
        d_left = _inner_degrees(matrices, Z, p, right)
        d_right = _inner_degrees(matrices, Z, p + 1, left)
        # Links plus Σ d(d − 1)/2 over both sides is Σ d²/2, as each side's d add up to the links.
        m = sum(np.einsum("ij,ij->j", d, d) for d in (d_left, d_right)) / 2
        a, b = (np.einsum("ij->j", Z[part]).astype(float) for part in (left, right))
        totals += np.array([m, 2 * (a + b) - 3, a * b * (a + b) / 2]) * (a * b > 0)
    return totals


def _inner_degrees(matrices: Matrices, Z: np.ndarray, p: int, towards: slice) -> np.ndarray:
    there = np.zeros_like(Z)
    there[towards] = Z[towards]
    return (matrices.unit_link_rows[p] @ there * Z[matrices.parts[p]]).astype(float)


def _one_mode_links(matrices: Matrices, Z: np.ndarray) -> np.ndarray:
    n = Z.sum(axis=0, dtype=float)
    m = _inner_degrees(matrices, Z, 0, matrices.parts[0]).sum(axis=0) / 2
    return np.array([m, n - 1, n * (n - 1) / 2]) * (n > 0)
