"""Merge spare communities away."""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from wsbmf_core.method.matrices import Matrices


def merge_down(matrices: Matrices, strength: np.ndarray, k: int) -> np.ndarray:
    """Add columns of `strength` together until k are left, the least distinct two each time.

    A factorization with exactly k columns often spends two on one community and one on two
    others. With a few to spare it rarely does, and the spare ones are easy to merge.
    """
    # Every link has one end in the second, fourth, ... part.
    blocks = zip(matrices.parts[1::2], matrices.link_rows[1::2], strict=True)
    links = np.sum([strength[part].T @ (rows @ strength) for part, rows in blocks], 0, float)
    links = links + links.T
    groups = np.eye(strength.shape[1], dtype=strength.dtype)
    while groups.shape[1] > k:
        fit = _fit_after_merging(groups.T @ links @ groups)
        np.fill_diagonal(fit, -np.inf)
        a, b = np.unravel_index(fit.argmax(), fit.shape)
        groups[:, a] += groups[:, b]
        groups = np.delete(groups, b, axis=1)
    return strength @ groups


def _fit_after_merging(links: np.ndarray) -> np.ndarray:
    """For each two groups, the log-likelihood of the links once they are one.

    Each group has its own rate inside, and there is one rate for everything outside.
    """
    total, ends, inside = links.sum() + 1e-12, links.sum(axis=1), links.diagonal()
    by_chance = np.outer(ends, ends) / total
    expected = by_chance.diagonal()

    def fit(seen: np.ndarray, chance: np.ndarray) -> np.ndarray:
        seen = np.maximum(seen, 0)
        return xlogy(seen, seen / np.maximum(chance, 1e-12))

    apart = fit(inside, expected)
    joined = fit(inside[:, None] + inside + 2 * links, expected[:, None] + expected + 2 * by_chance)
    outside = fit(total - inside.sum() - 2 * links, total - expected.sum() - 2 * by_chance)
    return joined - apart[:, None] - apart + outside
