"""The multinomial mixture: each community uses each feature at a rate of its own.

An item draws its links from its community's profile over the features. It is scored with its own
links left out of the profiles, which makes the score a fair forecast. Most real data needs this.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from wsbmf_core.method.refined.base import Evidence, Model, Source
from wsbmf_core.method.refined.embedding import RANK
from wsbmf_core.method.refined.features import FeatureUse
from wsbmf_core.method.refined.posterior import CANDIDATES, Cover, SetPosterior, leading, softmax
from wsbmf_core.method.refined.sides import Side, Sides
from wsbmf_core.method.refined.strengths import NEAR_HIGHEST

# The pseudocount for each community and feature, which keeps a rare one from deciding anything.
_SMOOTHING = 0.75
# Real links come in bursts: beyond this many, what they say grows only with their square root.
_INDEPENDENT_LINKS = 100.0
# An item's links enter the profiles of this many communities, and must be left out of as many.
_LEFT_OUT_OF = 2
_MAX_OUTLIERS = 0.04
# An effort of 1 buys as many starts as hold this many links, and items × k, in all.
_LINKS_OF_AN_EFFORT, _CELLS_OF_AN_EFFORT = 1_000_000, 80_000


class MultinomialMixture(Model):
    """Fitted by EM on the items. The features follow the items that use them."""

    name = "mixture"
    scored_sides, members_alike, min_members = (0,), False, 2
    # Real data has a long tail of little clusters, which a larger `small` would all let in.
    step, price_per_link, small, resolution = 0.7, 0.1, 0.05, 1.14
    fixed_prior, outlier_bar, overlap_bar = 0.3, 0.25, 0.22
    share_start, share_rounds = 1.0, 6
    steering_rounds, forecast_weight = 4, 0.6

    def __init__(self, sides: Sides, k: int) -> None:
        super().__init__(sides, k)
        self.items, self.features = sides.both
        self.pseudocount = np.float32(_SMOOTHING * k / sides.chain.sharpness)
        # An even mixture of all communities looks like none, which with two is just an overlap.
        self.max_outliers = _MAX_OUTLIERS if k > 2 else 0.0
        self._everyone = np.ones((len(self.items.degrees), 1), np.float32)
        self._as_one = self._left_out(self._everyone)
        # From ``fit_sets``, for each candidate and link: its place in features × k, the share of
        # the link that the candidate explains, and its chance under the profile without that.
        self._cells: np.ndarray = np.empty(0, int)
        self._responsibilities = self._chances = np.empty(0)
        # Features × k, and from ``set_scores`` the chance of each link under each set.
        self._profiles = self._mixed = np.empty(0)

    @staticmethod
    def trusted_links(sides: Sides) -> float:
        return float(_trust(sides, sides.both[0]) @ sides.both[0].degrees)

    @staticmethod
    def sources(sides: Sides, k: int, effort: float, tree: bool, enough: bool) -> list[Source]:
        """Several numbers of factors, and last the trees, as far as the effort goes."""
        items = sides.both[0]
        every: list[Source] = [*dict.fromkeys((min(rank, RANK),) for rank in (2 * k + 2, k, RANK))]
        if tree:
            every.append(())
        cells = k * len(items.degrees)
        cost = max(items.links.nnz / _LINKS_OF_AN_EFFORT, cells / _CELLS_OF_AN_EFFORT)
        return every[: int(np.clip(effort / cost, 1, len(every)))]

    @staticmethod
    def larger_sets(k: int) -> np.ndarray:
        """Any two of an item's best four, and any three with the best."""
        m = range(min(k, CANDIDATES))
        sets = [*combinations(m, 2), *(three for three in combinations(m, 3) if 0 in three)]
        return np.array([[c in chosen for c in m] for chosen in sets])

    def log_likelihood(self, s: int, posterior: np.ndarray, new: Side | None = None) -> np.ndarray:
        if s == 1:
            # The features have no profiles of their own, but get them if the sides change places.
            turned = MultinomialMixture(self.sides.turned(), self.k)
            return turned.log_likelihood(0, np.roll(posterior, -len(self._everyone), axis=0), new)
        own = posterior[self.items.nodes]
        if new:
            fit = self._foretold(new, own) - self._foretold(new, self._everyone)
        else:
            fit = self._left_out(own) - self._as_one
        fit *= _trust(self.sides, new or self.items)[:, None]
        return fit

    def scores(self, s: int, posterior: np.ndarray, new: Side | None = None) -> np.ndarray:
        """A feature's score is how far its links into a community exceed those of chance."""
        if s == 0:
            return super().scores(s, posterior, new)
        own, side = posterior[self.items.nodes], new or self.features
        links = side.links @ own * self._unseen(own, side)
        chance = links.sum(axis=1, keepdims=True) * _sizes(self.items.degrees @ own)
        return (links - chance) / np.sqrt(chance + 1)

    def evidence(self, posterior: np.ndarray, scores: np.ndarray) -> Evidence:
        """How much better the items' links were foretold than by one profile."""
        return Evidence(float(softmax(scores[self.items.nodes])[1].sum(dtype=float)))

    def fit_sets(self, s: int, sets: dict[int, SetPosterior]) -> None:
        """Each link goes to the communities that explain it, so mixed items blur no profile."""
        items, own, k = self.items, sets[0], self.k
        if not self._mixed.size:
            self._cells = items.cells(own.candidates, k)
            self._responsibilities = items.spread(own.shares)
        else:
            by_set = items.spread(own.posterior[1:]) / self._mixed
            explained = self._chances * (own.mixes[1:].T @ by_set)
            self._responsibilities += np.float32(self.step) * (explained - self._responsibilities)
        links = self._responsibilities * items.links.data
        counts = self._smoothed(self._cells, links, k)
        unseen = self._unseen(own.by_community(own.shares, k), self.features)
        self._profiles = counts * unseen
        reach = own.of_candidates(items.seen(self._profiles)) - items.summed(self._responsibilities)
        self._chances = np.maximum(counts.take(self._cells) - links, 1e-6)
        if not items.sees_all:
            self._chances *= unseen.take(self._cells)
        self._chances /= items.spread(np.maximum(reach, 1e-3))

    def set_scores(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        """A set has the mean of its communities' profiles, and the empty set that of all items."""
        side, mixed = new or self.items, sets.mixes[1:] @ self.link_chances(s, sets, new)
        if new:
            as_one = self._foretold(new, self._everyone)
        else:
            as_one, self._mixed = self._as_one, mixed
        gains = side.summed(np.log(mixed)) - as_one[:, 0]
        return np.vstack([np.zeros_like(gains[0]), _trust(self.sides, side) * gains])

    def link_chances(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        if not new:
            return self._chances
        reach = sets.of_candidates(new.seen(self._profiles))
        return self._profiles.take(new.cells(sets.candidates, self.k)) / new.spread(reach)

    def cover(
        self, s: int, scores: np.ndarray, sets: dict[int, SetPosterior], new: Side | None = None
    ) -> Cover:
        if s == 0:
            return super().cover(s, scores, sets, new)
        shares = sets[0].by_community(sets[0].shares, self.k)
        links = self._counted(self._cells, self._responsibilities * self.items.links.data, self.k)
        links *= self._unseen(shares, self.features)
        # With `new`, the scores are theirs, and the side's own follow from the items' sets.
        own = scores if new is None else self.scores(1, shares)
        use = FeatureUse.of(self.sides.chain, self.features, links, own)
        if new:
            links = new.links @ shares * self._unseen(shares, new)
        return use.cover(new or self.features, links, scores)

    def _best_single(self, sets: SetPosterior) -> np.ndarray:
        """The profiles grow sharper along with the sets, and may change an item's best."""
        return sets.shares.argmax(axis=0)

    def _widened(self, members: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """Equal mixtures are all that a set can be, so the shares tell of the unequal ones."""
        near = shares >= NEAR_HIGHEST * shares.max(axis=1, keepdims=True)
        return members | (near & members.any(axis=1, keepdims=True))

    def _unseen(self, own: np.ndarray, features: Side) -> np.ndarray:
        """The factor that makes up for a feature's unknown cells in each community."""
        if features.sees_all:
            return np.ones((1, 1), np.float32)
        active = own * self.items.degrees[:, None]
        return (active.sum(axis=0) + 1) / (features.seen(active) + 1)

    def _foretold(self, new: Side, own: np.ndarray) -> np.ndarray:
        """New items × communities: the log-likelihood of their links."""
        counts = self.features.links @ own
        profiles = (counts + self.pseudocount * _sizes(counts.sum(axis=0))) * self._unseen(
            own, self.features
        )
        return new.links @ np.log(profiles) - new.degrees[:, None] * np.log(new.seen(profiles))

    def _left_out(self, own: np.ndarray) -> np.ndarray:
        """Items × communities: the log-likelihood of an item's links, with itself left out."""
        items, d, k = self.items, self.items.degrees, own.shape[1]
        likeliest = leading(own, _LEFT_OUT_OF)
        places = likeliest + k * np.arange(len(own))
        held = own.take(places)
        held /= np.maximum(held.sum(axis=0), np.float32(1e-20))
        cells, links = items.cells(likeliest, k), items.spread(held) * items.links.data
        counts = self._smoothed(cells, links, k)
        profiles = counts if items.sees_all else counts * self._unseen(own, self.features)
        reach, fit = items.seen(profiles), items.links @ np.log(profiles)
        fit -= d[:, None] * np.log(reach)
        others = 1 - d * held / reach.take(likeliest if items.sees_all else places)
        left = np.log(np.maximum(1 - links / counts.take(cells), 1e-6))
        without_itself = items.summed(left) - d * np.log(np.maximum(others, 1e-6))
        fit.put(places, fit.take(places) + without_itself)
        return fit

    def _counted(self, cells: np.ndarray, links: np.ndarray, k: int) -> np.ndarray:
        """Features × k: the links that each community explains."""
        counts = np.bincount(cells.ravel(), links.ravel(), len(self.features.degrees) * k)
        return counts.reshape(-1, k)

    def _smoothed(self, cells: np.ndarray, links: np.ndarray, k: int) -> np.ndarray:
        """The same, with the pseudocounts."""
        counts = self._counted(cells, links, k).astype(np.float32)
        return counts + self.pseudocount * _sizes(np.ones(len(counts), np.float32) @ counts)


def _sizes(links: np.ndarray) -> np.ndarray:
    return (links + 1) / (links.sum() + len(links))


def _trust(sides: Sides, items: Side) -> np.ndarray:
    """What one of an item's links is worth."""
    sharpness = np.float32(sides.chain.sharpness)
    return sharpness / np.sqrt(1 + sharpness * items.degrees / np.float32(_INDEPENDENT_LINKS))
