"""Plain modules without overlap, by local moves and merges that raise Barber's modularity.

No two nodes of a part are linked, so a whole part can move at once, in one sparse product.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wsbmf_core.method.structure.chain import Chain, one_hot

_MOST_ROUNDS = 40
# Merges that move no more nodes than this share of the largest group are left to the tree.
_SETTLED = 0.1
# Where groups are tied by single links, nearly all pick a smaller partner, and few would merge.
# With fewer than this share merging, picks are followed at once. Those of the largest groups are
# not, since one wrong pick would join two whole communities.
_STALLED, _HURRIED = 0.35, 0.95


def coarsen(
    chain: Chain, rng: np.random.Generator, copies: int = 1, jitter: float = 1e-3
) -> Iterator[np.ndarray]:
    """Yield labels from many small groups down to modules; each step costs O(links).

    With `copies`, the chain is that many networks along a diagonal, each with its own modules.
    Up to `jitter` links are added to each gain at random.
    """
    labels = np.arange(chain.n_nodes)
    for _ in range(_MOST_ROUNDS):
        for _ in range(2):
            labels = _sweep(chain, labels, rng, copies, jitter)
        yield labels
        target = _merges(chain, labels, copies)
        sizes = np.bincount(labels)
        if sizes[target != np.arange(len(sizes))].sum() <= _SETTLED * sizes.max() * (copies == 1):
            return
        labels = target[labels]


def modularities(chain: Chain, labels: np.ndarray, copies: int = 1) -> np.ndarray:
    """Barber's modularity of each copy, each block against its own degrees."""
    u, v = group_ends(chain, labels)
    gains = links_inside(chain, labels) - (u * v).sum(axis=1) * copies / 2
    copy = np.zeros(len(gains), int)
    for part in chain.parts:
        copy[labels[part]] = np.repeat(np.arange(copies), (part.stop - part.start) // copies)
    return np.bincount(copy, gains, copies) * copies / chain.total


def group_links(chain: Chain, labels: np.ndarray) -> sparse.csr_array:
    """The links between each two groups, symmetric; those inside a group count twice."""
    k = labels.max() + 1
    groups = [one_hot(labels[part], k) for part in chain.parts]
    first, *rest = (groups[b.p].T.tocsr() @ (b.links @ groups[b.q]) for b in chain.blocks)
    links = sum(rest, first)
    return links + links.T


def links_inside(chain: Chain, labels: np.ndarray) -> np.ndarray:
    """The links within each group."""
    inside = np.zeros(labels.max() + 1)
    for block in chain.blocks:
        rows, columns = labels[chain.parts[block.p]], labels[chain.parts[block.q]]
        same = rows[block.link_rows] == columns[block.links.indices]
        inside += np.bincount(
            rows, np.bincount(block.link_rows, block.links.data * same, len(rows)), len(inside)
        )
    return inside


def group_ends(chain: Chain, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """u and v, groups × 2·blocks, such that chance would make `group_links` u·vᵀ."""
    k = labels.max() + 1
    rows = [np.bincount(labels[chain.parts[b.p]], b.row_sums, k) / b.total for b in chain.blocks]
    columns = [np.bincount(labels[chain.parts[b.q]], b.column_sums, k) for b in chain.blocks]
    return np.column_stack(rows + columns), np.column_stack(columns + rows)


def compact(labels: np.ndarray) -> np.ndarray:
    """The same groups, numbered from 0 without gaps."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def _sweep(
    chain: Chain, labels: np.ndarray, rng: np.random.Generator, copies: int, jitter: float
) -> np.ndarray:
    """Move each part's nodes in turn to the neighbouring group where they gain most."""
    labels, k = labels.copy(), labels.max() + 1
    for p in reversed(range(len(chain.parts))):
        sides = chain.towards[p]
        first, *rest = (s.links @ one_hot(labels[chain.parts[s.q]], k) for s in sides)
        gains = sum(rest, first)
        lengths = np.diff(gains.indptr)
        for side in sides:
            ends = np.bincount(labels[chain.parts[side.q]], side.column_sums, k)
            reach = (ends * (copies / side.total)).astype(np.float32)
            gains.data -= np.repeat(side.row_sums, lengths) * reach[gains.indices]
        gains.data += np.float32(jitter) * rng.random(gains.nnz, np.float32)
        rows, best = _row_maxima(gains)
        labels[chain.parts[p].start + rows] = gains.indices[best]
    return compact(labels)


def _merges(chain: Chain, labels: np.ndarray, copies: int) -> np.ndarray:
    """For each group, its label after a round of merges, mostly into a larger group.

    A group picks the partner whose links with it stand out most from chance, since the plain
    gain would let the largest group swallow all others.
    """
    links, (u, v) = group_links(chain, labels), group_ends(chain, labels)
    target = np.arange(len(u))
    a, b = np.repeat(target, np.diff(links.indptr)), links.indices
    chance = np.einsum("ij,ij->i", u.take(a, axis=0), v.take(b, axis=0)) * copies
    links.data = np.where(a == b, 0, (links.data - chance) / np.sqrt(chance + 1e-12))
    groups, best = _row_maxima(links)
    groups, partners = (x[links.data[best] > 1e-6] for x in (groups, b[best]))
    rank = np.argsort(np.argsort((u * v).sum(axis=1), kind="stable"))
    smaller = rank[groups] < rank[partners]
    many = copies == 1 and len(target) > np.sqrt(chain.n_links)
    if many and smaller.sum() < _STALLED * len(smaller):
        free = rank[groups] < _HURRIED * len(rank)
        picks = sparse.coo_array((np.ones(free.sum()), (groups[free], partners[free])), links.shape)
        return connected_components(picks, directed=False)[1]
    if not smaller.any():
        groups, partners, smaller = partners[:1], groups[:1], np.ones(len(groups[:1]), bool)
    target[groups[smaller]] = partners[smaller]
    # Whoever would follow a group that is itself moving waits a round.
    return np.where(target[target] == target, target, np.arange(len(target)))


def _row_maxima(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """The rows that have entries, and where in ``matrix.data`` the largest of each is."""
    lengths = np.diff(matrix.indptr)
    rows = np.flatnonzero(lengths)
    if not rows.size:
        return rows, rows
    starts = matrix.indptr[rows]
    peaks = np.flatnonzero(
        matrix.data == np.repeat(np.maximum.reduceat(matrix.data, starts), lengths[rows])
    )
    return rows, peaks if len(peaks) == len(rows) else peaks[np.searchsorted(peaks, starts)]
