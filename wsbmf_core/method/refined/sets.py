"""From one community for each node to a set of them: none, one and several compete in the fit."""

from __future__ import annotations

from copy import copy

import numpy as np

from wsbmf_core.method.refined.partition import Partition
from wsbmf_core.method.refined.posterior import Cover, SetPosterior
from wsbmf_core.method.refined.set_prior import update

_ROUNDS, _SETTLED = 6, 0.01


def find_sets(partition: Partition) -> Cover:
    """Go on with EM from `partition`, now over sets, and decide each node's."""
    # A partition is remembered for later fits, so its model must stay as it is.
    model = copy(partition.model)
    scores = [partition.totals[side.nodes] for side in model.sides.both]
    larger = model.larger_sets(model.k)
    sets = {s: SetPosterior.of_scores(scores[s], larger) for s in model.scored_sides}
    bias = {s: _bias(partition, model.sides.both[s].nodes, sets[s]) for s in sets}
    for _ in range(_ROUNDS):
        moved = 0.0
        for s in sets:
            model.fit_sets(s, sets)
            moved = max(moved, update(sets[s], model.set_scores(s, sets[s]) + bias[s], model))
        if moved < _SETTLED:
            break
    items, features = (model.cover(s, scores[s], sets) for s in (0, 1))
    return Cover(
        np.concatenate([items.membership, features.membership]),
        np.concatenate([items.strength, features.strength]),
        np.concatenate([items.certainty, features.certainty]),
    )


def _bias(partition: Partition, nodes: slice, sets: SetPosterior) -> np.ndarray | np.float32:
    """Sets × nodes: what steering adds, which is the mean over a set's communities."""
    if partition.bias is None:
        return np.float32(0)
    return sets.mixes @ sets.of_candidates(partition.bias[nodes])
