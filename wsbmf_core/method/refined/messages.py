"""How constraints enter the refined method's scores."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.special import softmax

from wsbmf_core.constraints import Pair

# The most log-odds that a constraint can have: about what float64 can exponentiate.
_MOST = 500.0
# A firm constraint is fitted as if it could be wrong, at a rate that is learned, and is enforced
# afterwards. Near-certain messages would let a few wrong answers drag whole communities along.
_IMAGINED_ANSWERS, _IMAGINED_MISTAKES = 50.0, 0.05
_FIRST_ERROR = 0.02
_DAMPING = 0.5


class Messages:
    """For each constraint and each of its ends, log P(the constraint holds | that end's set).

    A partner's belief is taken without the message it got from this very constraint, as in belief
    propagation. Otherwise two nodes that disagree would both give way, and disagree again.
    """

    def __init__(self, pairs: Sequence[Pair], n_sets: int) -> None:
        ends = [pair.a for pair in pairs] + [pair.b for pair in pairs]
        self.nodes, self.receiver = np.unique(np.array(ends, dtype=int), return_inverse=True)
        self.reverse = np.roll(np.arange(len(ends)), len(pairs))
        self.together = np.tile([pair.kind == "existence" for pair in pairs], 2).astype(bool)
        self.gamma = np.tile([np.inf if p.gamma is None else p.gamma for p in pairs], 2)
        self.collect = sparse.csr_array(
            (np.ones(len(ends)), (self.receiver, np.arange(len(ends)))),
            shape=(len(self.nodes), len(ends)),
        )
        self.values = np.zeros((len(ends), n_sets))
        self.error = _FIRST_ERROR

    def totals(self) -> np.ndarray:
        """What the constraints add to the score of each set, for each of `nodes`."""
        return self.collect @ self.values

    def update(self, scores: np.ndarray, shares: np.ndarray, link_worth: float) -> None:
        """Pass one round of messages.

        `scores` is `nodes` × sets, from the links alone, and `shares` tells which sets have a
        community in common. A soft constraint is worth γ links, each of `link_worth`.
        """
        belief = softmax((scores + self.totals())[self.receiver] - self.values, axis=1)
        holds = self._holds(belief[self.reverse], shares)
        floor = np.exp(-self._costs(link_worth))
        if (firm := np.isinf(self.gamma)).any():
            wrong = (floor / ((belief * holds).sum(axis=1) + floor))[firm] / 2
            self.error = (wrong.sum() + _IMAGINED_MISTAKES) / (len(wrong) / 2 + _IMAGINED_ANSWERS)
        fresh = np.log(holds + floor[:, None])
        fresh -= fresh.max(axis=1, keepdims=True)
        self.values = _DAMPING * self.values + (1 - _DAMPING) * fresh

    def log_fit(self, belief: np.ndarray, shares: np.ndarray, link_worth: float) -> float:
        """How much better `belief` (`nodes` × sets) foretells the constraints than a coin would."""
        own = belief[self.receiver]
        holds = (own * self._holds(own[self.reverse], shares)).sum(axis=1)
        floor = np.exp(-self._costs(link_worth))
        coin = np.where(self.together, self.together.mean(), 1 - self.together.mean())
        return float(np.log((holds + floor) / (coin + floor)).sum() / 2)

    def decide(
        self, belief: np.ndarray, scores: np.ndarray, shares: np.ndarray, link_worth: float
    ) -> np.ndarray:
        """A set for each of `nodes`, which choose in turn, the least certain first.

        Where either of two nodes could give way, both are in doubt. If each took its likeliest
        set, both might move, or neither.
        """
        chosen, partners = belief.argmax(axis=1), self.receiver[self.reverse]
        cost = self._costs(link_worth)
        for node in np.argsort(belief.max(axis=1), kind="stable"):
            ends = self.collect.indices[self.collect.indptr[node] : self.collect.indptr[node + 1]]
            broken = shares[chosen[partners[ends]]] != self.together[ends, None]
            chosen[node] = (scores[node] - cost[ends] @ broken).argmax()
        return chosen

    def _costs(self, link_worth: float) -> np.ndarray:
        """The log-odds against breaking each constraint."""
        soft = np.minimum(self.gamma * link_worth, _MOST)
        return np.where(np.isinf(self.gamma), -np.log(self.error), soft)

    def _holds(self, partner: np.ndarray, shares: np.ndarray) -> np.ndarray:
        return np.where(self.together[:, None], partner @ shares, partner @ ~shares)
