"""Polish a start by EM, with one community for each node."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsbmf_core.method.refined.base import Evidence, Model
from wsbmf_core.method.refined.posterior import softmax

# EM ends when this share of the posterior moves in a round.
_SETTLED = 2e-3


@dataclass(frozen=True, eq=False)
class Partition:
    """The arrays are nodes × k.

    Attributes:
        scores: The log-odds from the links alone.
        bias: What steering adds to the scores, 0 for the community that it favours.
    """

    model: Model
    scores: np.ndarray
    evidence: Evidence
    bias: np.ndarray | None = None

    @cached_property
    def totals(self) -> np.ndarray:
        return self.scores if self.bias is None else self.scores + self.bias

    @cached_property
    def labels(self) -> np.ndarray:
        return self.totals.argmax(axis=1).astype(np.int32)

    @cached_property
    def distinct(self) -> bool:
        """Whether each community has members on every scored side. EM empties spare ones."""
        model = self.model
        labels = (self.labels[model.sides.both[s].nodes] for s in model.scored_sides)
        sizes = np.array([np.bincount(own, minlength=model.k) for own in labels])
        return bool(sizes.all() and sizes.sum(axis=0).min() >= model.min_members)


def polish(model: Model, start: np.ndarray, rounds: int) -> Partition:
    """EM from the labels `start`, until it settles or has had its `rounds`."""
    posterior = np.eye(model.k, dtype=np.float32)[start]
    scores, sides = np.zeros_like(posterior), model.sides.both
    for _ in range(rounds):
        moved = 0.0
        for s in model.scored_sides:
            nodes = sides[s].nodes
            scores[nodes] = model.scores(s, posterior)
            moved = max(moved, step_towards(posterior[nodes], scores[nodes], model.step))
        if moved < _SETTLED:
            break
    if 1 not in model.scored_sides:
        scores[sides[1].nodes] = model.scores(1, posterior)
    return Partition(model, scores, model.evidence(posterior, scores))


def step_towards(posterior: np.ndarray, scores: np.ndarray, step: float) -> float:
    """Move `posterior` in place, by `step` of the way to the softmax. Returns the share moved."""
    change = softmax(scores)[0]
    change -= posterior
    change *= np.float32(step)
    posterior += change
    return float(np.abs(change, out=change).sum()) / 2 / len(change)
