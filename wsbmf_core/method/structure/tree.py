"""Merge groups two at a time on their small matrix, which gives a partition for every k."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from wsbmf_core.method.structure.chain import Chain
from wsbmf_core.method.structure.modules import group_ends, group_links, links_inside

SMALL = 0.1
"""A group with less than this share of the links of the largest counts as a part of one."""

# The rate outside the groups is held fixed until their number has fallen to this share.
_REFRESH_AT = 0.7
# No partition is credited with more than this share of the cells' variance.
_MOST_EXPLAINED = 0.95
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Tree:
    """Groups, and the order in which they merge.

    Attributes:
        groups: Each node's first group.
        merges: Rows of (kept, absorbed).
        gain: For k from 1, the log-likelihood that the groups gain if links are Poisson counts.
        cost: That of naming each node's group.
        evidence: The gain for what a cell really says, less the cost.
        effective_k: As from ``effective_k``.
    """

    groups: np.ndarray
    merges: np.ndarray
    gain: np.ndarray
    cost: np.ndarray
    evidence: np.ndarray
    effective_k: np.ndarray

    @property
    def size(self) -> int:
        return len(self.evidence)

    @property
    def peak(self) -> int:
        return int(self.evidence.argmax()) + 1

    def cut(self, k: int) -> np.ndarray:
        """Each node's group among k."""
        target = np.arange(self.size)
        for kept, absorbed in self.merges[: self.size - k][::-1].tolist():
            target[absorbed] = target[kept]
        return np.unique(target, return_inverse=True)[1][self.groups]


def grow_tree(chain: Chain, groups: np.ndarray) -> Tree:
    """Always merge the two groups whose union explains the links best.

    Each group has its own rate inside, and there is one rate for everything outside.
    """
    u, v = group_ends(chain, groups)
    cells = np.array([group_links(chain, groups).toarray(), u @ v.T]) / 2
    facts, names = _facts(chain, groups), np.arange(len(u))
    merges, totals = [], _terms(facts).sum(axis=0)
    before, after, sizes = [], [], np.bincount(groups, chain.degrees)
    counts = [effective_k(sizes)]
    while len(names) > 1:
        alive = np.ones(len(names), dtype=bool)
        left = np.maximum(chain.total - cells.trace(axis1=1, axis2=2), 0.5)
        outside = min(left[0] / left[1], 1.0)
        apart = _fit(facts[:, :2].T, outside)
        gains = _fit(facts.T[:2, :, None] + facts.T[:2, None] + 2 * cells, outside)
        gains -= apart[:, None] + apart
        np.fill_diagonal(gains, -np.inf)
        best = gains.max(axis=1)
        for _ in range(max(int((1 - _REFRESH_AT) * len(names)), 1)):
            b = int(gains[a := int(best.argmax())].argmax())
            stale = alive & ((gains[a] == best) | (gains[b] == best))
            before.append(facts[[a, b]])
            facts[a] += facts[b]
            cells[:, a] += cells[:, b]
            cells[:, :, a] += cells[:, :, b]
            facts[a, :2], alive[b] = cells[:, a, a], False
            after.append(facts[a].copy())
            apart[a], apart[b] = apart[a] + apart[b] + best[a], np.inf
            joined = _fit(facts.T[:2] + facts[a, :2, None] + 2 * cells[:, a], outside)
            gains[a] = gains[:, a] = joined - apart - apart[a]
            gains[b] = gains[:, b] = gains[a, a] = -np.inf
            best = np.maximum(best, gains[a])
            best[stale] = gains[stale].max(axis=1)
            best[b] = -np.inf
            merges.append((names[a], names[b]))
            sizes[names[a]] += sizes[names[b]]
            sizes[names[b]] = 0
            counts.append(effective_k(sizes))
        cells, facts, names = cells[:, alive][:, :, alive], facts[alive], names[alive]
    steps = _terms(np.reshape(after, (-1, 4))) - _terms(np.reshape(before, (-1, 2, 4))).sum(axis=1)
    totals = np.vstack([totals, steps]).cumsum(axis=0)[::-1]
    order = np.array(merges, dtype=int).reshape(-1, 2)
    return Tree(groups, order, *_evidence(chain, totals), effective_k=np.array(counts[::-1]))


def partition_evidence(chain: Chain, labels: np.ndarray) -> float:
    """What a Tree would give these groups."""
    return float(_evidence(chain, _terms(_facts(chain, labels)).sum(axis=0)[None])[2][0])


def effective_k(links: np.ndarray, small: float = SMALL) -> float:
    """The number of groups with these numbers of `links`, where a small one counts for less.

    >>> effective_k(np.array([1000, 400, 5]))
    2.05
    """
    return float(np.minimum(links / (small * links.max() + _TINY), 1).sum().round(6))


def links_at_stake(chain: Chain, k: np.ndarray | float) -> np.ndarray:
    """The links that a split with this ``effective_k`` can gain on: few, if a group is cut off."""
    return chain.total * np.minimum(k - 1, 1)


def full_block_gain(chain: Chain, explained: np.ndarray | float) -> np.ndarray:
    """What nearly full blocks gain beyond a Poisson count, since they leave so little variance.

    `explained` is Σ (links − chance)² / cells, over the blocks.
    """
    x = np.clip(explained * chain.sharpness / chain.total, 0, _MOST_EXPLAINED)
    return -chain.total * (np.log1p(-x) + x) / 2


def _facts(chain: Chain, labels: np.ndarray) -> np.ndarray:
    """For each group: the links inside, those of chance, and its nodes on either side."""
    (u, v), k = group_ends(chain, labels), labels.max() + 1
    sizes = np.bincount(2 * labels + chain.odd, minlength=2 * k).reshape(k, 2)
    return np.column_stack([links_inside(chain, labels), (u * v).sum(axis=1) / 2, sizes])


def _terms(facts: np.ndarray) -> np.ndarray:
    """What each group adds to the sums from which the evidence follows."""
    links, chance, even, odd = np.moveaxis(facts, -1, 0)
    fit, n = xlogy(links, links / (chance + _TINY)), even + odd
    explained = np.square(links - chance) / np.maximum(even * odd, 1)
    return np.stack([links, chance, fit, explained, xlogy(n, n), n > 0], axis=-1)


def _evidence(chain: Chain, totals: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    links, chance, fit, explained, naming, k = totals.T
    left, expected = (np.maximum(chain.total - inside, 1e-3) for inside in (links, chance))
    gain = fit + left * np.log(left / expected)
    cost = xlogy(chain.n_nodes, chain.n_nodes) - naming + (k - 1) * np.log(chain.n_links) / 2
    return gain, cost, chain.sharpness * gain + full_block_gain(chain, explained) - cost


def _fit(links_and_chance: np.ndarray, outside: float) -> np.ndarray:
    """What a group's own rate gains over the rate outside, below which it cannot be."""
    expected = links_and_chance[1] * outside + _TINY
    seen = np.maximum(links_and_chance[0], expected)
    return seen * np.log(seen / expected) - seen + expected
