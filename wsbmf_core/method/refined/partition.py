"""Polish a start by EM, with one community for each node."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.messages import Messages
from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import believed

# EM ends when this share of the belief moves in a round; with constraints, not before it has
# heard them for a few.
_SETTLED, _ROUNDS_TO_HEAR = 2e-3, 4
_FORBIDDEN = 1e3


@dataclass(frozen=True, eq=False)
class Partition:
    """The arrays are nodes × k.

    Attributes:
        scores: The log-odds from the links alone.
        pull: What is known adds this for a node that is in the community, among others or alone.
        push: It adds this, 0 or less, for each community that a node is in.
        steered: For each node, whether a constraint or a pin names it.
        evidence: In nats, above one community. Only fits of one model can be compared.
        cost: What it has paid for naming the communities.
        proven: Whether it makes shuffles needless. Modularity can miss a few sparse communities.
        agreement: What the constraints add to the evidence.
    """

    model: Model
    scores: np.ndarray
    pull: np.ndarray | None
    push: np.ndarray | None
    steered: np.ndarray
    evidence: float
    cost: float
    proven: bool
    agreement: float

    @cached_property
    def totals(self) -> np.ndarray:
        if self.pull is None or self.push is None:
            return self.scores
        return self.scores + self.pull + self.push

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


def polish(model: Model, start: np.ndarray, rounds: int, known: Knowledge) -> Partition:
    k, sides = model.k, model.sides.both
    belief = np.eye(k, dtype=np.float32)[start]
    scores, messages = np.zeros_like(belief), Messages(known.pairs, k) if known.pairs else None
    pull = push = None
    if known:
        pull = np.zeros_like(belief) if known.leaning is None else known.leaning.copy()
        pinned, wanted = known.pinned(start, k)
        push = np.zeros_like(belief)
        push[pinned] = -_FORBIDDEN * ~wanted
    for done in range(1, rounds + 1):
        moved = 0.0
        for s in model.scored:
            nodes = sides[s].nodes
            total = scores[nodes] = model.scores(s, belief)
            if pull is not None and push is not None:
                total = total + pull[nodes] + push[nodes]
            if messages:
                here = (nodes.start <= messages.nodes) & (messages.nodes < nodes.stop)
                total[messages.nodes[here] - nodes.start] += messages.totals()[here]
            change = believed(total)[0]
            change -= belief[nodes]
            change *= np.float32(model.step)
            belief[nodes] += change
            moved = max(moved, float(np.abs(change, out=change).sum()) / 2 / len(change))
        last = done == rounds or (moved < _SETTLED and (not messages or done >= _ROUNDS_TO_HEAR))
        if 1 not in model.scored and (last or messages):
            scores[sides[1].nodes] = model.scores(1, belief)
        if messages and pull is not None and push is not None:
            own = scores[messages.nodes] + pull[messages.nodes] + push[messages.nodes]
            messages.update(own, model.link_worth)
        if last:
            break
    agreement = 0.0
    if messages and pull is not None and push is not None:
        heard = believed(own + messages.totals())[0]
        agreement, (together, apart) = messages.log_fit(heard), messages.decide(heard, own)
        pull[messages.nodes] -= together
        push[messages.nodes] -= apart
    steered = np.zeros(len(belief), bool)
    steered[known.nodes] = True
    return Partition(model, scores, pull, push, steered, *model.evidence(belief), agreement)
