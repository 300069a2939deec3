"""The degree-corrected block model: a community's nodes are all alike but for their degrees.

A link between the communities g and c is lift[g, c] times as likely as the degrees make it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wsbmf_core.method.refined.base import Evidence, Model, Source
from wsbmf_core.method.refined.embedding import RANK
from wsbmf_core.method.refined.posterior import CANDIDATES, SetPosterior, gamma_shape, log_sizes
from wsbmf_core.method.refined.sides import Side, Sides
from wsbmf_core.method.structure.tree import SMALL, effective_k, full_block_gain, links_at_stake

# The pseudocount that draws a lift towards the mean of its kind, at least and at most.
_PSEUDOCOUNT = (20.0, 2000.0)
# The nats that a lift pays to be free of that mean. Less would let noise pass for a community.
_PRICE_OF_OWN_LIFT = 6.0
# Degrees are even if their Gamma shape is above this; the shape is at most the second.
_EVEN_SHAPE, _MOST_SHAPE = 9.0, 200.0
# Nodes that are updated all at once end less sure than they may be, which this makes up for.
_BOLD = 1.15
# Without communities, the bound for plain Poisson counts is about 0 or less. This many nats, and
# this many more for each link at stake, are proof.
_PROOF, _PROOF_FOR_A_LINK = 50.0, 0.005
# Without this limit, the few links beside a nearly full block would seem to divide it.
_MOST_SHARPNESS_IF_EMPTY = 2.0
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class _Parameters:
    """What scores the sets of one side.

    Attributes:
        lift: k × k, from this side's communities to the other's.
        outside: The usual lift between two communities, which an outlier has towards all.
        partners: The other side × k: the posterior of being in that community alone.
        rates: The other side × k: the lift of each community towards that node.
        usual: The mean activity of each community's members.
        shape: That of the Gamma prior on a node's activity.
    """

    lift: np.ndarray
    outside: float
    partners: np.ndarray
    rates: np.ndarray
    usual: np.ndarray
    shape: float


class BlockModel(Model):
    """Fitted by variational EM. Both sides are scored alike."""

    name = "block model"
    scored_sides, members_alike, min_members = (0, 1), True, 3
    step, price_per_link, small, resolution = 1.0, 0.03, SMALL, 1.08
    fixed_prior, outlier_bar, overlap_bar = 0.0, 0.35, 0.5
    share_start, share_rounds = 0.0, 2
    # It is chosen where it describes the links well, so it needs little help from a forecast.
    steering_rounds, forecast_weight = 10, 0.1

    def __init__(self, sides: Sides, k: int) -> None:
        super().__init__(sides, k)
        self._sharpness = sides.chain.sharpness * _BOLD
        self._parameters: dict[int, _Parameters] = {}

    @staticmethod
    def trusted_links(sides: Sides) -> float:
        return sides.chain.total * sides.chain.sharpness

    @staticmethod
    def sources(sides: Sides, k: int, effort: float, tree: bool, enough: bool) -> list[Source]:
        """The trees fit this very model. The factors come second, and only for a small k."""
        if not tree:
            return [(min(k, RANK),)]
        return [()] if enough or k > RANK else [(), (k,)]

    @staticmethod
    def larger_sets(k: int) -> np.ndarray:
        """A node's best two, three and four communities."""
        return np.tri(min(k, CANDIDATES), dtype=bool)[1:]

    def log_likelihood(self, s: int, posterior: np.ndarray, new: Side | None = None) -> np.ndarray:
        side = self.sides.both[s]
        own, partners = posterior[side.nodes], posterior[self.sides.both[1 - s].nodes]
        reached, exposure = self._counts(s, side, partners)
        lift = self._lift(*self._blocks(s, own, reached, exposure))[0]
        if new:
            side, (reached, exposure) = new, self._counts(s, new, partners)
        fit = reached @ (self._sharpness * np.log(lift).T)
        expected = np.log(exposure @ lift.T / exposure.sum(axis=1, keepdims=True))
        fit -= side.degrees[:, None] * (self._sharpness * expected)
        return fit

    def evidence(self, posterior: np.ndarray, scores: np.ndarray) -> Evidence:
        """The variational bound."""
        chain = self.sides.chain
        first, second = (posterior[side.nodes] for side in self.sides.both)
        links, chance = self._blocks(0, first, *self._counts(0, self.sides.both[0], second))
        lift, cost = self._lift(links, chance)
        gains = links * np.log(lift) - chance * (lift - 1)
        sizes = [np.ones(len(own), np.float32) @ own for own in (first, second)]
        cells = np.maximum(np.outer(*sizes), 1)
        # A nearly empty block is as noisy as a Poisson count, however full the others are.
        noise = np.maximum(1 - 2 * links / cells, _TINY) / _MOST_SHARPNESS_IF_EMPTY
        sharpened = (np.minimum(chain.sharpness, 1 / noise) * gains).sum()
        explained = (np.square(chance * (lift - 1)) / cells).sum()
        for own, n in zip((first, second), sizes, strict=True):
            cost += float(np.vdot(own, np.log(own + np.float32(_TINY))) - n @ log_sizes(own))
        at_stake = links_at_stake(chain, effective_k(links.sum(axis=0) + links.sum(axis=1)))
        proof = _PROOF + _PROOF_FOR_A_LINK * at_stake
        nats = sharpened + full_block_gain(chain, explained) - cost
        return Evidence(float(nats), cost, bool(gains.sum() - cost > proof))

    def fit_sets(self, s: int, sets: dict[int, SetPosterior]) -> None:
        """The lifts come from the nodes that have one community."""
        side, own, other, k = self.sides.both[s], sets[s], sets[1 - s], self.k
        pure, partners = (each.by_community(each.single, k) for each in (own, other))
        lift = self._lift(*self._blocks(s, pure, *self._counts(s, side, partners)))[0]
        rates = other.by_community(other.shares, k) @ lift.T + other.posterior[0, :, None]

        activity = self.sides.activities[s][:, 0]
        usual = (activity @ pure + activity.mean()) / (pure.sum(axis=0) + 1)
        reach = own.of_candidates(side.seen(self.sides.activities[1 - s] * rates))[0]
        expected, single = reach * usual[own.candidates[0]], own.single.sum(axis=0) > 0.5
        shape = gamma_shape(side.degrees, expected, _MOST_SHAPE)
        if shape > _EVEN_SHAPE:
            shape = gamma_shape(side.degrees[single], expected[single], _MOST_SHAPE)
        else:
            # Where degrees are uneven, few links mark a rare species or word, and no outlier.
            shape *= shape / _EVEN_SHAPE
        outside = float(np.median(lift[~np.eye(k, dtype=bool)]))
        found = _Parameters(lift, outside, partners, rates, usual, shape)
        # A new dict, since a copy of the model shares the old one.
        self._parameters = self._parameters | {s: found}

    def set_scores(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        """A set has the highest lift of its communities, so it also calls for more links."""
        side, fitted = new or self.sides.both[s], self._parameters[s]
        reached, exposure = self._counts(s, side, fitted.partners)
        activity, degrees = self.sides.activities[1 - s], side.degrees

        def of_sets(empty: np.ndarray, single: np.ndarray, more: np.ndarray) -> np.ndarray:
            single = sets.of_candidates(single)
            larger = single[0] + np.cumsum(more[1:], axis=0)
            return np.vstack([np.broadcast_to(empty, len(degrees)), single, larger])

        raised = fitted.lift.diagonal()[sets.candidates]
        before = fitted.lift[sets.candidates[0], sets.candidates]
        fits = of_sets(
            degrees * np.float32(np.log(fitted.outside)),
            side.links @ np.log(fitted.rates),
            sets.of_candidates(reached) * np.log(raised / before),
        )
        expected = fitted.usual[sets.candidates[0]] * of_sets(
            side.seen(activity)[:, 0] * fitted.outside,
            side.seen(activity * fitted.rates),
            sets.of_candidates(exposure) * (raised - before),
        )
        # The number of links is negative binomial, since a node's activity has a Gamma prior.
        shape = fitted.shape
        surprise = (degrees + shape) * np.log((shape + expected) / (shape + expected[0]))
        return self.sides.chain.sharpness * (fits - surprise)

    def link_chances(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        cells = (new or self.sides.both[s]).cells(sets.candidates, self.k)
        return self._parameters[s].rates.take(cells)

    def _counts(self, s: int, side: Side, partners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A node's links into each community, and the activity there on its known cells."""
        return side.links @ partners, side.seen(partners * self.sides.activities[1 - s]) + _TINY

    def _blocks(
        self, s: int, own: np.ndarray, reached: np.ndarray, exposure: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """k × k: the links between each two communities, and those that the degrees expect."""
        activity = self.sides.activities[s]
        if len(exposure) == 1:
            return own.T @ reached, (own.T @ activity) @ exposure
        return own.T @ reached, own.T @ (activity * exposure)

    def _lift(self, links: np.ndarray, chance: np.ndarray) -> tuple[np.ndarray, float]:
        """The lifts, and what they cost.

        The less those inside, or those outside, differ beyond chance, the more they are made alike.
        One that plainly differs keeps its own: a small community's is far above a large one's.
        """
        lift, cost, inside = np.empty(links.shape, np.float32), 0.0, np.eye(self.k, dtype=bool)
        for kind in (inside, ~inside):
            seen, expected = links[kind] * self._sharpness, chance[kind] * self._sharpness
            mean = (seen.sum() + 1) / (expected.sum() + 1)
            pull = max(gamma_shape(seen, expected * mean, _PSEUDOCOUNT[1]), _PSEUDOCOUNT[0])
            shared = (seen + pull) / (expected + pull / mean)
            shared_cost = (np.log1p(seen / pull) + seen / (seen + pull)) / 2
            own = (seen + 0.5) / (expected + 0.5 / np.maximum(mean, seen / (expected + _TINY)))
            own_cost = _PRICE_OF_OWN_LIFT + np.log1p(seen) / 2
            gain = seen * np.log(own / shared) - expected * (own - shared)
            differs = gain > own_cost - shared_cost
            lift[kind] = np.where(differs, own, shared)
            cost += float(np.where(differs, own_cost, shared_cost).sum())
        # A community is where its nodes' links are likeliest.
        return np.minimum(lift, np.minimum.outer(lift.diagonal(), lift.diagonal())), cost
