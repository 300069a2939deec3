"""Each node's path through the periods: its own links decide, and a move has a price."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.profiles import Profiles, Scale, neighbours_of, rows_of
from wsbmf_core.network import Network

_ROUNDS = 3
# The share of a community's members that may leave in one step, whatever the data say.
_LEAST_LEAVING, _MOST_LEAVING = 0.02, 0.9


@dataclass(frozen=True, eq=False)
class Period:
    """A period's links, ready to be scored. A label is a lasting community, or -1 for none.

    Attributes:
        places: Each node's position among the nodes of all periods.
        pinned: The label that each node is pinned to, or -1.
    """

    network: Network
    weighted: bool
    places: np.ndarray
    pinned: np.ndarray

    @cached_property
    def _sides(self) -> list[tuple[sparse.csr_array, np.ndarray]]:
        parts = range(len(self.network.shape))
        rows = [rows_of(self.network.link_weights, part) for part in parts]
        return [
            (Scale.of(X, self.weighted)(X), neighbours_of(self.network, part))
            for part, X in enumerate(rows)
        ]

    def profiles(self, labels: np.ndarray, part: int, alive: np.ndarray) -> Profiles:
        """With a column for each of the sorted labels in `alive`."""
        columns = np.where(labels < 0, -1, np.searchsorted(alive, labels))
        links, beside = self._sides[part]
        return Profiles(links, columns[self.network.slices[part]], columns[beside], len(alive))

    def alive(self, labels: np.ndarray) -> np.ndarray:
        """The labels that some node with links, or with a pin, has."""
        return np.unique(labels[(labels >= 0) & ((self.network.degrees > 0) | (self.pinned >= 0))])


@dataclass(frozen=True, eq=False)
class Paths:
    """One period's nodes: the main label, a second one or -1, and the strength of each `alive`."""

    main: np.ndarray
    second: np.ndarray
    alive: np.ndarray
    strength: np.ndarray


@dataclass(frozen=True, eq=False)
class _Step:
    """One part in one period. A node's states are each of `alive`, none, and its best two."""

    places: np.ndarray
    labels: np.ndarray
    alive: np.ndarray
    profiles: Profiles
    scores: np.ndarray


def lean(periods: Sequence[Period], labels: list[np.ndarray], roles: np.ndarray) -> list[Paths]:
    """The likeliest paths, starting from `labels`. `roles` has each part's ``role_rates``."""
    seconds = [np.full(len(own), -1) for own in labels]
    for _ in range(_ROUNDS):
        for part, rates in enumerate(roles):
            steps = [_step(*both, part) for both in zip(periods, labels, strict=True)]
            pins = [period.pinned[period.network.slices[part]] for period in periods]
            for t, (main, second) in enumerate(_likeliest(steps, pins, rates)):
                if (main >= 0).any():
                    nodes = periods[t].network.slices[part]
                    labels[t][nodes], seconds[t][nodes] = main, second
    paths = [_with_strengths(*each) for each in zip(periods, labels, seconds, strict=True)]
    _steady_overlaps(periods, paths)
    return paths


def _step(period: Period, labels: np.ndarray, part: int) -> _Step:
    nodes, alive = period.network.slices[part], period.alive(labels)
    labels = np.where(np.isin(labels, alive), labels, -1)
    profiles = period.profiles(labels, part, alive)
    return _Step(period.places[nodes], labels[nodes], alive, profiles, profiles.scores())


def _likeliest(
    steps: Sequence[_Step], pins: Sequence[np.ndarray], rates: np.ndarray
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Viterbi's algorithm, for all nodes at once. A node skips the periods that lack it."""
    n = max(step.places.max() for step in steps) + 1
    width = max(step.alive.max() for step in steps) + 3
    none, two = width - 2, width - 1
    best, last_pair, last = np.full((n, width), -np.inf), np.full((n, 2), -1), np.full(n, -2)
    trail = []
    for t, (step, pinned) in enumerate(zip(steps, pins, strict=True)):
        order = np.argsort(-_with_neighbours(steps, t), axis=1, kind="stable")
        pair = step.alive[order[:, [0, min(1, len(step.alive) - 1)]]]
        states, at = np.r_[step.alive, none, two], step.places
        emitted = np.c_[step.scores, np.zeros(len(at)), step.profiles.mixed(order)]
        emitted += np.log(rates[[0] * len(step.alive) + [2, 1]])
        if len(step.alive) == 1:
            emitted[:, 1:] = -np.inf
        emitted[pinned >= 0] = np.where(states == pinned[pinned >= 0, None], 0, -np.inf)

        leaving, arriving = _moves(last[at], step, width)
        sizes = np.where(last[at, None] == -2, step.profiles.sizes, arriving)
        prior = np.log(np.c_[sizes, np.ones(len(at)), step.profiles.pair_prior(order)])
        left = best[at] + np.log(leaving)
        moved = np.where(last[at] == -2, 0, left.max(axis=1))[:, None] + prior
        stayed = (best[at] + np.log1p(-leaving))[:, states]
        stayed[(np.sort(pair) != last_pair[at]).any(axis=1), -1] = -np.inf
        trail.append((states, pair, stayed >= moved, left.argmax(axis=1)))
        best[at] = -np.inf
        best[at[:, None], states] = np.maximum(stayed, moved) + emitted
        last_pair[at], last[at] = np.sort(pair), step.labels

    state, found = best.argmax(axis=1), []
    for step, (states, pair, stays, origin) in zip(steps[::-1], trail[::-1], strict=True):
        now = state[step.places]
        main = np.select([now == two, now == none], [pair[:, 0], -1], now)
        found.append((main, np.where(now == two, pair[:, 1], -1)))
        kept = stays[np.arange(len(now)), np.searchsorted(states, now)]
        state[step.places] = np.where(kept, now, origin)
    return found[::-1]


def _moves(before: np.ndarray, step: _Step, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The chance of leaving each state, and of arriving in each community, by the labels so far.

    So a move is cheap where many make it, as in a split or a merger.
    """
    inside = (before >= 0) & (step.labels >= 0)
    origins, movers = before[inside], (before != step.labels)[inside]
    overall = (movers.sum() + 1) / (len(movers) + 10)
    # One mover is taken off each count, so that no node makes its own move cheap.
    leaving = (np.bincount(origins, movers, width) - 1).clip(0) + 10 * overall
    leaving /= np.bincount(origins, minlength=width) + 10
    arrivals = np.searchsorted(step.alive, step.labels[inside][movers])
    arriving = (np.bincount(arrivals, minlength=len(step.alive)) - 1).clip(0)
    arriving = arriving + 10 * step.profiles.sizes
    return leaving.clip(_LEAST_LEAVING, _MOST_LEAVING), arriving / arriving.sum()


def _with_neighbours(steps: Sequence[_Step], t: int) -> np.ndarray:
    """A period's scores plus those before and after, so that noise seldom changes the best two."""
    step, total = steps[t], steps[t].scores.copy()
    for other in (steps[u] for u in (t - 1, t + 1) if 0 <= u < len(steps)):
        if np.isin(step.alive, other.alive).all():
            _, here, there = np.intersect1d(step.places, other.places, return_indices=True)
            total[here] += other.scores[there][:, np.searchsorted(other.alive, step.alive)]
    return total


def _with_strengths(period: Period, main: np.ndarray, second: np.ndarray) -> Paths:
    alive = np.union1d(period.alive(main), period.alive(second))
    main, second = (np.where(np.isin(own, alive), own, -1) for own in (main, second))
    shares = []
    for part, nodes in enumerate(period.network.slices):
        profiles = period.profiles(main, part, alive)
        inside = (main[nodes, None] == alive) | (second[nodes, None] == alive)
        shares.append(profiles.shares(np.lexsort((-profiles.scores(), ~inside), axis=1)))
    return Paths(main, second, alive, np.vstack(shares))


def _steady_overlaps(periods: Sequence[Period], paths: Sequence[Paths]) -> None:
    """Share a node out between its two communities by all the periods in which it has those two.

    Otherwise noise would hand the lead from one to the other, which looks like a move.
    """
    cells, keys = [], []
    for period, own in zip(periods, paths, strict=True):
        nodes = np.flatnonzero((own.main >= 0) & (own.second >= 0))
        pairs = np.sort(np.c_[own.main, own.second][nodes])
        cells.append((nodes[:, None], np.searchsorted(own.alive, pairs)))
        keys.append(np.c_[period.places[nodes], pairs])
    shares = np.vstack([own.strength[at] for own, at in zip(paths, cells, strict=True)])
    totals = pd.DataFrame(shares).groupby([*np.vstack(keys).T]).transform("sum").to_numpy()
    shares = totals * (shares.sum(axis=1) / totals.sum(axis=1).clip(1e-12))[:, None]
    ends = np.cumsum([len(key) for key in keys])
    for own, at, steady in zip(paths, cells, np.split(shares, ends), strict=False):
        own.strength[at] = steady
