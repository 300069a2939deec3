"""A model in which each community has its own profile over the other part.

One part holds the items, each with one community. An item draws its links from that community's
profile, so two communities may use a node of the other part at any two rates. An item is scored
with its own links left out of the profiles, which makes the score a fair forecast.
"""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.blocks import Chain, one_hot
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.messages import Messages

# Imagined links for each community and node, which keep a rare node from deciding anything.
_SMOOTHING = 1.0
# Real links come in bursts: beyond this many, what they say grows only with their square root.
_INDEPENDENT_LINKS = 10.0
_STEP = 0.7
_SETTLED = 2e-3
# The log-odds by which two communities, and no community, must beat an item's best one.
_OVERLAP, _OUTLIER = 1.0, 3.0
# A node of the other part is in each community that uses it at this share of its highest rate.
_NEAR_HIGHEST = 0.5
_PINNED = 1e3


def fit_profiles(
    chain: Chain,
    items: int,
    start: np.ndarray,
    k: int,
    rounds: int,
    known: Knowledge,
    overlap: bool,
) -> Fit:
    model = _Profiles(chain, items, start, k, known)
    for _ in range(rounds):
        if model.update() < _SETTLED:
            break
    return model.fit(overlap)


def gain_per_link(chain: Chain, items: int, start: np.ndarray, k: int, rounds: int) -> float:
    """The evidence for each link that is trusted, which can be compared between the two parts."""
    evidence = fit_profiles(chain, items, start, k, rounds, Knowledge(), False).evidence
    degrees = chain.degrees[chain.parts[items]]
    return evidence / float(_trust(degrees) @ degrees)


def _trust(degrees: np.ndarray) -> np.ndarray:
    return (1 + degrees / np.float32(_INDEPENDENT_LINKS)) ** -0.5


class _Profiles:
    """The state of one EM run.

    Attributes:
        belief: Items × k, with at most two communities for an item: those in `top`.
        counts: The other part × k: the links that a node has from each community, smoothed.
        scores: Items × k: the log-probability of the community and of the item's links there.
    """

    def __init__(
        self, chain: Chain, items: int, start: np.ndarray, k: int, known: Knowledge
    ) -> None:
        self.chain, self.k = chain, k
        self.side, self.back = chain.sides[items][0], chain.sides[1 - items][0]
        self.part, self.other = chain.parts[items], chain.parts[1 - items]
        self.rows = np.arange(self.side.links.shape[0])
        self.top = np.array([start[self.part], (start[self.part] + 1) % k])
        self.belief = one_hot(self.top[0], k).toarray()
        self.trust = _trust(self.side.row_sums)
        self.messages = Messages(known.pairs, k)
        self.pinned, self.wanted = known.pinned(start, k)
        self.leaning, self.steered = known.leaning, bool(known)
        self.background = self._background()

    def update(self) -> float:
        """One round of EM; returns the share of the belief that moved."""
        self.scores = self._scores()
        scores = self.scores
        if self.steered:
            scores = self._steered()[self.part]
        belief = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -30))
        belief *= np.float32(_STEP) / belief.sum(axis=1, keepdims=True)
        belief += np.float32(1 - _STEP) * self.belief
        self.top, shares = _top_two(belief)
        shares /= shares.sum(axis=0)
        moved = np.abs(shares - self.belief[self.rows, self.top]).sum() / len(self.rows)
        self.belief[:] = 0
        self.belief[self.rows, self.top] = shares
        return float(moved)

    def fit(self, overlap: bool) -> Fit:
        self.scores = self._scores()
        free = self._all_scores()
        scores = self._steered() if self.steered else free
        labels = scores.argmax(axis=1)
        odds = np.exp(np.maximum(scores - np.take_along_axis(scores, labels[:, None], 1), -30))
        certainty = 1 / odds.sum(axis=1)
        if (nodes := self.messages.nodes).size:
            own = scores[nodes] - self.messages.totals()
            labels[nodes] = self.messages.decide(
                odds[nodes] * certainty[nodes, None], own, np.eye(self.k, dtype=bool), 1.0
            )
        membership = np.zeros(odds.shape, dtype=bool)
        if overlap:
            self._add_exceptions(membership, labels)
        # The messages knew only single communities, so a constrained node keeps to its one.
        membership[nodes] = False
        membership[np.arange(len(labels)), labels] = True
        best = self.scores.max(axis=1)
        nowhere = np.flatnonzero(best < self.prior[labels[self.part]] - _OUTLIER) + self.part.start
        nowhere = nowhere[membership[nowhere].sum(axis=1) == 1]
        membership[np.setdiff1d(nowhere, nodes)] = False
        membership[self.pinned] = self.wanted
        total = best + np.log(np.exp(np.maximum(self.scores - best[:, None], -30)).sum(axis=1))
        evidence = float(total.sum(dtype=float))
        return Fit(membership, labels, free.argmax(axis=1), certainty, evidence)

    def _scores(self) -> np.ndarray:
        side, d = self.side, self.side.row_sums
        totals = d @ self.belief
        self.shares = (totals + 1) / (totals.sum() + self.k)
        self.imagined = np.float32(_SMOOTHING * self.k) * self.shares
        self.counts = self.back.links @ self.belief + self.imagined
        self.rates = self.counts
        self.reach = totals + self.imagined * len(self.counts)
        if side.unknown.nnz:
            unseen = self.back.unknown @ (self.belief * d[:, None]) / (totals + 1)
            self.rates = self.counts / np.maximum(1 - unseen, 1e-3)
            self.reach = self.rates.sum(axis=0) - side.unknown @ self.rates
        reach = np.maximum(self.reach, 1e-3)
        scores = side.links @ np.log(self.rates) - d[:, None] * np.log(reach)
        for column in self.top:
            if not self.belief[self.rows, column].any():
                continue
            lost = np.log(self._left(column))
            scores[self.rows, column] += self._summed(lost) - d * np.log(self._reach_left(column))
        self.prior = np.log((self.belief.sum(axis=0) + 1) / (len(d) + self.k))
        scores -= self.background[:, None]
        scores *= self.trust[:, None]
        return scores + self.prior

    def _left(self, column: np.ndarray) -> np.ndarray:
        """For each link, the share of its count in its item's `column` that is not its own."""
        side, lengths = self.side, np.diff(self.side.links.indptr)
        own = side.links.data * np.repeat(self.belief[self.rows, column], lengths)
        counts = self.counts.take(
            side.links.indices * np.int64(self.k) + np.repeat(column, lengths)
        )
        return np.maximum(1 - own / counts, 1e-6)

    def _reach_left(self, column: np.ndarray) -> np.ndarray:
        reach = np.broadcast_to(self.reach, self.belief.shape)[self.rows, column]
        return np.maximum(
            1 - self.side.row_sums * self.belief[self.rows, column] / np.maximum(reach, 1e-3), 1e-3
        )

    def _summed(self, values: np.ndarray) -> np.ndarray:
        """Each item's weighted sum of a value for each link; every item has a link."""
        return np.add.reduceat(values * self.side.links.data, self.side.links.indptr[:-1])

    def _background(self) -> np.ndarray:
        """Each item's score under one profile for all."""
        side, d = self.side, self.side.row_sums
        counts = side.column_sums + np.float32(_SMOOTHING * self.k)
        rates = counts / np.maximum(1 - self.back.unknown @ d / np.float32(side.total + 1), 1e-3)
        left = (rates / counts)[side.links.indices] * (counts[side.links.indices] - side.links.data)
        reach = np.maximum(rates.sum() - side.unknown @ rates - d, 1e-3)
        return self._summed(np.log(left)) - d * np.log(reach)

    def _all_scores(self) -> np.ndarray:
        """`scores`, with the other part's: its links into a community, less those of chance."""
        scores = np.empty((self.chain.n_nodes, self.k), np.float32)
        links = (self.counts - self.imagined) * (self.rates / self.counts)
        chance = links.sum(axis=1, keepdims=True) * self.shares
        scores[self.part], scores[self.other] = self.scores, (links - chance) / np.sqrt(chance + 1)
        return scores

    def _steered(self) -> np.ndarray:
        """Every node's scores, with what the pins and the constraints add."""
        scores = self._all_scores()
        if self.leaning is not None:
            scores += self.leaning
        scores[self.pinned] = np.where(self.wanted, 0, -_PINNED)
        if (nodes := self.messages.nodes).size:
            self.messages.update(scores[nodes], np.eye(self.k, dtype=bool), 1.0)
            scores[nodes] += self.messages.totals()
        return scores

    def _add_exceptions(self, membership: np.ndarray, labels: np.ndarray) -> None:
        """Add an item's runner-up, and all communities that use another node nearly as much."""
        rates = self.rates / self.shares
        main = np.take_along_axis(rates, labels[self.other, None], axis=1)
        several_links = self.counts - self.imagined >= 1.5
        membership[self.other] = (rates >= _NEAR_HIGHEST * main) & several_links
        side, (first, second) = self.side, _top_two(self.scores - self.scores.min())[0]
        reach = np.broadcast_to(np.maximum(self.reach, 1e-3), self.belief.shape)
        chances = [
            self.rates[side.links.indices, column[side.link_rows]]
            * self._left(column)
            / (reach[self.rows, column] * self._reach_left(column))[side.link_rows]
            for column in (first, second)
        ]
        gain = self.trust * self._summed(np.log((chances[0] + chances[1]) / (2 * chances[0])))
        both = np.flatnonzero(gain > _OVERLAP)
        membership[self.part.start + both, second[both]] = True


def _top_two(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each row's two largest are, and what. `values` are not negative, and get spoiled."""
    rows, columns, largest = np.arange(len(values)), [], []
    for _ in range(2):
        columns.append(column := values.argmax(axis=1))
        largest.append(values[rows, column])
        values[rows, column] = -1
    return np.array(columns), np.array(largest)
