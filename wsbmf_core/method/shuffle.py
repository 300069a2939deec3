"""The null model: the same network with its links dealt anew, and every degree kept.

This is the curveball algorithm (Strona et al. 2014) in its global form (Carstens et al. 2018):
all nodes of a side pair up at once, and each two deal out the partners that only one of them has.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.network import Network

# A link changes hands in about every other round, so few are left where they began.
_ROUNDS = 14


def shuffled(network: Network, rng: np.random.Generator) -> Network:
    """A random network with the same degrees, unknown cells and weights, block by block."""
    pairs = zip(network.link_weights, network.unknown, strict=True)
    blocks = tuple(shuffled_copies(links, unknown, 1, rng) for links, unknown in pairs)
    return replace(network, weights=blocks, threshold=0.0)


def shuffled_copies(
    links: sparse.csr_array, unknown: sparse.csr_array, copies: int, rng: np.random.Generator
) -> sparse.csr_array:
    """Independent shuffles of one block, laid along a diagonal so that one call serves them all."""
    shape = links.shape

    def tiled(block: sparse.csr_array) -> list[np.ndarray]:
        offsets = np.arange(copies, dtype=np.int64)[:, None]
        return [(e + n * offsets).ravel() for e, n in zip(block.tocoo().coords, shape, strict=True)]

    ends, barred = tiled(links), tiled(unknown)
    for done in range(_ROUNDS):
        own, other = done % 2, 1 - done % 2
        places = rng.permuted(np.tile(np.arange(shape[own]), (copies, 1)), axis=1)
        couple = (places // 2 + shape[own] * np.arange(copies)[:, None]).ravel()
        width = copies * shape[other]
        keys = couple[ends[own]] * width + ends[other]
        _trade(ends[own], keys, couple[barred[own]] * width + barred[other], width, rng)
    data = rng.permuted(np.tile(links.data, (copies, 1)), axis=1).ravel()
    cells = tuple(end.astype(np.int32) for end in ends)
    return sparse.csr_array((data, cells), shape=(copies * shape[0], copies * shape[1]))


def _trade(
    owners: np.ndarray, keys: np.ndarray, barred: np.ndarray, width: int, rng: np.random.Generator
) -> None:
    """Permute `owners` within each couple, but for partners that both have or one cannot have."""
    every = np.r_[keys, barred]
    order = np.argsort(every)
    repeats = np.diff(every[order]) == 0
    free = order[~(np.r_[repeats, False] | np.r_[False, repeats]) & (order < len(keys))]
    owners[free] = owners[free[np.argsort(keys[free] // width + rng.random(len(free)))]]
