"""Polish a start by EM, with one community for each node."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import believed

# EM ends when this share of the belief moves in a round.
_SETTLED = 2e-3


@dataclass(frozen=True, eq=False)
class Partition:
    """The arrays are nodes × k.

    Attributes:
        scores: The log-odds from the links alone.
        evidence: In nats, above one community. Only fits of one model can be compared.
        cost: What it has paid for naming the communities.
        proven: Whether it makes shuffles needless. Modularity can miss a few sparse communities.
        leaning: What steering adds to the scores, 0 for the community that it favours.
    """

    model: Model
    scores: np.ndarray
    evidence: float
    cost: float
    proven: bool
    leaning: np.ndarray | None = None

    @cached_property
    def totals(self) -> np.ndarray:
        return self.scores if self.leaning is None else self.scores + self.leaning

    @cached_property
    def labels(self) -> np.ndarray:
        return self.totals.argmax(axis=1).astype(np.int32)

    @cached_property
    def distinct(self) -> bool:
        """Whether each community has members on every scored side. EM empties spare ones."""
        model = self.model
        labels = (self.labels[model.sides.both[s].nodes] for s in model.scored)
        sizes = np.array([np.bincount(own, minlength=model.k) for own in labels])
        return bool(sizes.all() and sizes.sum(axis=0).min() >= model.fewest)


def polish(model: Model, start: np.ndarray, rounds: int) -> Partition:
    """EM from the labels `start`, until it settles or has had its `rounds`."""
    belief = np.eye(model.k, dtype=np.float32)[start]
    scores, sides = np.zeros_like(belief), model.sides.both
    for _ in range(rounds):
        moved = 0.0
        for s in model.scored:
            nodes = sides[s].nodes
            scores[nodes] = model.scores(s, belief)
            moved = max(moved, step_towards(belief[nodes], scores[nodes], model.step))
        if moved < _SETTLED:
            break
    if 1 not in model.scored:
        scores[sides[1].nodes] = model.scores(1, belief)
    return Partition(model, scores, *model.evidence(belief))


def step_towards(belief: np.ndarray, scores: np.ndarray, step: float) -> float:
    """Move `belief` in place, by `step` of the way to the softmax. Returns the share that moved."""
    change = believed(scores)[0]
    change -= belief
    change *= np.float32(step)
    belief += change
    return float(np.abs(change, out=change).sum()) / 2 / len(change)
