"""The nonnegative factorization A ≈ UUᵀ under the weights L (the paper's Algorithms 1 and 2)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from scipy import sparse

from wsbmf_core.method.matrices import Matrices

ALS_ROUNDS = 10
UPDATE_ROUNDS = 100
_LIFT = 1e-3
_RIDGE = 1e-5
# Entries never fall below this: subnormal floats would slow every product down many times over.
_FLOOR = 1e-12


def als_start(matrices: Matrices, k: int, seeds: Sequence[np.random.SeedSequence]) -> np.ndarray:
    """Alternate least squares for B ≈ U₁U₂ᵀ from a random U₁, one start for each seed.

    In a longer chain the first, third, ... parts play U₁ and the others U₂.
    """
    dtype = matrices.plain.dtype
    U = np.hstack([np.random.default_rng(s).random((matrices.n_nodes, k), dtype) for s in seeds])
    same_start = _same_start(U, k)
    for _ in range(ALS_ROUNDS):
        for p in _update_order(matrices):
            gram = (_neighbour_gram(matrices, U, p) * same_start).astype(np.float64)
            # A touch of ridge stands in for the pseudo-inverse when two columns coincide.
            gram += np.diag(_RIDGE * gram.diagonal() + _FLOOR)
            solution = matrices.link_rows[p] @ U @ np.linalg.inv(gram).astype(dtype)
            np.maximum(solution, 0, out=U[matrices.parts[p]])
    return lift_zeros(balance(matrices, U))


def balance(matrices: Matrices, U: np.ndarray) -> np.ndarray:
    """Give each column the same maximum in U₁ as in U₂, keeping U₁U₂ᵀ (the paper's Eq. 5)."""
    if len(matrices.parts) == 1:
        return U
    peaks = np.array([U[part].max(axis=0) for part in matrices.parts])
    first, second = peaks[0::2].max(axis=0), peaks[1::2].max(axis=0)
    alive = (first > 0) & (second > 0)
    ratio = np.sqrt(np.divide(second, first, out=np.ones_like(first), where=alive))
    return np.vstack([U[part] * ratio ** (-1) ** p for p, part in enumerate(matrices.parts)])


def lift_zeros(U: np.ndarray) -> np.ndarray:
    """A multiplicative update never leaves 0, so no constraint could move such a node."""
    peaks = U.max(axis=0)
    return np.maximum(U, _LIFT * np.where(peaks > 0, peaks, _LIFT))


def update_rounds(matrices: Matrices, U: np.ndarray, k: int) -> Iterator[np.ndarray]:
    """Yield U after each round of U ← U ∘ (L∘A)U / (L∘UUᵀ)U; the same array each time.

    Parts take turns, since updating all at once swings between two states for ever. Rows that
    depend on their own part, through a constraint, take the square root of the ratio.
    """
    U = U.copy()
    same_start = _same_start(U, k)
    corrections = [_Correction(matrices, p, U, k) for p in range(len(matrices.parts))]
    while True:
        for p in _update_order(matrices):
            X = U[matrices.parts[p]]
            ratio = matrices.target_rows[p] @ U
            fitted = X @ (_neighbour_gram(matrices, U, p) * same_start)
            corrections[p].add_to(fitted, U)
            fitted += _FLOOR**2
            ratio /= fitted
            if (damped := corrections[p].damped).size:
                ratio[damped] = np.sqrt(ratio[damped])
            X *= ratio
            np.maximum(X, _FLOOR, out=X)
        yield U


def update(matrices: Matrices, U: np.ndarray, k: int, rounds: int = UPDATE_ROUNDS) -> np.ndarray:
    """U after `rounds` multiplicative updates."""
    return next(islice(update_rounds(matrices, U, k), rounds - 1, None))


def loss(matrices: Matrices, U: np.ndarray, k: int) -> np.ndarray:
    """Σ L∘(A − UUᵀ)² for each start: what the multiplicative updates lower."""
    same_start = _same_start(U, k)
    columns = np.zeros(U.shape[1])
    for p, part in enumerate(matrices.parts):
        X = U[part]
        columns += (X.T @ X * _neighbour_gram(matrices, U, p) * same_start).sum(axis=0)
        columns -= 2 * np.einsum("ij,ij->j", X, matrices.target_rows[p] @ U)
    fitted = split_starts(U[matrices.row] * U[matrices.col], k).sum(axis=2)
    constant = np.square(matrices.plain.data, dtype=float).sum() + matrices.weight @ matrices.a**2
    correction = fitted**2 @ (matrices.weight - matrices.crossing)
    return constant + columns.reshape(-1, k).sum(axis=1) + correction


def normalise_rows(U: np.ndarray) -> np.ndarray:
    """Scale rows to sum to 1. A node that nothing pulls on keeps a row of zeros."""
    total = U @ np.ones((U.shape[1], 1), U.dtype)
    return np.divide(U, total, out=np.zeros_like(U), where=total > 2 * _FLOOR * U.shape[1])


def split_starts(U: np.ndarray, k: int) -> np.ndarray:
    """View side-by-side starts as starts × rows × k."""
    return U.reshape(len(U), U.shape[1] // k, k).transpose(1, 0, 2)


class _Correction:
    """What one part's listed cells add to (L∘UUᵀ)U, beyond "L is 1 between neighbours"."""

    def __init__(self, matrices: Matrices, p: int, U: np.ndarray, k: int) -> None:
        part = matrices.parts[p]
        change = (matrices.weight - matrices.crossing).astype(U.dtype)
        cells = np.flatnonzero((matrices.node_parts[matrices.row] == p) & (change != 0))
        self.row, self.col = matrices.row[cells], matrices.col[cells]
        self.touched, rows = np.unique(self.row - part.start, return_inverse=True)
        self.scatter = sparse.csr_array(
            (change[cells], (rows, np.arange(len(cells)))), shape=(len(self.touched), len(cells))
        )
        self.start_of_column = _same_start(U, k)[:, ::k].copy()
        if p in matrices.neighbours[p]:
            self.damped = np.arange(part.stop - part.start)
        else:
            self.damped = np.unique(self.row[matrices.node_parts[self.col] == p]) - part.start

    def add_to(self, fitted: np.ndarray, U: np.ndarray) -> None:
        if not self.touched.size:
            return
        own, other = U.take(self.row, axis=0), U.take(self.col, axis=0)
        own *= other
        other *= np.matmul(own @ self.start_of_column, self.start_of_column.T, out=own)
        full = fitted[self.touched]
        # Where nearly all of a row is unknown, rounding could take the difference below zero.
        fitted[self.touched] = np.maximum(full + self.scatter @ other, full * np.finfo(U.dtype).eps)


def _update_order(matrices: Matrices) -> list[int]:
    return sorted(range(len(matrices.parts)), key=lambda p: p % 2 == 0)


def _neighbour_gram(matrices: Matrices, U: np.ndarray, p: int) -> np.ndarray:
    first, *rest = (U[matrices.parts[q]] for q in matrices.neighbours[p])
    return sum((Y.T @ Y for Y in rest), first.T @ first)


def _same_start(U: np.ndarray, k: int) -> np.ndarray:
    start = np.arange(U.shape[1]) // k
    return (start[:, None] == start).astype(U.dtype)
