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
_BALANCING_ROUNDS = 12
# A weight further than this many standard deviations from its nodes' usual counts as that far.
_WILDEST = 4.0
_IMAGINED_LINKS = 10


def shuffled(network: Network, rng: np.random.Generator) -> Network:
    """A random network with the same degrees and unknown cells, and about the same totals."""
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
    data = np.tile(links.data, copies)
    if links.nnz and data.min() < data.max():
        data = _dealt_weights(links, ends, copies, rng)
    cells = tuple(end.astype(np.int32) for end in ends)
    return sparse.csr_array((data, cells), shape=(copies * shape[0], copies * shape[1]))


def _dealt_weights(
    links: sparse.csr_array, ends: list[np.ndarray], copies: int, rng: np.random.Generator
) -> np.ndarray:
    """log w is a row's effect, a column's and a rest. Only the rests go to the new `ends`."""
    own, logs = links.tocoo().coords, np.log(links.data / links.data.max(), dtype=float)
    counts, rests = [np.bincount(end) for end in own], logs.copy()
    for _ in range(_BALANCING_ROUNDS):
        for end, n in zip(own, counts, strict=True):
            rests -= np.bincount(end, rests)[end] / n[end]
    tame = np.clip(rests, -_WILDEST * rests.std(), _WILDEST * rests.std())
    kept = np.exp(logs - rests + tame)
    totals = [
        np.tile(np.bincount(e, kept, n), copies) for e, n in zip(own, links.shape, strict=True)
    ]
    # The effects have soaked up a part of the rests, which is given back.
    tame *= np.sqrt(links.nnz / max(links.nnz - sum(map(np.count_nonzero, counts)) + 1, 1))
    # Some nodes' weights scatter more than others', and go on doing so.
    scatter = 1.0
    for old, new, n in zip(own, ends, links.shape, strict=True):
        squares = np.bincount(old, np.square(tame) / (tame.var() + 1e-30), n) + _IMAGINED_LINKS
        spread = np.sqrt(squares / (np.bincount(old, minlength=n) + _IMAGINED_LINKS))
        tame, scatter = tame / spread[old], scatter * spread[new % n]
    data = np.exp(scatter * rng.permuted(np.tile(tame, (copies, 1)), axis=1).ravel())
    for _ in range(_BALANCING_ROUNDS):
        for end, total in zip(ends, totals, strict=True):
            data *= total[end] / np.bincount(end, data)[end]
    # The network's own weights take these places by rank, so that counts stay counts.
    dealt = np.empty((copies, links.nnz), links.dtype)
    np.put_along_axis(dealt, data.reshape(copies, -1).argsort(axis=1), np.sort(links.data), axis=1)
    return dealt.ravel()


def _trade(
    owners: np.ndarray, keys: np.ndarray, barred: np.ndarray, width: int, rng: np.random.Generator
) -> None:
    """Permute `owners` within each couple, but for partners that both have or one cannot have."""
    every = np.r_[keys, barred]
    order = np.argsort(every)
    repeats = np.diff(every[order]) == 0
    free = order[~(np.r_[repeats, False] | np.r_[False, repeats]) & (order < len(keys))]
    owners[free] = owners[free[np.argsort(keys[free] // width + rng.random(len(free)))]]
