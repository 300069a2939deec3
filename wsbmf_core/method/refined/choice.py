"""The score against k for one component: the k to show, its rivals, and the levels beside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np

from wsbmf_core.method.refined.base import Evidence
from wsbmf_core.method.refined.embedding import RANK
from wsbmf_core.method.refined.starts import ShortRun, Starts
from wsbmf_core.method.structure.components import Component
from wsbmf_core.method.structure.tree import effective_k

Seen = Callable[[int, ShortRun, bool], object]
"""Is told each k that is tried, its fit, and whether that now leads."""

# A larger k must add this share of the evidence for each step of log k, since on real data the
# evidence creeps on for ever.
_SHARE = 0.28
# With this many first groups for each community, none hides in another.
_FINE = 16
# The variational bound overrates the cost of faint communities, and would find too few. Below this
# evidence of the trees for each node, more and more of the cost is given back, up to this share.
_FAINT, _REFUND = 0.5, 0.35
# Each k on the ladder is this much larger than the last.
_STEP = 1.45
# Two values of k are quite different from this ratio on.
_APART = 1.3
NEARLY = 0.02
"""Two fits are nearly as good if they are within this share of the evidence."""
# A level is where the curve has flattened to this share of its slope at the level before.
_BEND = 0.75


@dataclass(frozen=True, eq=False)
class Curve:
    """What each k from 2 that was tried has come to.

    Attributes:
        most_price: What a step of log k has to add at most, however large the evidence.
        effective: The number of communities, where a small one counts for less; k if left out.
        repeating: The values of k that left some community without members.
        proven: Those whose evidence makes shuffles needless.
    """

    most_price: float
    evidence: dict[int, float] = field(default_factory=dict)
    effective: dict[int, float] = field(default_factory=dict)
    repeating: set[int] = field(default_factory=set)
    proven: set[int] = field(default_factory=set)

    def scores(self) -> dict[int, float]:
        """The evidence less the price of the communities, for each k that is in the running.

        The price goes by log k, in which a small community counts only for its own links.
        """
        ks = sorted(self.evidence)
        ks = [k for k in ks if k not in self.repeating] or ks[:1]
        price = min(_SHARE * max([0.0, *self.evidence.values()]), self.most_price)
        # More communities never cost less, however uneven a fit happens to be.
        steps = np.log(np.maximum.accumulate([self.effective.get(k, k) for k in ks]))
        return {k: self.evidence[k] - price * own for k, own in zip(ks, steps, strict=True)}

    def best(self) -> int:
        scores = self.scores()
        return max(scores, key=scores.__getitem__, default=2)

    def rival(self, k: int) -> int | None:
        """A quite different k that is nearly as good."""
        scores = self.scores()
        if k not in scores:
            return None
        bar = scores[k] - NEARLY * abs(self.evidence[k])
        near = [other for other in scores if apart(k, other) and scores[other] >= bar]
        return max(near, key=scores.__getitem__, default=None)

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
            if k > 1 and all(apart(k, other) for other in found):
                found.append(k)
        return tuple(sorted(found))


def corrected(starts: Starts, evidence: Evidence) -> float:
    """A fit's evidence as it is shown and compared across k: less the cost that is overrated."""
    n = starts.sides.n_nodes
    faintness = max(1 - max(tree.evidence.max() for tree in starts.trees) / (_FAINT * n), 0)
    return float(evidence.nats + _REFUND * faintness * evidence.cost)


def curve_of(component: Component, seen: Seen = lambda *_: None) -> Curve:
    """The search uses no seed, so it serves every fit."""
    if component.chain.most_communities < 2:
        return Curve(0.0)
    return component.memo("curve", None, lambda: _search(Starts.of(component), seen))


def _search(starts: Starts, seen: Seen) -> Curve:
    """Fit the values of k around the leader until it stays."""
    sides, fitted = starts.sides, set[int]()
    curve = Curve(starts.model.price_per_link * starts.model.trusted_links(sides))
    if starts.model.members_alike:
        curve = _from_trees(starts, curve)
    while True:
        near = (min(k, sides.chain.most_communities) for k in _near(curve, starts))
        k = next((k for k in near if k not in fitted), None)
        if k is None:
            return curve
        run = starts.tried(k)
        fitted.add(k)
        curve.evidence[k] = corrected(starts, run.evidence)
        links = np.bincount(run.labels, sides.chain.degrees[sides.order])
        curve.effective[k] = effective_k(links, starts.model.small)
        if not run.distinct:
            curve.repeating.add(k)
        if run.evidence.proven:
            curve.proven.add(k)
        seen(k, run, k == curve.best())


def _from_trees(starts: Starts, curve: Curve) -> Curve:
    """A tree's evidence is the block model's with no node in doubt, so it shows where to look."""
    ks = range(2, min(starts.trees[0].size, starts.sides.chain.most_communities) + 1)
    trees = {k: starts.best_tree(k) for k in ks}
    bounds = replace(
        curve,
        evidence={k: tree.evidence[k - 1] for k, tree in trees.items()},
        effective={k: tree.effective_k[k - 1] for k, tree in trees.items()},
    )
    best = bounds.best()
    shown = {*takewhile(lambda k: k <= _STEP**2 * best, _ladder()), *bounds.levels(best)}
    return replace(bounds, evidence={k: e for k, e in bounds.evidence.items() if k in shown})


def _near(curve: Curve, starts: Starts) -> list[int]:
    """The leader, the rungs ahead of it, and then the values halfway to its neighbours."""
    k = curve.best()
    if starts.is_clear:
        # Merges of coarse groups can join two communities, which the factors would tell apart.
        return [k, k + 1] if k < RANK and starts.trees[0].size < _FINE * k else []
    rungs = (rung for rung in _ladder() if rung > k)
    ahead = [next(rungs)]
    if ahead[0] < max(k + 2, _APART * k):
        ahead.append(next(rungs))
    below = max((other for other in curve.evidence if other < k), default=k)
    above = min((other for other in curve.evidence if other > k), default=k)
    halfway = (below + k) // 2, (k + above + 1) // 2
    return [k, *ahead, below, *(n for n in halfway if apart(n, k, starts.model.resolution))]


def _ladder() -> Iterator[int]:
    k = 2
    while True:
        yield k
        k = max(k + 1, int(k * _STEP))


def apart(a: int, b: int, ratio: float = _APART) -> bool:
    """Whether two values of k are quite different."""
    return max(a, b) >= ratio * min(a, b)
