"""The arithmetic of beliefs, which both models share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# Scores further below the best than this are cut off, to keep clear of slow subnormal floats.
_LOWEST_SCORE = -30.0
# The most imagined nodes by which communities of about one size are made more alike.
_MOST_EVENING = 100.0


@dataclass(eq=False)
class Sets:
    """What one side's nodes believe of their sets of communities.

    Attributes:
        candidates: m × nodes: the few communities that a node may be in, the likeliest first.
        table: Sets × m, boolean: the empty set, each candidate alone, and then larger sets.
        belief: Sets × nodes.
    """

    candidates: np.ndarray
    table: np.ndarray
    belief: np.ndarray

    @property
    def mixes(self) -> np.ndarray:
        """Sets × m: equal shares for a set's communities."""
        return (self.table / np.maximum(self.table.sum(axis=1, keepdims=True), 1)).astype(
            np.float32
        )

    @property
    def single(self) -> np.ndarray:
        """m × nodes: the belief in each candidate alone."""
        return self.belief[1 : len(self.candidates) + 1]

    @property
    def shares(self) -> np.ndarray:
        return self.mixes.T @ self.belief

    def of_candidates(self, values: np.ndarray) -> np.ndarray:
        """From nodes × k, or from one row for all, to m × nodes."""
        return values.take(self.candidates + values.shape[1] * np.arange(len(values)))

    def by_community(self, values: np.ndarray, k: int) -> np.ndarray:
        """From m × nodes to nodes × k."""
        table = np.zeros((values.shape[1], k), values.dtype)
        table.put(self.candidates + k * np.arange(len(table)), values)
        return table


def believed(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's softmax, and the log of what it was divided by."""
    best = np.take_along_axis(scores, scores.argmax(axis=1)[:, None], axis=1)
    belief = scores - best
    np.exp(np.maximum(belief, _LOWEST_SCORE, out=belief), out=belief)
    total = belief @ np.ones((belief.shape[1], 1), belief.dtype)
    belief /= total
    return belief, best + np.log(total)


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


def log_sizes(belief: np.ndarray) -> np.ndarray:
    """The prior. Sizes that differ no more than chance would make them are taken as about equal."""
    sizes = np.ones(len(belief), np.float32) @ belief
    sizes += 1 + gamma_shape(sizes, sizes.mean(), _MOST_EVENING)
    # Where the links say nothing, both sides are to settle on the same community.
    return np.log(sizes / sizes.sum()) - np.linspace(0, 1e-3, len(sizes), dtype=np.float32)
