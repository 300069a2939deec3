"""Viterbi smoothing of each node's path: its own links decide, and a move has a price."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wsbmf_core.analysis.change.tracking.period import Period, SideFit

_ROUNDS = 3
# How often a node has one community, several and none, until a fit says otherwise; as 10 nodes.
_USUAL_ROLES = np.array([8.5, 1.2, 0.3])
# The share of a community's members that may leave in one step, whatever the data say.
_LEAST_LEAVING, _MOST_LEAVING = 0.02, 0.9


@dataclass(frozen=True, eq=False)
class Paths:
    """One period's nodes: the main label, a second one or -1, and the strength of each `alive`."""

    main: np.ndarray
    second: np.ndarray
    alive: np.ndarray
    strength: np.ndarray


@dataclass(frozen=True, eq=False)
class _Step:
    """One side in one period. A node's states are each of `alive`, none, and its best two."""

    places: np.ndarray
    labels: np.ndarray
    alive: np.ndarray
    fit: SideFit


def role_rates(membership: np.ndarray) -> np.ndarray:
    """The shares of nodes with one community, several and none."""
    counts = np.bincount(membership.sum(axis=1).clip(max=2), minlength=3)[[1, 2, 0]] + _USUAL_ROLES
    return counts / counts.sum()


def smoothed(periods: Sequence[Period], labels: list[np.ndarray], roles: np.ndarray) -> list[Paths]:
    """The likeliest paths, starting from `labels`. `roles` has each side's ``role_rates``."""
    seconds = [np.full(len(own), -1) for own in labels]
    for _ in range(_ROUNDS):
        for side, rates in enumerate(roles):
            steps = [_step(*both, side) for both in zip(periods, labels, strict=True)]
            pins = [period.pinned[period.nodes[side]] for period in periods]
            for t, (main, second) in enumerate(_likeliest(steps, pins, rates)):
                if (main >= 0).any():
                    nodes = periods[t].nodes[side]
                    labels[t][nodes], seconds[t][nodes] = main, second
    paths = [_with_strengths(*each) for each in zip(periods, labels, seconds, strict=True)]
    _steady_overlaps(periods, paths)
    return paths


def _step(period: Period, labels: np.ndarray, side: int) -> _Step:
    nodes, alive = period.nodes[side], period.alive(labels)
    labels = np.where(np.isin(labels, alive), labels, -1)
    return _Step(period.places[nodes], labels[nodes], alive, period.fit(labels, side, alive))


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
        emitted = np.c_[step.fit.scores, np.zeros(len(at)), step.fit.in_both(order)]
        emitted += np.log(rates[[0] * len(step.alive) + [2, 1]])
        if len(step.alive) == 1:
            emitted[:, 1:] = -np.inf
        emitted[pinned >= 0] = np.where(states == pinned[pinned >= 0, None], 0, -np.inf)

        leaving, arriving = _moves(last[at], step, width)
        sizes = np.where(last[at, None] == -2, step.fit.sizes, arriving)
        prior = np.log(np.c_[sizes, np.ones(len(at)), step.fit.pair_prior(order)])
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
    arriving = arriving + 10 * step.fit.sizes
    return leaving.clip(_LEAST_LEAVING, _MOST_LEAVING), arriving / arriving.sum()


def _with_neighbours(steps: Sequence[_Step], t: int) -> np.ndarray:
    """A period's scores plus those before and after, so that noise seldom changes the best two."""
    step, total = steps[t], steps[t].fit.scores.copy()
    for other in (steps[u] for u in (t - 1, t + 1) if 0 <= u < len(steps)):
        if np.isin(step.alive, other.alive).all():
            _, here, there = np.intersect1d(step.places, other.places, return_indices=True)
            total[here] += other.fit.scores[there][:, np.searchsorted(other.alive, step.alive)]
    return total


def _with_strengths(period: Period, main: np.ndarray, second: np.ndarray) -> Paths:
    alive = np.union1d(period.alive(main), period.alive(second))
    main, second = (np.where(np.isin(own, alive), own, -1) for own in (main, second))
    strength = np.zeros((len(main), len(alive)))
    for side, nodes in enumerate(period.nodes):
        fit = period.fit(main, side, alive)
        inside = (main[nodes, None] == alive) | (second[nodes, None] == alive)
        strength[nodes] = fit.shares(np.lexsort((-fit.scores, ~inside), axis=1))
    return Paths(main, second, alive, strength)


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
