"""The null model: the same network with its links dealt anew, and every degree kept.

This is the curveball algorithm (Strona et al. 2014) in its global form (Carstens et al. 2018):
all nodes of a side pair up at once, and each two deal out the partners that only one of them has.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.method.structure.alternatives import Alternatives, alternatives_in, originals_of
from wsbmf_core.network import Network

# A link changes hands in about every other round, so few are left where they began.
_ROUNDS = 14
_BALANCING_ROUNDS = 12
# A weight further than this many standard deviations from its nodes' usual counts as that far.
_WILDEST = 4.0
_IMAGINED_LINKS = 10


def shuffled(network: Network, rng: np.random.Generator) -> Network:
    """A random network with the same degrees and unknown cells, and about the same totals."""
    originals, blocks = originals_of(network), []
    for p, links in enumerate(network.link_weights):
        rows, columns = network.slices[p : p + 2]
        own = None if originals is None else (originals[rows], originals[columns])
        blocks.append(
            shuffled_copies(links, network.unknown[p], 1, rng, alternatives_in(links, own))
        )
    return replace(network, weights=tuple(blocks), threshold=0.0)


def shuffled_copies(
    links: sparse.csr_array,
    unknown: sparse.csr_array,
    copies: int,
    rng: np.random.Generator,
    alternatives: Alternatives | None = None,
) -> sparse.csr_array:
    """Independent shuffles of one block, laid along a diagonal so that one call serves them all.

    With `alternatives`, what a node has of one question changes hands as a whole, and only for
    another answer to it or for a question that the node has not answered.
    """
    shape = links.shape

    def tiled(block: sparse.csr_array) -> list[np.ndarray]:
        offsets = np.arange(copies, dtype=np.int64)[:, None]
        return [(e + n * offsets).ravel() for e, n in zip(block.tocoo().coords, shape, strict=True)]

    ends, barred = tiled(links), tiled(unknown)
    if alternatives:
        own, other = 1 - alternatives.axis, alternatives.axis
        answers, skipped = (
            cells[own] * shape[other] + alternatives.questions[cells[other] % shape[other]]
            for cells in (ends, barred)
        )
        ends[own] = _traded_answers(answers, skipped, (copies, shape[own], shape[other]), rng)
    else:
        for done in range(_ROUNDS):
            own, other = done % 2, 1 - done % 2
            couple, width = _couples(copies, shape[own], rng), copies * shape[other]
            keys = couple[ends[own]] * width + ends[other]
            free = _matched(keys, couple[barred[own]] * width + barred[other])[0]
            _deal(ends[own], free, keys[free] // width, rng)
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


def _traded_answers(
    answers: np.ndarray, skipped: np.ndarray, shape: tuple[int, int, int], rng: np.random.Generator
) -> np.ndarray:
    """The new owner of each link. A link or an unknown cell is owner × questions + question.

    `shape` counts the copies, the owners in each, and the questions. An answer of several links
    is traded only for one of as many, which keeps the degrees.
    """
    copies, n_owners, width = shape
    cells, answer_of, sizes = np.unique(answers, return_inverse=True, return_counts=True)
    owners, questions = np.divmod(cells, width)
    barred, unanswered = np.divmod(np.unique(skipped), width)
    for _ in range(_ROUNDS):
        couple = _couples(copies, n_owners, rng)
        keys = couple[owners] * width + questions
        free, (a, b) = _matched(keys, couple[barred] * width + unanswered)
        kinds = couple[owners[free]] * (sizes.max() + 1) + sizes[free]
        order = np.argsort(kinds, kind="stable")
        _deal(owners, free[order], kinds[order], rng)
        swapped = (sizes[a] == sizes[b]) & (rng.random(len(a)) < 0.5)
        a, b = a[swapped], b[swapped]
        owners[a], owners[b] = owners[b], owners[a]
    return owners[answer_of]


def _couples(copies: int, n: int, rng: np.random.Generator) -> np.ndarray:
    """Pair up the `n` nodes of each copy at random. Gives the number of each node's couple."""
    places = rng.permuted(np.tile(np.arange(n), (copies, 1)), axis=1)
    return (places // 2 + n * np.arange(copies)[:, None]).ravel()


def _matched(
    keys: np.ndarray, barred: np.ndarray
) -> tuple[np.ndarray, tuple[np.ndarray, np.ndarray]]:
    """The places of the `keys` that occur once, in the keys' order, and of those that occur twice.

    A key is a couple and a partner. One that is also `barred` is in neither list.
    """
    every = np.r_[keys, barred]
    order = np.argsort(every)
    repeats = np.diff(every[order]) == 0
    first, second = order[:-1][repeats], order[1:][repeats]
    twins = (first < len(keys)) & (second < len(keys))
    if len(barred):
        twins &= ~np.isin(every[first], barred)
    once = ~(np.r_[repeats, False] | np.r_[False, repeats]) & (order < len(keys))
    return order[once], (first[twins], second[twins])


def _deal(
    owners: np.ndarray, free: np.ndarray, groups: np.ndarray, rng: np.random.Generator
) -> None:
    """Permute the `owners` at the places `free` within each of their `groups`, which are sorted."""
    owners[free] = owners[free[np.argsort(groups + rng.random(len(free)))]]
