"""Learn where the nodes of the open communities belong, or that another split is meant."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wsbmf_core.method.refined.mixture import MultinomialMixture
from wsbmf_core.method.refined.partition import Partition, polish
from wsbmf_core.method.refined.starts import Starts
from wsbmf_core.method.steering.bounds import Bounds
from wsbmf_core.method.steering.em import SteeredEM
from wsbmf_core.method.steering.known import Known
from wsbmf_core.method.steering.plan import Plan, blind
from wsbmf_core.method.steering.points import factors_of, sides_of
from wsbmf_core.method.steering.unsteered import Unsteered
from wsbmf_core.method.structure.components import Components

# With this share of the examples in another's community, the user may mean an unrelated split.
_ANOTHER_SPLIT = 0.25
# That split is taken if, after so many rounds without any help, this share of the nodes stays and
# at most this share of the examples is misplaced; and if it agrees less than this with the old one.
_FREE_ROUNDS, _STAYING, _MISPLACED, _UNLIKE = 4, 0.85, 0.2, 0.8
# It also needs this much evidence for each item. A split of mere noise can have a little.
_LEAST_NATS = 0.5


@dataclass(frozen=True, eq=False)
class Lesson:
    """`partition` has the nodes and the columns of `bounds`, and follows `plan`."""

    plan: Plan
    bounds: Bounds
    partition: Partition


def learned(
    plan: Plan, known: Known, unsteered: Unsteered, components: Components
) -> Lesson | None:
    """None if the answers are all exceptions, or only merge whole communities."""
    examples = plan.examples[plan.examples.nodes < components.whole.n_nodes]
    turning = plan.surprises >= _ANOTHER_SPLIT and len(np.unique(examples.columns)) > 1
    turning = turning and plan.has_many_examples and bool(blind(plan).open)
    if not (plan.open or turning):
        return None
    sides = sides_of(components, int(components.whole.odd[examples.nodes].mean() > 0.5))
    factors = factors_of(components)[sides.order]
    if turning:
        other = blind(plan)
        bounds = Bounds.of(other, known, unsteered, sides)
        partition = SteeredEM(MultinomialMixture, other, bounds, factors, None).fit()
        if _stands_alone(partition, bounds):
            return Lesson(other, bounds, partition)
    if not plan.open:
        return None
    bounds, strength = Bounds.of(plan, known, unsteered, sides), unsteered.strength[sides.order]
    form = Starts.of(components[0]).model
    return Lesson(plan, bounds, SteeredEM(form, plan, bounds, factors, strength).fit())


def _stands_alone(turned: Partition, bounds: Bounds) -> bool:
    """Whether the links hold up this split unaided, with the examples in their places."""
    sides, examples = bounds.sides, bounds.examples
    free = polish(MultinomialMixture(sides, turned.model.k), turned.labels, _FREE_ROUNDS)
    items = np.flatnonzero(turned.labels[sides.both[0].nodes] < bounds.taught)
    staying = np.mean(free.labels[items] == turned.labels[items])
    misplaced = np.mean(free.labels[examples.nodes] != examples.columns)
    old, new = np.unique(bounds.community[items], return_inverse=True)[1], turned.labels[items]
    table = np.zeros((old.max() + 1, new.max() + 1))
    np.add.at(table, (old, new), 1)
    alike = max(table.max(axis=0).sum(), table.max(axis=1).sum()) / len(items)
    return bool(
        staying >= _STAYING
        and misplaced <= _MISPLACED
        and alike < _UNLIKE
        and free.evidence.nats > _LEAST_NATS * len(items)
    )
