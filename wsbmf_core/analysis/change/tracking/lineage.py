"""Which communities there are in each period, and which of them are the same.

The method proposes communities, and they are carried from period to period. Where the two
disagree, the period's own links decide, and it takes more evidence to begin than to go on.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from wsbmf_core.analysis.agreement.matching import best_matches, overlaps
from wsbmf_core.analysis.change.tracking.period import Period

_UNSEEN = -2
# Below this Jaccard index, a proposed community is another one than its best match.
_LEAST_LIKENESS = 0.25
# How much a node's last community, the proposed one and any other count before its links do.
_LAST, _PROPOSED, _ANY = 0.6, 0.3, 0.1
# Labels that were fitted to a sparse period have up to this many times the evidence of true ones.
_FAR_BETTER = 1.5


class _Bar(NamedTuple):
    """What a community must add: some nats, and a share of what an average community does."""

    nats: float
    share: float


_TO_BEGIN, _TO_GO_ON = _Bar(8, 0.2), _Bar(4, 0.1)


class Labelling(NamedTuple):
    """A label for each node of a period, and those labels that pins or constraints call for."""

    labels: np.ndarray
    needed: frozenset[int]


def lasting_labels(
    periods: Sequence[Period], proposals: Sequence[Sequence[Labelling]], n_named: int, k: int | None
) -> list[np.ndarray]:
    """Labels that mean one community in all periods. The first `n_named` do so already.

    The way back lets a community that the method found late begin where the links first show it.
    """
    steps = [(period, one) for period, own in zip(periods, proposals, strict=True) for one in own]
    forward = dict(_sweep(steps, n_named, k, _TO_BEGIN))
    # With k given, one begins only in another's place, which is the same question either way.
    back = dict(_sweep([*forward.items()][::-1], n_named, k, _TO_BEGIN if k else _TO_GO_ON))
    return [back[period].labels for period in periods]


def _sweep(
    steps: Sequence[tuple[Period, Labelling]], n_named: int, k: int | None, bar: _Bar
) -> Iterator[tuple[Period, Labelling]]:
    last = np.full(max(period.places.max() for period, _ in steps) + 1, _UNSEEN)
    unused, alive = count(n_named), np.empty(0, dtype=int)
    for period, proposal in steps:
        carried = last[period.places]
        renamed = _renaming(carried, proposal.labels, n_named, unused)
        proposed = renamed[proposal.labels]
        needed = {
            *renamed[[*proposal.needed]].tolist(),
            *period.pinned[period.pinned >= 0].tolist(),
        }
        labels = proposed
        if len(alive):
            labels, heirs = _blend(period, carried, proposed.copy(), needed, k, bar)
            # Where everything changes at once, each community fails in the company of the others.
            rivals = [proposed]
            if needed <= {-1, *carried.tolist()} and len(period.alive(carried)) <= (k or np.inf):
                rivals.append(_settled(period, carried, proposed))
            if far_better(period, best := max(rivals, key=partial(total_evidence, period)), labels):
                labels, heirs = best, []
            for gone, heir in heirs:
                last[last == gone] = heir
        last[period.places], alive = labels, period.alive(labels)
        yield period, Labelling(labels, frozenset(needed & {*alive.tolist()}))


def _blend(
    period: Period,
    carried: np.ndarray,
    proposed: np.ndarray,
    needed: set[int],
    k: int | None,
    bar: _Bar,
) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """The carried communities and the new ones, less those that fail; and the heir of each."""
    new = np.setdiff1d(period.alive(proposed), carried)
    labels = np.where((carried == _UNSEEN) | np.isin(proposed, new), proposed, carried)
    labels = np.where(period.pinned >= 0, period.pinned, labels)
    bars = dict.fromkeys(np.setdiff1d(labels, [-1, *proposed, *needed]).tolist(), _TO_GO_ON)
    bars |= dict.fromkeys(np.setdiff1d(new, [*needed]).tolist(), bar)
    heirs = []
    for gone, heir in _failing(period, labels, bars, k):
        labels[labels == gone] = proposed[proposed == gone] = heir
        heirs.append((gone, heir))
    return _settled(period, labels, proposed), heirs


def far_better(period: Period, labels: np.ndarray, others: np.ndarray) -> bool:
    """Whether `labels` predict the links better than `others` by more than fitting noise can."""
    return (
        total_evidence(period, labels)
        > _FAR_BETTER * max(total_evidence(period, others), 0) + _TO_BEGIN.nats
    )


def total_evidence(period: Period, labels: np.ndarray) -> float:
    """How much better these labels predict the period's links than the degrees do, in nats."""
    return _evidence(period, labels)[0] if len(period.alive(labels)) else 0.0


def _renaming(
    carried: np.ndarray, proposed: np.ndarray, n_named: int, unused: Iterator[int]
) -> np.ndarray:
    """For each proposed label the carried one that it continues, or a new one; -1 stays.

    A pinned name goes to its community once. After that it follows the members, not the pin.
    """
    renamed = np.r_[np.arange(max(proposed.max() + 1, n_named)), -1]
    free = np.unique(carried[carried >= 0])
    own = np.setdiff1d(proposed, [-1, *np.setdiff1d(range(n_named), free)])
    seen = carried != _UNSEEN
    likeness = overlaps(carried[seen, None] == free, proposed[seen, None] == own)
    for row, match in enumerate(best_matches(likeness)):
        continues = match >= 0 and likeness[row, match] >= _LEAST_LIKENESS
        renamed[own[row]] = free[match] if continues else next(unused)
    return renamed


def _failing(
    period: Period, labels: np.ndarray, bars: dict[int, _Bar], k: int | None
) -> Iterator[tuple[int, int]]:
    """Each label that falls short of its bar, or is beyond `k`, and where its members go.

    The caller moves them before it asks for the next.
    """

    def margin(label: int) -> tuple[float, int]:
        alive, (evidence, fits) = period.alive(labels), _evidence(period, labels)
        likeness = np.where(alive == label, -np.inf, fits[labels == label].sum(axis=0))
        heirs = [
            int(alive[likeness.argmax()]),
            *[-1] * (len(alive) > 2 and bool(likeness.max() < 0)),
        ]
        left, heir = max(
            (_evidence(period, np.where(labels == label, h, labels))[0], h) for h in heirs
        )
        bar = bars[label]
        return evidence - left - max(bar.nats, bar.share * evidence / len(alive)), heir

    on_trial = sorted(
        np.intersect1d([*bars], period.alive(labels)), key=lambda c: (labels == c).sum()
    )
    if k:
        while on_trial and len(period.alive(labels)) > k:
            (_, heir), label = min((margin(label), label) for label in on_trial)
            on_trial.remove(label)
            yield label, heir
        return
    for label in on_trial:
        if len(period.alive(labels)) > 1 and (verdict := margin(label))[0] < 0:
            yield label, verdict[1]


def _evidence(period: Period, labels: np.ndarray) -> tuple[float, np.ndarray]:
    """How well the labels predict the links, and each node's score for each label that is alive."""
    alive = period.alive(labels)
    labels = np.where(np.isin(labels, alive), labels, -1)
    scores = np.zeros((len(labels), len(alive)))
    for side, nodes in enumerate(period.nodes):
        scores[nodes] = period.fit(labels, side, alive).scores
    # Each link is seen from both of its ends.
    return float(scores[labels[:, None] == alive].sum() / 2), scores


def _settled(period: Period, carried: np.ndarray, proposed: np.ndarray) -> np.ndarray:
    """Let the nodes move whose links plainly call for it."""
    if not len(alive := period.alive(carried)):
        return proposed
    labels = np.where(np.isin(carried, alive), carried, -1)
    # After many have moved, the old members' profiles would lead the rest astray.
    if far_better(period, fresh := np.where(np.isin(proposed, alive), proposed, labels), labels):
        labels = fresh
    states = np.r_[alive, -1]
    for side, nodes in [*enumerate(period.nodes)] * 2:
        fit = period.fit(labels, side, alive)
        prior = _LAST * (carried[nodes, None] == states) + _PROPOSED * (
            proposed[nodes, None] == states
        )
        prior += _ANY * np.r_[fit.sizes, 0.01]
        best = (np.log(prior) + np.pad(fit.scores, ((0, 0), (0, 1)))).argmax(axis=1)
        labels[nodes] = np.where(period.pinned[nodes] >= 0, period.pinned[nodes], states[best])
    return labels if len(period.alive(labels)) else proposed
