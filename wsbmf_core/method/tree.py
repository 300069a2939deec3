"""Merge groups two at a time on their small matrix, which gives a partition for every k."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.modules import group_ends, group_links

# The rate outside the groups is held fixed until their number has fallen to this share.
_REFRESH_AT = 0.8
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Tree:
    """Groups, and the order in which they merge.

    Attributes:
        groups: Each node's first group.
        merges: Rows of (kept, absorbed).
        evidence: For k from 1, the log-likelihood gained less the cost of naming the groups.
    """

    groups: np.ndarray
    merges: np.ndarray
    evidence: np.ndarray

    @property
    def size(self) -> int:
        return len(self.evidence)

    @property
    def peak(self) -> int:
        return int(self.evidence.argmax()) + 1

    def cut(self, k: int) -> np.ndarray:
        """Each node's group among k."""
        target = np.arange(self.size)
        for kept, absorbed in self.merges[: self.size - k][::-1]:
            target[absorbed] = target[kept]
        return np.unique(target, return_inverse=True)[1][self.groups]


def grow_tree(chain: Chain, groups: np.ndarray) -> Tree:
    """Always merge the two groups whose union explains the links best.

    Each group has its own rate inside, and there is one rate for everything outside.
    """
    u, v = group_ends(chain, groups)
    links, chance = group_links(chain, groups).toarray().astype(float) / 2, u @ v.T / 2
    sizes, names = np.bincount(groups).astype(float), np.arange(len(u))
    merges, evidence = [], [_evidence(chain, links, chance, sizes)]
    while len(names) > 1:
        alive = np.ones(len(names), dtype=bool)
        outside = min(_outside_rate(chain, links, chance), 1.0)
        gains = _gains(links, chance, outside, np.arange(len(names)))
        best = gains.max(axis=1)
        for _ in range(max(int((1 - _REFRESH_AT) * len(names)), 1)):
            b = int(gains[a := int(best.argmax())].argmax())
            stale = alive & ((gains[a] == best) | (gains[b] == best))
            for matrix in (links, chance):
                matrix[a] += matrix[b]
                matrix[:, a] += matrix[:, b]
                matrix[b] = matrix[:, b] = 0
            sizes[a], sizes[b], alive[b] = sizes[a] + sizes[b], 0, False
            gains[a] = gains[:, a] = np.where(
                alive, _gains(links, chance, outside, [a])[0], -np.inf
            )
            gains[b] = gains[:, b] = -np.inf
            stale[[a, b]] = True
            best = np.maximum(best, gains[a])
            best[stale] = gains[stale].max(axis=1)
            merges.append((names[a], names[b]))
            evidence.append(_evidence(chain, links, chance, sizes))
        links, chance = (matrix[np.ix_(alive, alive)] for matrix in (links, chance))
        sizes, names = sizes[alive], names[alive]
    return Tree(groups, np.array(merges, dtype=int).reshape(-1, 2), np.array(evidence[::-1]))


def block_evidence(chain: Chain, labels: np.ndarray) -> float:
    """As a Tree's evidence, but with a rate of its own between every two groups."""
    u, v = group_ends(chain, labels)
    links, sizes = group_links(chain, labels).tocoo(), np.bincount(labels)
    chance = np.einsum("ij,ij->i", u[links.row], v[links.col])
    fit = xlogy(links.data, links.data / np.maximum(chance, _TINY)).sum() / 2
    n_rates = len(sizes) * (len(sizes) + 1) / 2
    cost = -xlogy(sizes, sizes / len(labels)).sum() + n_rates * np.log(chain.n_links) / 2
    return float(chain.sharpness * fit - cost)


def _fit(seen: np.ndarray, chance: np.ndarray, outside: float) -> np.ndarray:
    """What a group's own rate gains over the rate outside, below which it cannot be."""
    expected = np.maximum(chance * outside, _TINY)
    seen = np.maximum(seen, expected)
    return seen * np.log(seen / expected) - seen + expected


def _gains(
    links: np.ndarray, chance: np.ndarray, outside: float, rows: np.ndarray | list[int]
) -> np.ndarray:
    """The change of the log-likelihood if one of `rows` merges with any group."""
    inside, expected = links.diagonal(), chance.diagonal()
    apart = _fit(inside, expected, outside)
    seen = inside[rows, None] + inside + 2 * links[rows]
    joined = _fit(seen, expected[rows, None] + expected + 2 * chance[rows], outside)
    gains = joined - (apart[rows, None] + apart)
    gains[np.arange(len(gains)), rows] = -np.inf
    return gains


def _outside_rate(chain: Chain, links: np.ndarray, chance: np.ndarray) -> float:
    total = sum(block.total for block in chain.blocks)
    return max(total - links.trace(), 0.5) / max(total - chance.trace(), 0.5)


def _evidence(chain: Chain, links: np.ndarray, chance: np.ndarray, sizes: np.ndarray) -> float:
    outside = _outside_rate(chain, links, chance)
    total = sum(block.total for block in chain.blocks)
    fit = _fit(links.diagonal(), chance.diagonal(), outside).sum()
    fit += total * (np.log(outside) + 1 - outside)
    cost = -xlogy(sizes, sizes / sizes.sum()).sum() + (np.count_nonzero(sizes) - 1) * np.log(total)
    return float(chain.sharpness * fit - cost)
