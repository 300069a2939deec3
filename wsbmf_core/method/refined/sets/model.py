"""A model in which each node has its own set of communities, fitted by variational EM.

Links are Poisson with rate θ_i·θ_j·W[S_i, S_j]: high where the two sets share a community, low
where they do not. The activity θ is Gamma(r, r), so one model serves even and heavy-tailed
degrees. With θ integrated out, a node with d links scores the set S as

    Σ_links E[log W[S, S_j]] − (d + r)·log(r + Λ_S) + log prior(S),

where Λ_S is the number of links it would expect in S at θ = 1.
"""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.blocks import Block, Chain
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.messages import Messages
from wsbmf_core.method.refined.sets import prior
from wsbmf_core.method.refined.sets.dispersion import gamma_shape
from wsbmf_core.method.refined.sets.products import exposure_of, pair_mass, thin, times
from wsbmf_core.method.refined.sets.rates import Rates, fit_rates

_SETTLED = 1e-3
_MAX_SHAPE = 200.0
# Scores further below the best than this are cut off, to keep clear of slow subnormal floats.
_LOWEST_SCORE = -30.0
_NEW_SETS_SHARE = 0.05
_START_DOUBT = 0.1
_PINNED = 1e3


class SetModel:
    """The state of one EM run. Arrays are sets × nodes, since NumPy is quickest along rows.

    Attributes:
        sets: The catalogue, sets × k.
        belief: For each part, the probability that a node has each set.
        activity: For each part, `belief` times the expected θ.
        counts: For each part, the expected number of nodes in each set.
        shapes: For each part, r.
        degree_shapes: What r was at the start, from the degrees alone.
    """

    def __init__(self, chain: Chain, start: np.ndarray, k: int, known: Knowledge) -> None:
        self.chain = chain
        self.sets = prior.single_sets(k)
        self.belief = []
        for part in chain.parts:
            belief = np.full((k + 1, part.stop - part.start), _START_DOUBT / k, np.float32)
            belief[0] = 0
            belief[start[part] + 1, np.arange(belief.shape[1])] += 1 - _START_DOUBT
            self.belief.append(belief)
        self._pinned, self._wanted = known.pinned(start, k)
        self._unforced, self._leaning = start.copy(), known.leaning
        self.counts = [q.sum(axis=1).astype(float) for q in self.belief]
        self.shapes, self.activity = [], []
        for q, part in zip(self.belief, chain.parts, strict=True):
            d = chain.degrees[part]
            self.shapes.append(r := gamma_shape(d, d.mean(), _MAX_SHAPE))
            self.activity.append(q * ((d + r) / (d.mean() + r)))
        self.degree_shapes = tuple(self.shapes)
        self.messages = Messages(known.pairs, len(self.sets))
        # What the links alone score for the nodes that have constraints.
        self._unconstrained = np.zeros((len(self.messages.nodes), len(self.sets)))
        self._rates: dict[Block, Rates] = {}

    @property
    def shares(self) -> np.ndarray:
        """Which two sets have a community in common."""
        return self.sets.astype(np.float32) @ self.sets.T > 0

    @property
    def link_worth(self) -> float:
        """What one link inside a community adds to a score."""
        return max(1.0, *(float(np.log(r.inside / r.outside)) for r in self._rates.values()))

    def run(self, rounds: int) -> None:
        """Update the parts in turn, until the beliefs settle or the rounds are used up."""
        for done in range(rounds):
            change = sum(map(self._update_part, range(len(self.belief))))
            if constrained := self.messages.nodes.size:
                self.messages.update(self._unconstrained, self.shares, self.link_worth)
            heard_constraints = done >= 3 or not constrained
            if heard_constraints and change < _SETTLED * max(self.chain.n_nodes, 100):
                break

    def grow(self, most: int) -> bool:
        """Add up to `most` overlapping sets that nodes ask for; tell whether there were any."""
        gains = np.hstack([self._joining_gains(p) for p in range(len(self.belief))])
        new = prior.wanted_sets(self.sets, gains.T, most)
        self._change_catalogue(np.ones(len(self.sets), dtype=bool), new)
        return bool(len(new))

    def prune(self) -> None:
        """Drop the overlapping sets that hardly anyone is in."""
        keep = (self.sets.sum(axis=1) < 2) | (np.sum(self.counts, axis=0) > 0.5)
        self._change_catalogue(keep, self.sets[:0])

    def best_sets(self) -> tuple[np.ndarray, np.ndarray]:
        """Each node's likeliest set, nodes × k, and its probability."""
        best = np.concatenate([q.argmax(axis=0) for q in self.belief])
        if (nodes := self.messages.nodes).size:
            belief = np.hstack(self.belief)[:, nodes].T
            decided = self.messages.decide(
                belief, self._unconstrained, self.shares, self.link_worth
            )
            best[nodes] = decided
        return self.sets[best], np.concatenate([q.max(axis=0) for q in self.belief])

    def main_communities(self, membership: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each node's likeliest community among its own, and the one that its links alone give."""
        shares = (self.sets / np.maximum(self.sets.sum(axis=1, keepdims=True), 1)).astype(
            np.float32
        )
        likely = np.hstack([times(shares.T, belief) for belief in self.belief]).T
        labels = (likely + membership).argmax(axis=1)
        steered = self._pinned.size or self.messages.nodes.size
        return labels, self._unforced if steered else labels

    def _update_part(self, p: int) -> float:
        """One E step for part `p`, with the M step for what it needs; returns the change."""
        chain, part = self.chain, self.chain.parts[p]
        d, r = chain.degrees[part], self.shapes[p]
        terms = [self._link_terms(side) for side in chain.sides[p]]
        score, expected = (sum(term[1:], term[0]) for term in zip(*terms, strict=True))
        score -= np.log1p(expected / r) * (chain.sharpness * (d + r))
        score += np.log(prior.set_prior(self.sets, self.counts[p]), dtype=np.float32)[:, None]
        if self._pinned.size or self.messages.nodes.size:
            self._unforced[part] = score[1 : self.sets.shape[1] + 1].argmax(axis=0)
        if self._leaning is not None:
            shares = self.sets / np.maximum(self.sets.sum(axis=1, keepdims=True), 1)
            score += times(shares.astype(np.float32), self._leaning[part].T)
        if (here := (part.start <= self._pinned) & (self._pinned < part.stop)).any():
            wanted, sets = self._wanted[here].T.astype(np.float32), self.sets.astype(np.float32)
            differences = sets @ (1 - wanted) + (1 - sets) @ wanted
            score[:, self._pinned[here] - part.start] = -_PINNED * differences
        if (here := (part.start <= self.messages.nodes) & (self.messages.nodes < part.stop)).any():
            nodes = self.messages.nodes[here] - part.start
            self._unconstrained[here] = score[:, nodes].T
            score[:, nodes] += self.messages.totals()[here].T

        score -= score.max(axis=0)
        belief = np.exp(np.maximum(score, _LOWEST_SCORE, out=score), out=score)
        belief /= belief.sum(axis=0)
        old, self.belief[p] = self.belief[p], belief
        change = np.abs(np.subtract(old, belief, out=old), out=old).sum() / 2
        self.counts[p] = belief.sum(axis=1).astype(float)
        theta = np.divide(d + r, expected + r, out=old)
        self.activity[p] = np.multiply(belief, theta, out=theta)
        mean = np.einsum("sn,sn->n", belief, np.broadcast_to(expected, belief.shape))
        self.shapes[p] = gamma_shape(d, mean, _MAX_SHAPE)
        return float(change)

    def _link_terms(self, side: Block) -> tuple[np.ndarray, np.ndarray]:
        """Σ_links E[log W] and Λ towards one neighbouring part, with W learned afresh."""
        reached = side.links @ self.belief[side.q].T
        exposure = exposure_of(side, self.activity[side.q])
        links = (thin(self.belief[side.p]) @ reached).astype(float)
        self._rates[side] = fit_rates(self.sets, links, pair_mass(self.activity[side.p], exposure))
        W = self._rates[side].W.astype(np.float32)
        return times(self.chain.sharpness * np.log(W), reached.T), times(W, exposure)

    def _joining_gains(self, p: int) -> np.ndarray:
        """Roughly what each node's score would gain by joining each community, k × nodes."""
        singles = slice(1, self.sets.shape[1] + 1)
        gain = extra = usual = np.zeros((1, 1), np.float32)
        for side in self.chain.sides[p]:
            W, _, outside = self._rates[side]
            lift = np.maximum(W[singles] / outside, 1).astype(np.float32)
            exposure = exposure_of(side, self.activity[side.q]) * np.float32(outside)
            gain = gain + (side.links @ times(np.log(lift), self.belief[side.q]).T).T
            extra, usual = extra + times(lift - 1, exposure), usual + exposure.sum(axis=0)
        d, r = self.chain.degrees[self.chain.parts[p]], self.shapes[p]
        cost = (d + r) * np.log1p(extra / (r + usual + extra.mean(axis=0)))
        return self.chain.sharpness * (gain - cost)

    def _change_catalogue(self, keep: np.ndarray, new: np.ndarray) -> None:
        def changed(rows: np.ndarray, value: float = 0) -> np.ndarray:
            added = np.full((len(new), *rows.shape[1:]), value, rows.dtype)
            return np.concatenate([rows[keep], added])

        self.sets = np.vstack([self.sets[keep], new])
        self.belief = [changed(q) for q in self.belief]
        self.activity = [changed(a) for a in self.activity]
        self.counts = [changed(c, _NEW_SETS_SHARE * c.sum() / len(self.sets)) for c in self.counts]
        self.messages.values = changed(self.messages.values.T).T
        self._unconstrained = changed(self._unconstrained.T).T
        self._rates = {
            side: rates._replace(W=changed(changed(rates.W).T))
            for side, rates in self._rates.items()
        }
