"""The random starts, and what one of them ends with."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Candidate:
    """Communities from one start, before firm constraints are enforced and they are numbered.

    Attributes:
        membership: Boolean, nodes × k.
        factors: U, its columns matching those of `membership`.
        quality: Higher is better among the starts of one k.
        start: Which start this is, counting from 0.
        threshold: The u that made U binary.
    """

    membership: np.ndarray
    factors: np.ndarray
    quality: float
    start: int
    threshold: float


@dataclass(frozen=True)
class RandomStarts:
    """Some of the random starts for one k. A start's seed depends on nothing else."""

    seed: int
    k: int
    numbers: range

    @property
    def seeds(self) -> list[np.random.SeedSequence]:
        return [np.random.SeedSequence([self.seed, self.k, number]) for number in self.numbers]
