"""The intermediate values of one start, for showing the method step by step."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.method.published import factorize
from wsbmf_core.method.published.candidate import RandomStarts
from wsbmf_core.method.published.threshold import best_threshold, threshold_objective
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings


@dataclass(frozen=True, eq=False)
class Walkthrough:
    """The start that the published method keeps, replayed.

    Attributes:
        positions: The nodes whose rows of U are kept.
        rounds: Those rows after the ALS start and after each update: rounds × positions × k.
        losses: The loss at the same moments.
        strength: All of U at the end, row-normalised.
        objective, threshold: The objective at each of THRESHOLDS, and the u that minimises it.
        paper, refined: Each method's own result.
    """

    positions: np.ndarray
    rounds: np.ndarray
    losses: np.ndarray
    strength: np.ndarray
    objective: np.ndarray
    threshold: float
    paper: Result
    refined: Result


def walk_through(
    result: Result, positions: np.ndarray, progress: Progress = no_progress
) -> Walkthrough:
    """Replay the published method with the network, constraints, k and seed of `result`."""
    network, pairs, k, seed = result.network, result.pairs, result.k, result.seed

    def fit(method: str) -> Result:
        if method == result.method:
            return result
        settings = Settings(method, k, seed, result.weighted)
        return find_communities(network, settings, pairs, result.pins, progress=progress)

    paper, matrices = fit("paper"), build_matrices(network, pairs, result.pins, result.weighted)
    start = factorize.als_start(
        matrices, k, RandomStarts(seed, k, range(paper.start, paper.start + 1)).seeds
    )
    updates = islice(factorize.update_rounds(matrices, start, k), factorize.UPDATE_ROUNDS)
    rounds, losses = [], []
    for done, U in enumerate(chain([start], updates)):
        rounds.append(U[positions])
        losses.append(factorize.loss(matrices, U, k)[0])
        progress(done / factorize.UPDATE_ROUNDS, "Replaying the updates")
    strength = factorize.normalise_rows(U)
    return Walkthrough(
        positions,
        np.array(rounds),
        np.array(losses),
        strength,
        threshold_objective(matrices, strength),
        best_threshold(matrices, strength)[0],
        paper,
        fit("refined"),
    )
