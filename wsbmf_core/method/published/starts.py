"""wSBMF as published: factorize, normalise the rows, cut at one threshold."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.matrices import Matrices, initial_gammas
from wsbmf_core.method.published import factorize
from wsbmf_core.method.published.candidate import Candidate, RandomStarts
from wsbmf_core.method.published.density import partition_density
from wsbmf_core.method.published.threshold import best_threshold, binarise

_RAISED_GAMMAS = (3.0, 10.0, 30.0, 100.0)


def run_starts(matrices: Matrices, starts: RandomStarts) -> tuple[Candidate, list[float]]:
    """The start with the lowest objective, and the partition density of every start."""
    k = starts.k
    U = factorize.update(matrices, factorize.als_start(matrices, k, starts.seeds), k)
    candidates = [
        _cut(matrices, factors.copy(), number)
        for factors, number in zip(factorize.split_starts(U, k), starts.numbers, strict=True)
    ]
    # The objective is one column's sum, so starts often tie; the loss then decides.
    losses = factorize.loss(matrices, U, k)
    best = min(range(len(candidates)), key=lambda s: (-candidates[s].quality, losses[s]))
    return candidates[best], [partition_density(matrices, c.membership) for c in candidates]


def raise_gammas(matrices: Matrices, candidate: Candidate) -> tuple[Candidate, np.ndarray]:
    """Raise γ for the firm constraints that stay broken, and carry on updating.

    A large γ on every pair would cost accuracy. The threshold is still chosen under the first
    L, or one heavy cell would be the whole of the 1-norm.
    """
    gammas = initial_gammas(matrices.pairs)
    k = candidate.factors.shape[1]
    for gamma in _RAISED_GAMMAS:
        broken = [pair.firm and not pair.holds(candidate.membership) for pair in matrices.pairs]
        if not any(broken):
            break
        gammas[broken] = gamma
        U = factorize.update(
            matrices.with_gammas(gammas), factorize.lift_zeros(candidate.factors), k
        )
        candidate = _cut(matrices, U, candidate.start)
    return candidate, gammas


def _cut(matrices: Matrices, U: np.ndarray, start: int) -> Candidate:
    strength = factorize.normalise_rows(U)
    u, objective = best_threshold(matrices, strength)
    return Candidate(binarise(strength, u), U, -objective, start, threshold=u)
