"""The model for networks in which a community's nodes are all alike but for their degrees.

A link between the communities g and c is lift[g, c] times as likely as the degrees make it.
"""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.odds import Sets, gamma_shape, log_sizes
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.tree import full_block_gain

# The imagined links that draw a lift towards the mean of its kind, at least and at most.
_PULL = (20.0, 2000.0)
# Degrees are even if their Gamma shape is above this; the shape is at most the second.
_EVEN_SHAPE, _MOST_SHAPE = 9.0, 200.0
# Nodes that are updated all at once end less sure than they may be, which this makes up for.
_BOLD = 1.15
# Without communities, the bound for plain Poisson counts is about 0 or less. This much is proof.
_PROOF, _PROOF_FOR_A_LINK = 50.0, 0.005
_TINY = 1e-9


class Rates:
    """One fit by variational EM. Both sides are scored alike."""

    scored, fewest = (0, 1), 3
    """The sides that EM moves, and the nodes that a community needs on them."""
    step = 1.0
    for_a_link = 0.03
    """What a step of log k must add for each trusted link, at most."""
    finest = 1.08
    """The ratio down to which two values of k are told apart."""
    doubt, most_outliers = 0.0, 1.0
    """The share of the prior over sets that is not learned, and the most for the empty set."""
    enough = (0.35, 0.5)
    """The beliefs from which a node is an outlier, and from which it overlaps."""
    head_start, share_rounds = 0.0, 2
    """How far EM for the strengths starts from the node's sets, and its rounds."""

    def __init__(self, sides: Sides, k: int) -> None:
        self.sides, self.k, self.sharpness = sides, k, sides.chain.sharpness * _BOLD
        self._rates: dict[int, np.ndarray] = {}

    @staticmethod
    def trusted(sides: Sides) -> float:
        """How many independent links the network is worth."""
        return sides.chain.total * sides.chain.sharpness

    @staticmethod
    def table(k: int) -> np.ndarray:
        """The larger sets on offer: a node's best two, three and four communities."""
        return np.tri(min(k, 4), dtype=bool)[1:]

    def scores(self, s: int, belief: np.ndarray) -> np.ndarray:
        """Side `s` × k: the log-probability of a community, and of the node's links there."""
        side, own = self.sides.both[s], belief[self.sides.both[s].nodes]
        reached, exposure = self._counts(s, belief[self.sides.both[1 - s].nodes])
        lift = self._lift(*self._blocks(s, own, reached, exposure))[0]
        scores = reached @ (self.sharpness * np.log(lift).T)
        expected = np.log(exposure @ lift.T / exposure.sum(axis=1, keepdims=True))
        scores -= side.degrees[:, None] * (self.sharpness * expected)
        scores += log_sizes(own)
        return scores

    def evidence(self, belief: np.ndarray) -> tuple[float, float, bool]:
        """The variational bound, the cost that it has paid, and whether it is proof."""
        first, second = (belief[side.nodes] for side in self.sides.both)
        links, chance = self._blocks(0, first, *self._counts(0, second))
        lift, cost = self._lift(links, chance)
        gain = (links * np.log(lift) - chance * (lift - 1)).sum()
        sizes = [np.ones(len(own), np.float32) @ own for own in (first, second)]
        explained = (np.square(chance * (lift - 1)) / np.maximum(np.outer(*sizes), 1)).sum()
        for own, n in zip((first, second), sizes, strict=True):
            cost += float(np.vdot(own, np.log(own + np.float32(_TINY))) - n @ log_sizes(own))
        chain = self.sides.chain
        proven = bool(gain - cost > _PROOF + _PROOF_FOR_A_LINK * chain.total)
        return (
            float(chain.sharpness * gain + full_block_gain(chain, explained) - cost),
            cost,
            proven,
        )

    def set_gains(self, s: int, sets: dict[int, Sets]) -> np.ndarray:
        """Sets × nodes: the log-likelihood of the links and of their number.

        A set has the highest lift of its communities, so it also calls for more links.
        """
        side, own, other, k = self.sides.both[s], sets[s], sets[1 - s], self.k
        pure, partners = (each.by_community(each.single, k) for each in (own, other))
        reached, exposure = self._counts(s, partners)
        lift = self._lift(*self._blocks(s, pure, reached, exposure))[0]
        outside = np.median(lift[~np.eye(k, dtype=bool)])
        rates = other.by_community(other.shares, k) @ lift.T + other.belief[0, :, None]
        self._rates[s], activity = rates, self.sides.activities[1 - s]

        def of_sets(empty: np.ndarray, single: np.ndarray, more: np.ndarray) -> np.ndarray:
            single = own.of_candidates(single)
            larger = single[0] + np.cumsum(more[1:], axis=0)
            return np.vstack([np.broadcast_to(empty, len(pure)), single, larger])

        raised, before = lift.diagonal()[own.candidates], lift[own.candidates[0], own.candidates]
        fits = of_sets(
            side.degrees * np.log(outside),
            side.links @ np.log(rates),
            own.of_candidates(reached) * np.log(raised / before),
        )
        reaches = of_sets(
            side.seen(activity)[:, 0] * outside,
            side.seen(activity * rates),
            own.of_candidates(exposure) * (raised - before),
        )
        return self.sides.chain.sharpness * (fits - self._surprise(s, own, pure, reaches))

    def chances(self, s: int, sets: dict[int, Sets]) -> np.ndarray:
        """Candidates × links: how likely each makes a link, up to a factor for the link."""
        return self._rates[s].take(self.sides.both[s].cells(sets[s].candidates, self.k))

    def _surprise(self, s: int, own: Sets, pure: np.ndarray, reaches: np.ndarray) -> np.ndarray:
        """What the number of links costs each set, if a node's activity has a Gamma prior."""
        activity, d = self.sides.activities[s][:, 0], self.sides.both[s].degrees
        usual = (activity @ pure + activity.mean()) / (pure.sum(axis=0) + 1)
        expected, single = reaches * usual[own.candidates[0]], own.single.sum(axis=0) > 0.5
        r = gamma_shape(d, expected[1], _MOST_SHAPE)
        if r > _EVEN_SHAPE:
            r = gamma_shape(d[single], expected[1, single], _MOST_SHAPE)
        else:
            # Where degrees are uneven, few links mark a rare species or word, and no outlier.
            r *= r / _EVEN_SHAPE
        return (d + r) * np.log((r + expected) / (r + expected[0]))

    def _counts(self, s: int, partners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A node's links into each community, and the activity there on its known cells."""
        side = self.sides.both[s]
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
        """
        lift, cost, inside = np.empty(links.shape, np.float32), 0.0, np.eye(self.k, dtype=bool)
        for kind in (inside, ~inside):
            seen, expected = links[kind] * self.sharpness, chance[kind] * self.sharpness
            mean = (seen.sum() + 1) / (expected.sum() + 1)
            pull = max(gamma_shape(seen, expected * mean, _PULL[1]), _PULL[0])
            lift[kind] = (seen + pull) / (expected + pull / mean)
            cost += float(np.log1p(seen / pull).sum() + (seen / (seen + pull)).sum()) / 2
        # A community is where its nodes' links are likeliest.
        return np.minimum(lift, np.minimum.outer(lift.diagonal(), lift.diagonal())), cost
