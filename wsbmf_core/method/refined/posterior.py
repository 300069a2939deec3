"""Posteriors over communities and over sets of them, which both models share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

CANDIDATES = 4
"""A node's set is made of its likeliest so many communities."""

# Scores further below the best than this are cut off, to keep clear of slow subnormal floats.
_LOWEST_SCORE = -30.0
# The largest pseudocount by which communities of about one size are made more alike.
_MOST_EVENING = 100.0


@dataclass(frozen=True, eq=False)
class Cover:
    """Nodes × k memberships and strengths, and the probability of each node's set."""

    membership: np.ndarray
    strength: np.ndarray
    certainty: np.ndarray


@dataclass(eq=False)
class SetPosterior:
    """How likely each of a few sets of communities is, for the nodes of one side.

    Attributes:
        candidates: m × nodes: the few communities that a node may be in, the likeliest first.
        table: Sets × m, boolean: the empty set, each candidate alone, and then larger sets.
        posterior: Sets × nodes.
    """

    candidates: np.ndarray
    table: np.ndarray
    posterior: np.ndarray

    @classmethod
    def of_scores(cls, scores: np.ndarray, larger: np.ndarray) -> SetPosterior:
        """Single communities by nodes × k of log-odds. The `larger` sets are still unlikely."""
        m = larger.shape[1]
        candidates, table = leading(scores, m), _with_small_sets(larger)
        posterior = np.zeros((len(table), len(scores)), np.float32)
        posterior[1 : m + 1] = softmax(np.take_along_axis(scores, candidates.T, axis=1))[0].T
        return cls(candidates, table, posterior)

    @classmethod
    def of_cover(cls, membership: np.ndarray, strength: np.ndarray) -> SetPosterior:
        """Each node is sure of the communities that it has, or of the strongest few of them."""
        m = min(membership.shape[1], CANDIDATES)
        table = _with_small_sets(np.tri(m, dtype=bool)[1:])
        sizes = np.count_nonzero(membership, axis=1).clip(max=m)
        posterior = np.eye(len(table), dtype=np.float32)[:, np.where(sizes > 1, m - 1, 0) + sizes]
        return cls(leading(strength + 2 * membership, m), table, posterior)

    @classmethod
    def of_labels(cls, candidates: np.ndarray, members: np.ndarray) -> SetPosterior:
        """Each node is sure of its one community in `members`, nodes × k, or of having none."""
        m = len(candidates)
        table = _with_small_sets(np.tri(m, dtype=bool)[1:])
        posterior = np.zeros((len(table), len(members)), np.float32)
        posterior[1 : m + 1] = np.take_along_axis(members, candidates.T, axis=1).T
        posterior[0] = 1 - posterior.sum(axis=0)
        return cls(candidates, table, posterior)

    def decided(
        self, single: np.ndarray | int, outlier_bar: float, overlap_bar: float
    ) -> np.ndarray:
        """Each node's row of the table. `single` is its candidate if it has just one."""
        first = len(self.candidates) + 1
        larger = self.posterior[first:]
        several = larger.sum(axis=0) > overlap_bar
        chosen = np.where(several, first + larger.argmax(axis=0), 1 + single)
        return np.where(self.posterior[0] > outlier_bar, 0, chosen)

    @property
    def sizes(self) -> np.ndarray:
        """The number of communities in each set."""
        return self.table.sum(axis=1)

    @property
    def pairs(self) -> np.ndarray:
        """2 × the sets of two × nodes: their communities."""
        return self.candidates[np.nonzero(self.table[self.sizes == 2])[1].reshape(-1, 2).T]

    @property
    def mixes(self) -> np.ndarray:
        """Sets × m: equal shares for a set's communities."""
        return (self.table / np.maximum(self.sizes[:, None], 1)).astype(np.float32)

    @property
    def single(self) -> np.ndarray:
        """m × nodes: the posterior of each candidate alone."""
        return self.posterior[1 : len(self.candidates) + 1]

    @property
    def shares(self) -> np.ndarray:
        return self.mixes.T @ self.posterior

    def of_candidates(self, values: np.ndarray) -> np.ndarray:
        """From nodes × k, or from one row for all, to m × nodes."""
        return values.take(self.candidates + values.shape[1] * np.arange(len(values)))

    def by_community(self, values: np.ndarray, k: int) -> np.ndarray:
        """From m × nodes to nodes × k."""
        table = np.zeros((values.shape[1], k), values.dtype)
        table.put(self.candidates + k * np.arange(len(table)), values)
        return table


def _with_small_sets(larger: np.ndarray) -> np.ndarray:
    m = larger.shape[1]
    return np.vstack([np.zeros(m, bool), np.eye(m, dtype=bool), larger])


def softmax(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's softmax, and the log of what it was divided by."""
    best = np.take_along_axis(scores, scores.argmax(axis=1)[:, None], axis=1)
    posterior = scores - best
    np.exp(np.maximum(posterior, _LOWEST_SCORE, out=posterior), out=posterior)
    total = posterior @ np.ones((posterior.shape[1], 1), posterior.dtype)
    posterior /= total
    return posterior, best + np.log(total)


def leading(values: np.ndarray, m: int) -> np.ndarray:
    """m × rows: the columns of each row's m largest values, in order."""
    values, rows, columns = values.copy(), np.arange(len(values)), []
    for _ in range(min(m, values.shape[1])):
        columns.append(values.argmax(axis=1))
        values[rows, columns[-1]] = -np.inf
    return np.array(columns)


def gamma_shape(counts: np.ndarray, expected: np.ndarray | float, most: float) -> float:
    """The r for which counts ~ Poisson(expected · Gamma(r, r)), by the method of moments.

    It is `most` where the counts vary no more than Poisson counts would.

    >>> round(gamma_shape(np.array([0.0, 20.0]), 10.0, 200), 2)
    1.11
    """
    expected = np.broadcast_to(expected, counts.shape)
    excess = (np.square(counts - expected) - expected).sum()
    scale = np.square(expected).sum() + 1e-9
    return float(scale / max(excess, scale / most))


def log_sizes(posterior: np.ndarray) -> np.ndarray:
    """The prior. Sizes that differ no more than chance would make them are taken as about equal."""
    sizes = np.ones(len(posterior), np.float32) @ posterior
    sizes += 1 + gamma_shape(sizes, sizes.mean(), _MOST_EVENING)
    # Where the links say nothing, both sides are to settle on the same community.
    return np.log(sizes / sizes.sum()) - np.linspace(0, 1e-3, len(sizes), dtype=np.float32)
