"""The published method's updates from plain random numbers, where their work can be seen."""

from __future__ import annotations

from itertools import chain, islice

import numpy as np

from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.published import factorize
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import Result

ROUNDS = 30


def random_descent(
    result: Result, positions: np.ndarray, progress: Progress = no_progress
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of U at `positions`, and the loss, at the start and after each of ROUNDS updates.

    The method's own start is so good that the updates barely move it.
    """
    network, k = result.network, result.k
    matrices = build_matrices(network, result.pairs, result.pins, result.weighted)
    cells = sum(block.shape[0] * block.shape[1] for block in network.links)
    # At this scale UUᵀ has the density of A, so that the fall is not a mere change of unit.
    scale = 2 * np.sqrt(network.n_links / cells / k)
    noise = np.random.default_rng(result.seed).random((network.n_nodes, k))
    start = (scale * noise).astype(matrices.plain.dtype)
    rounds, losses = [], []
    for U in chain([start], islice(factorize.update_rounds(matrices, start, k), ROUNDS)):
        rounds.append(U[positions])
        losses.append(factorize.loss(matrices, U, k)[0])
        progress(len(losses) / ROUNDS, "Replaying the updates from random numbers")
    return np.array(rounds), np.array(losses)
