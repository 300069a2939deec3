"""Learn where the nodes of the open communities belong: EM with the forecast in its scores."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import believed
from wsbmf_core.method.refined.partition import Partition, polish, step_towards
from wsbmf_core.method.refined.profiles import Profiles
from wsbmf_core.method.refined.rates import Rates
from wsbmf_core.method.refined.starts import Starts
from wsbmf_core.method.steering.bounds import Bounds
from wsbmf_core.method.steering.forecast import Forecast, spread
from wsbmf_core.method.steering.known import Known
from wsbmf_core.method.steering.plan import Plan, blind
from wsbmf_core.method.steering.points import factors_of, points_of, sides_of
from wsbmf_core.method.steering.unsteered import Unsteered
from wsbmf_core.method.structure.chain import one_hot
from wsbmf_core.method.structure.pieces import Pieces

_ROUNDS = {Profiles: 4, Rates: 10}
# The weight of the forecast, as a share of the spread of the model's own scores. Rates is chosen
# where it describes the links well, so it needs less help.
_LEAN = {Profiles: 0.6, Rates: 0.1}
# The weight of the forecast in the first belief, and under Rates, of a node's unsteered community.
_FIRST_LEAN, _FIRST_HOLD = 3.0, 5.0
# Corrections that do not foretell one another are no guide to other nodes. Below this skill of the
# forecast, a node is held in its community: with this many spreads at a skill of 0.
_SKILL, _HOLD = 0.7, 10.0
# The log-odds by which a node's steered community leads, where the links favour another.
_MARGIN = 0.5
# With this share of the examples in another's community, the user may mean an unrelated split.
_ANOTHER_SPLIT = 0.25
# That split is taken if, after so many rounds without any help, this share of the nodes stays and
# at most this share of the examples is misplaced; and if it agrees less than this with the old one.
_FREE_ROUNDS, _STAYING, _MISPLACED, _UNLIKE = 4, 0.85, 0.2, 0.8


@dataclass(frozen=True, eq=False)
class Lesson:
    """`partition` has the nodes and the columns of `bounds`, and follows `plan`."""

    plan: Plan
    bounds: Bounds
    partition: Partition


def learned(plan: Plan, known: Known, unsteered: Unsteered, pieces: Pieces) -> Lesson | None:
    """None if the answers are all exceptions, or only merge whole communities."""
    examples = plan.examples[plan.examples.nodes < pieces.whole.n_nodes]
    turning = plan.surprises >= _ANOTHER_SPLIT and len(np.unique(examples.columns)) > 1
    if not (plan.open or turning):
        return None
    sides = sides_of(pieces, int(pieces.whole.odd[examples.nodes].mean() > 0.5))
    factors = factors_of(pieces)[sides.order]
    if turning:
        other = blind(plan)
        bounds = Bounds.of(other, known, unsteered, sides)
        within = partial(_within_communities, bounds.community)
        partition = _fitted(
            Profiles, other, bounds, lambda n: points_of(within(factors[n], n)), within
        )
        if _stands_alone(partition, bounds):
            return Lesson(other, bounds, partition)
    if not plan.open:
        return None
    bounds, strength = Bounds.of(plan, known, unsteered, sides), unsteered.strength[sides.order]
    model = Starts.of(pieces[0]).model
    partition = _fitted(model, plan, bounds, lambda n: points_of(factors[n], strength[n]), None)
    return Lesson(plan, bounds, partition)


def _fitted(
    form: type[Model],
    plan: Plan,
    bounds: Bounds,
    points: Callable[[slice], np.ndarray],
    hear: Callable[[np.ndarray, slice], np.ndarray] | None,
) -> Partition:
    sides, m, k = bounds.sides.both, bounds.taught, len(bounds.columns)
    model = form(bounds.sides, k)
    nodes = bounds.examples.nodes
    taught = [
        s for s in (0, 1) if ((sides[s].nodes.start <= nodes) & (nodes < sides[s].nodes.stop)).any()
    ]
    span = slice(sides[taught[0]].nodes.start, sides[taught[-1]].nodes.stop)
    forecast = Forecast(np.vstack([points(sides[s].nodes) for s in taught]), span, bounds, plan)
    inside = (bounds.barred[:, :m] == 0).any(axis=1)
    own = (bounds.start[:, None] == np.arange(k)).astype(np.float32)
    first = _FIRST_LEAN * forecast.first() + bounds.barred
    if form is Rates:
        split = np.isin(bounds.community, [*plan.homes.values()])
        first += _FIRST_HOLD * own * ~split[:, None]
        belief = np.eye(k, dtype=np.float32)[first.argmax(axis=1)]
        if taught == [0]:
            n1 = sides[1].nodes
            guess = (Profiles(bounds.sides, k).scores(1, belief) + bounds.barred[n1]).argmax(axis=1)
            belief[n1] = np.where(split[n1, None], np.eye(k)[guess], belief[n1])
    else:
        belief = believed(first)[0]
    scores, leaning, alone = (np.zeros_like(belief) for _ in range(3))
    loose = bounds.loose.sum(axis=1)[:, None]
    keep = 0.0 if hear or plan.sample else _HOLD * max(1 - forecast.skill / _SKILL, 0)
    for left in range(_ROUNDS[form], 0, -1):
        ahead = forecast.after(belief)
        for s in model.scored if left > 1 else (0, 1):
            n = sides[s].nodes
            scores[n] = model.scores(s, belief)
            heard = hear(scores[n], n) if hear and s in taught else scores[n]
            lean = _LEAN[form] * spread(heard[inside[n], :m])
            alone[n] = (
                heard
                + lean * (ahead[n] + keep * own[n])
                + bounds.barred[n]
                + bounds.answers[n] @ belief
            )
            total = (1 - loose[n]) * alone[n] + bounds.loose[n] @ (bounds.loose.T @ alone)
            leaning[n] = total - scores[n]
            step_towards(belief[n], total, 1.0)
    labels = (scores + leaning).argmax(axis=1)[:, None]
    excess = np.maximum(scores - np.take_along_axis(scores, labels, axis=1), 0)
    leaning = np.where(np.arange(k) == labels, 0, bounds.barred - excess - _MARGIN).astype(
        np.float32
    )
    return Partition(model, scores, *model.evidence(belief), leaning)


def _within_communities(community: np.ndarray, values: np.ndarray, nodes: slice) -> np.ndarray:
    """The `values` of `nodes`, less the mean of each node's community."""
    members = one_hot(community[nodes] + 1, community.max() + 2)
    means = members.T @ values / np.maximum(members.sum(axis=0), 1)[:, None]
    return values - members @ means


def _stands_alone(turned: Partition, bounds: Bounds) -> bool:
    """Whether the links hold up this split unaided, with the examples in their places."""
    sides, examples = bounds.sides, bounds.examples
    free = polish(Profiles(sides, turned.model.k), turned.labels, _FREE_ROUNDS)
    items = np.flatnonzero(turned.labels[sides.both[0].nodes] < bounds.taught)
    staying = np.mean(free.labels[items] == turned.labels[items])
    misplaced = np.mean(free.labels[examples.nodes] != examples.columns)
    old, new = np.unique(bounds.community[items], return_inverse=True)[1], turned.labels[items]
    table = np.zeros((old.max() + 1, new.max() + 1))
    np.add.at(table, (old, new), 1)
    alike = max(table.max(axis=0).sum(), table.max(axis=1).sum()) / len(items)
    return bool(
        staying >= _STAYING and misplaced <= _MISPLACED and alike < _UNLIKE and free.evidence > 0
    )
