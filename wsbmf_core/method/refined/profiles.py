"""The model for most real data, in which each community uses each feature at a rate of its own.

An item draws its links from its community's profile over the features. It is scored with its own
links left out of the profiles, which makes the score a fair forecast.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from wsbmf_core.method.refined.odds import Sets, believed, leading, log_sizes
from wsbmf_core.method.refined.sides import Sides

# Imagined links for each community and feature, which keep a rare one from deciding anything.
_SMOOTHING = 0.75
# Real links come in bursts: beyond this many, what they say grows only with their square root.
_INDEPENDENT_LINKS = 100.0
# An item's links enter the profiles of this many communities, and must be left out of as many.
_LEFT_OUT_OF = 2
_MOST_OUTLIERS = 0.04


class Profiles:
    """One fit by EM. The items are scored, and the features follow. Rates explains the names."""

    scored, fewest = (0,), 2
    step = 0.7
    for_a_link, finest = 0.1, 1.14
    doubt = 0.3
    enough = (0.25, 0.22)
    head_start, share_rounds = 1.0, 6

    def __init__(self, sides: Sides, k: int) -> None:
        self.sides, self.k = sides, k
        self.items, self.features = sides.both
        self.imagined = np.float32(_SMOOTHING * k / sides.chain.sharpness)
        # An even mixture of all communities looks like none, which with two is just an overlap.
        self.most_outliers = _MOST_OUTLIERS * (k > 2)
        self.trust = _trust(sides)
        self._common = self._fit(np.ones((len(self.trust), 1), np.float32))
        self._last: np.ndarray | None = None
        self._chances: np.ndarray | None = None
        self._mixed = np.empty(0)

    @staticmethod
    def trusted(sides: Sides) -> float:
        return float(_trust(sides) @ sides.both[0].degrees)

    @staticmethod
    def table(k: int) -> np.ndarray:
        """Any two of an item's best four, and any three with the best."""
        m = range(min(k, 4))
        sets = [*combinations(m, 2), *(three for three in combinations(m, 3) if 0 in three)]
        return np.array([[c in chosen for c in m] for chosen in sets])

    def scores(self, s: int, belief: np.ndarray) -> np.ndarray:
        """For an item, as in Rates. For a feature, how far its links exceed those of chance."""
        own = belief[self.items.nodes]
        if s == 1:
            links = self.features.links @ own * self._unseen(own)
            chance = links.sum(axis=1, keepdims=True) * _sizes(self.items.degrees @ own)
            return (links - chance) / np.sqrt(chance + 1)
        self._last = self._fit(own) - self._common
        self._last *= self.trust[:, None]
        self._last += log_sizes(own)
        return self._last

    def evidence(self, belief: np.ndarray) -> tuple[float, float, bool]:
        """How much better the last round foretold the items' links than one profile does."""
        assert self._last is not None
        return float(believed(self._last)[1].sum(dtype=float)), 0.0, False

    def set_gains(self, s: int, sets: dict[int, Sets]) -> np.ndarray:
        """Sets × items: how much better a set's mean profile foretells links than that of all."""
        items, own, k = self.items, sets[0], self.k
        if self._chances is None:
            self._cells = items.cells(own.candidates, k)
            self._owed = items.spread(own.shares)
        else:
            # Each link goes to the communities that explain it, so mixed items blur no profile.
            owed = self._chances * (own.mixes[1:].T @ (items.spread(own.belief[1:]) / self._mixed))
            self._owed += np.float32(self.step) * (owed - self._owed)
        owed = self._owed * items.links.data
        counts = self._smoothed(self._cells, owed, k)
        unseen = self._unseen(own.by_community(own.shares, k))
        reach = own.of_candidates(items.seen(counts * unseen)) - items.summed(self._owed)
        chances = np.maximum(counts.take(self._cells) - owed, 1e-6)
        if not items.sees_all:
            chances *= unseen.take(self._cells)
        chances /= items.spread(np.maximum(reach, 1e-3))
        self._chances, self._mixed = chances, own.mixes[1:] @ chances
        gains = items.summed(np.log(self._mixed)) - self._common[:, 0]
        return np.vstack([np.zeros_like(gains[0]), self.trust * gains])

    def chances(self, s: int, sets: dict[int, Sets]) -> np.ndarray:
        assert self._chances is not None
        return self._chances

    def feature_links(self) -> np.ndarray:
        """Features × k: the links that each community explains, after `set_gains`."""
        return self._counted(self._cells, self._owed * self.items.links.data, self.k)

    def _unseen(self, own: np.ndarray) -> np.ndarray:
        """The factor that makes up for a feature's unknown cells in each community."""
        if self.items.sees_all:
            return np.ones((1, 1), np.float32)
        active = own * self.items.degrees[:, None]
        return (active.sum(axis=0) + 1) / (self.features.seen(active) + 1)

    def _fit(self, own: np.ndarray) -> np.ndarray:
        """Items × communities: the log-likelihood of an item's links, with itself left out."""
        items, d, k = self.items, self.items.degrees, own.shape[1]
        likeliest = leading(own, _LEFT_OUT_OF)
        places = likeliest + k * np.arange(len(own))
        held = own.take(places)
        held /= held.sum(axis=0)
        cells, owed = items.cells(likeliest, k), items.spread(held) * items.links.data
        counts = self._smoothed(cells, owed, k)
        rates = counts if items.sees_all else counts * self._unseen(own)
        reach, fit = items.seen(rates), items.links @ np.log(rates)
        fit -= d[:, None] * np.log(reach)
        others = 1 - d * held / reach.take(likeliest if items.sees_all else places)
        left = np.log(np.maximum(1 - owed / counts.take(cells), 1e-6))
        fit.put(
            places, fit.take(places) + items.summed(left) - d * np.log(np.maximum(others, 1e-6))
        )
        return fit

    def _counted(self, cells: np.ndarray, owed: np.ndarray, k: int) -> np.ndarray:
        """Features × k: the links that are owed to each community."""
        counts = np.bincount(cells.ravel(), owed.ravel(), len(self.features.degrees) * k)
        return counts.reshape(-1, k)

    def _smoothed(self, cells: np.ndarray, owed: np.ndarray, k: int) -> np.ndarray:
        """The same, with the imagined links."""
        counts = self._counted(cells, owed, k).astype(np.float32)
        return counts + self.imagined * _sizes(np.ones(len(counts), np.float32) @ counts)


def _sizes(links: np.ndarray) -> np.ndarray:
    return (links + 1) / (links.sum() + len(links))


def _trust(sides: Sides) -> np.ndarray:
    """What one of an item's links is worth."""
    sharpness = np.float32(sides.chain.sharpness)
    return sharpness / np.sqrt(
        1 + sharpness * sides.both[0].degrees / np.float32(_INDEPENDENT_LINKS)
    )
