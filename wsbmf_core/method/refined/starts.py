"""The refined method: a degree-scaled factorization, then a set of communities for each node."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.method import factorize
from wsbmf_core.method.candidate import Candidate, Starts
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.refined.evidence import evidence
from wsbmf_core.method.refined.merge import merge_down
from wsbmf_core.method.refined.observations import Observations
from wsbmf_core.method.refined.setmodel import SetModel
from wsbmf_core.result import main_communities

_STRENGTH_ROUNDS = 10
_OWN_SHARE = 0.05
# Without a model, a node is in each community at least this strong beside its strongest.
_NEAR_STRONGEST = 0.8


def run_starts(matrices: Matrices, starts: Starts) -> list[Candidate]:
    """A candidate for each start; its quality is its evidence."""
    if starts.k == 1:
        active = Observations(matrices).active[:, None]
        return [Candidate(active, active.astype(np.float32), 0.0, 0)]
    scaled, seen = matrices.degree_scaled, Observations(matrices)
    width = _spare_width(starts.k)
    U = factorize.als_start(scaled, width, starts.seeds)
    U = factorize.update(scaled, U, width, _rounds(matrices) // 2)
    candidates = []
    for factors, number in zip(factorize.split_starts(U, width), starts.numbers, strict=True):
        strength = merge_down(matrices, factorize.normalise_rows(factors**2), starts.k)
        model = _fit_sets(seen, strength, _rounds(matrices), overlap_early=number % 2 == 1)
        membership, certainty = model.best_sets()
        candidates.append(Candidate(membership, strength, evidence(model), number, None, certainty))
    return candidates


def _spare_width(k: int) -> int:
    """k and a few to merge away, as a multiple of 4, which SciPy multiplies fastest."""
    return (k + k // 8 + 4) // 4 * 4


def _rounds(matrices: Matrices) -> int:
    """A large network settles in a few rounds, and a small one can afford many."""
    return int(np.clip(2e6 / max(matrices.links.nnz, 1), 4, 30))


def _fit_sets(
    seen: Observations, strength: np.ndarray, rounds: int, overlap_early: bool
) -> SetModel:
    """Settle the single communities, and then offer the overlapping sets.

    Where many nodes overlap, as unanimous votes do, settling without them distorts the rates for
    good. So every other start is offered them at once, and the evidence decides.
    """
    n, k = strength.shape
    model = SetModel(seen, strength)
    most = max(k, min(6 * k, 1_000_000 // n))
    if overlap_early:
        model.run(1)
        model.grow(most)
    model.run(rounds)
    model.prune()
    if model.grow(most):
        model.run(rounds // 3)
        model.prune()
        model.run(rounds // 3)
    return model


def is_distinct(candidate: Candidate) -> bool:
    """Whether each community has two or more members of its own, and not just a sliver.

    EM empties or copies the spare ones.
    """
    membership = candidate.membership
    own = membership[membership.sum(axis=1) == 1].sum(axis=0)
    return bool((own > np.maximum(_OWN_SHARE * membership.sum(axis=0), 1)).all())


def with_strengths(matrices: Matrices, candidate: Candidate) -> Candidate:
    """Give the candidate the paper's U, by a few updates from its own memberships.

    The model's probabilities are nearly all 0 or 1, and would show nothing as entropy.
    """
    scaled, k = matrices.degree_scaled, candidate.membership.shape[1]
    U = factorize.update(scaled, candidate.membership + np.float32(0.1), k, 1)
    rounds = min(_STRENGTH_ROUNDS, _rounds(matrices) // 2)
    U = factorize.update(scaled, factorize.balance(scaled, U), k, rounds - 1)
    return replace(candidate, factors=U)


def from_factors_alone(matrices: Matrices, starts: Starts) -> Candidate:
    """k communities where the model supports fewer: each node goes where it is strongest."""
    k = starts.k
    U = factorize.update(matrices, factorize.als_start(matrices, k, starts.seeds), k)
    losses = factorize.loss(matrices, U, k)
    factors = factorize.split_starts(U, k)[best := int(losses.argmin())].copy()
    strength = factorize.normalise_rows(factors)
    membership = (strength >= _NEAR_STRONGEST * strength.max(axis=1)[:, None]) & (strength > 0)
    return Candidate(membership, factors, -losses[best], starts.numbers[best])


def fill_empty(candidate: Candidate) -> Candidate:
    """Give each community that is nobody's main one the strongest node that another can spare."""
    membership, strength = candidate.membership.copy(), factorize.normalise_rows(candidate.factors)
    k = membership.shape[1]
    for c in range(k):
        main = main_communities(membership, strength)
        sizes = np.bincount(main[main >= 0], minlength=k)
        if not sizes[c] and (spare := (main >= 0) & (sizes[main] > 1)).any():
            membership[np.where(spare, strength[:, c], -1).argmax()] = np.arange(k) == c
    return replace(candidate, membership=membership)
