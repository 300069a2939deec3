"""The evidence against k for one piece: the k to show, its rivals, and the levels beside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np

from wsbmf_core.method.refined.embedding import RANK
from wsbmf_core.method.refined.rates import Rates
from wsbmf_core.method.refined.starts import Lap, Starts

# A larger k must add this share of the evidence for each step of log k, since on real data the
# evidence creeps on for ever.
_SHARE = 0.28
# With this many first groups for each community, none hides in another.
_FINE = 16
# The bound of Rates overrates the cost of faint communities. Below this evidence for each node,
# more and more of the cost is given back, up to this share. A step of log k keeps this much of it.
_FAINT, _REFUND, _FAINT_PRICE = 0.5, 0.35, 0.3
# Each k on the ladder is this much larger than the last.
_STEP = 1.45
# Two values of k are quite different from this ratio on, and nearly as good within this share.
_APART, _NEARLY = 1.3, 0.02
# A level is where the curve has flattened to this share of its slope at the level before.
_BEND = 0.75


@dataclass(frozen=True, eq=False)
class Curve:
    """The evidence by k from 2. A k in `repeating` left some community without members.

    `enough` is what a step of log k has to add at most, however large the evidence.
    """

    enough: float
    n_nodes: int = 1
    evidence: dict[int, float] = field(default_factory=dict)
    costs: dict[int, float] = field(default_factory=dict)
    repeating: set[int] = field(default_factory=set)
    proven: set[int] = field(default_factory=set)

    def merits(self) -> dict[int, float]:
        """The evidence less the price of k, for those that are in the running."""
        ks = sorted(self.evidence)
        ks = [k for k in ks if k not in self.repeating] or ks[:1]
        most = max([0.0, *self.evidence.values()])
        refund = _REFUND * max(1 - most / (_FAINT * self.n_nodes), 0)
        price = max(min(_SHARE * most, self.enough), _FAINT_PRICE * refund * self.n_nodes)
        return {k: self.evidence[k] + refund * self.costs.get(k, 0) - price * np.log(k) for k in ks}

    def best(self) -> int:
        merits = self.merits()
        return max(merits, key=merits.__getitem__, default=2)

    def rival(self, k: int) -> int | None:
        """A quite different k that is nearly as good."""
        if k not in (merits := self.merits()):
            return None
        bar = merits[k] - _NEARLY * abs(self.evidence[k])
        near = [other for other in merits if _apart(k, other) and merits[other] >= bar]
        return max(near, key=merits.__getitem__, default=None)

    def levels(self, chosen: int) -> tuple[int, ...]:
        """`chosen`, and each k at which the curve's upper hull over log k bends, up to its peak."""
        evidence = {k: e for k, e in self.evidence.items() if k not in self.repeating}
        corners, at, height, steepest = [], 1, 0.0, None
        while ahead := {k: (e - height) / np.log(k / at) for k, e in evidence.items() if k > at}:
            following = max(ahead, key=ahead.__getitem__)
            if ahead[following] <= 0:
                break
            if steepest is None:
                steepest = ahead[following]
            elif ahead[following] < _BEND * steepest:
                corners.append(at)
                steepest = ahead[following]
            at, height = following, evidence[following]
        found = [chosen]
        for k in [*corners, at]:
            if k > 1 and all(_apart(k, other) for other in found):
                found.append(k)
        return tuple(sorted(found))


def search(starts: Starts, seen: Callable[[int, Lap, bool], object]) -> Curve:
    """Fit the values of k around the leader until it stays. `seen` is told which fits lead."""
    sides, fitted = starts.sides, set[int]()
    curve = Curve(starts.model.for_a_link * starts.model.trusted(sides), sides.n_nodes)
    if starts.model is Rates:
        curve.evidence.update(_from_trees(starts, curve))
    while True:
        near = (min(k, sides.chain.most_communities) for k in _near(curve, starts))
        if (k := next((k for k in near if k not in fitted), None)) is None:
            return curve
        lap = starts.race(k)
        fitted.add(k)
        curve.evidence[k], curve.costs[k] = lap.evidence, lap.cost
        curve.repeating.update([k] * (not lap.distinct))
        curve.proven.update([k] * lap.proven)
        seen(k, lap, k == curve.best())


def _from_trees(starts: Starts, curve: Curve) -> dict[int, float]:
    """A tree's evidence is that of Rates with no node in doubt, so it shows where to look."""
    ks = range(2, min(starts.trees[0].size, starts.sides.chain.most_communities) + 1)
    bounds = replace(curve, evidence={k: starts.best_tree(k).evidence[k - 1] for k in ks})
    best = bounds.best()
    shown = {*takewhile(lambda k: k <= _STEP**2 * best, _ladder()), *bounds.levels(best)}
    return {k: evidence for k, evidence in bounds.evidence.items() if k in shown}


def _near(curve: Curve, starts: Starts) -> list[int]:
    """The leader, the rungs ahead of it, and then the values halfway to its neighbours."""
    k = curve.best()
    if starts.is_clear:
        # Merges of coarse groups can join two communities, which the factors would tell apart.
        return [k, k + 1] * (k < RANK and starts.trees[0].size < _FINE * k)
    rungs = (rung for rung in _ladder() if rung > k)
    ahead = [next(rungs)]
    ahead += [next(rungs)] * (ahead[0] < max(k + 2, _APART * k))
    below = max((other for other in curve.evidence if other < k), default=k)
    above = min((other for other in curve.evidence if other > k), default=k)
    halfway = (below + k) // 2, (k + above + 1) // 2
    return [k, *ahead, below, *(n for n in halfway if _apart(n, k, starts.model.finest))]


def _ladder() -> Iterator[int]:
    k = 2
    while True:
        yield k
        k = max(k + 1, int(k * _STEP))


def _apart(a: int, b: int, ratio: float = _APART) -> bool:
    return max(a, b) >= ratio * min(a, b)
