"""How constraints enter the refined method's scores."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair
from wsbmf_core.method.refined.odds import believed

# The most log-odds that a constraint can have: about what float64 can exponentiate.
_MOST = 500.0
# A firm constraint is fitted as if it could be wrong, at a rate that is learned, and is enforced
# afterwards. Near-certain messages would let a few wrong answers drag whole communities along.
_IMAGINED_ANSWERS, _IMAGINED_MISTAKES = 50.0, 0.05
_FIRST_ERROR = 0.02
_DAMPING = 0.5


class Messages:
    """For each constraint and each of its ends, log P(the constraint holds | that end's community).

    A partner's belief is taken without the message it got from this very constraint, as in belief
    propagation. Otherwise two nodes that disagree would both give way, and disagree again.
    """

    def __init__(self, pairs: Sequence[Pair], k: int) -> None:
        ends = [pair.a for pair in pairs] + [pair.b for pair in pairs]
        self.nodes, self.receiver = np.unique(np.array(ends, dtype=int), return_inverse=True)
        self.reverse = np.roll(np.arange(len(ends)), len(pairs))
        self.together = np.tile([pair.kind == "existence" for pair in pairs], 2).astype(bool)
        self.gamma = np.tile([np.inf if p.gamma is None else p.gamma for p in pairs], 2)
        self.collect = sparse.csr_array(
            (np.ones(len(ends)), (self.receiver, np.arange(len(ends)))),
            shape=(len(self.nodes), len(ends)),
        )
        self.values = np.zeros((len(ends), k))
        self.error, self.costs = _FIRST_ERROR, np.zeros(len(ends))

    def totals(self) -> np.ndarray:
        """What the constraints add to the score of each community, for each of `nodes`."""
        return self.collect @ self.values

    def update(self, scores: np.ndarray, link_worth: float) -> None:
        """Pass one round. `scores` is `nodes` × k, and a soft constraint is worth γ links."""
        firm = np.isinf(self.gamma)
        self.costs = np.where(firm, -np.log(self.error), np.minimum(self.gamma * link_worth, _MOST))
        belief = believed((scores + self.totals())[self.receiver] - self.values)[0]
        holds, floor = self._holds(belief[self.reverse]), np.exp(-self.costs)
        if firm.any():
            wrong = (floor / ((belief * holds).sum(axis=1) + floor))[firm] / 2
            self.error = (wrong.sum() + _IMAGINED_MISTAKES) / (len(wrong) / 2 + _IMAGINED_ANSWERS)
        fresh = np.log(holds + floor[:, None])
        fresh -= fresh.max(axis=1, keepdims=True)
        self.values = _DAMPING * self.values + (1 - _DAMPING) * fresh

    def log_fit(self, belief: np.ndarray) -> float:
        """How much better `belief` (`nodes` × k) foretells the constraints than a coin would."""
        own, floor = belief[self.receiver], np.exp(-self.costs)
        holds = (own * self._holds(own[self.reverse])).sum(axis=1)
        coin = np.where(self.together, self.together.mean(), 1 - self.together.mean())
        return float(np.log((holds + floor) / (coin + floor)).sum() / 2)

    def decide(self, belief: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What Together and what Apart cost each community, once `nodes` have chosen theirs.

        They choose in turn, the least certain first. Where either of two nodes could give way,
        both are in doubt: if each took its likeliest community, both might move, or neither.
        """
        chosen, partners = belief.argmax(axis=1), self.receiver[self.reverse]
        communities = np.arange(belief.shape[1])

        def costs(ends: np.ndarray | slice) -> np.ndarray:
            broken = (chosen[partners[ends], None] == communities) != self.together[ends, None]
            return self.costs[ends, None] * broken

        for node in np.argsort(belief.max(axis=1), kind="stable"):
            ends = self.collect.indices[self.collect.indptr[node] : self.collect.indptr[node + 1]]
            chosen[node] = (scores[node] - costs(ends).sum(axis=0)).argmax()
        every = costs(slice(None))
        pulled = self.collect @ (every * self.together[:, None])
        return pulled, self.collect @ every - pulled

    def _holds(self, partner: np.ndarray) -> np.ndarray:
        return np.where(self.together[:, None], partner, np.maximum(1 - partner, 0))
