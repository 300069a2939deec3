"""Whether a network needs a profile for each community, or only rates between them."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.profiles import Profiles
from wsbmf_core.method.refined.rates import Rates
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.chain import one_hot

Model = Rates | Profiles

# Where rates are enough, the spread is below 1. Few links can exceed that by luck.
_TOO_SPREAD, _LUCK = 1.1, 6.0
# A few odd nodes do not make a model wrong.
_MOST_FOR_ONE = 10.0
_CLEARLY_NEARER = 4.0
# Rates starts from one community for each feature, and invents some if many are far from any.
_FAR, _MANY = 4.0, 0.4


def chosen_model(sides: Sides, labels: np.ndarray) -> type[Model]:
    """Profiles, if the nodes of these groups differ in where their links go beyond chance."""
    if labels.max() == 0:
        return Rates
    spread = max(_spread(sides, s, labels) for s in (0, 1))
    # How much weights scatter is only estimated, so with them it is Rates that must prove itself.
    luck = _LUCK / np.sqrt(sides.chain.n_links) * (-1 if sides.chain.weighted else 1)
    return Profiles if spread > _TOO_SPREAD + luck else Rates


def _spread(sides: Sides, s: int, labels: np.ndarray) -> float:
    """Pearson's χ² for each degree of freedom, of one side's links into each group.

    A node is measured against its group, its two best together, or none, whichever is nearest.
    """
    side, k = sides.both[s], labels.max() + 1
    own, d = labels[side.nodes], side.degrees[:, None]
    partners = one_hot(labels[sides.both[1 - s].nodes], k).toarray()
    counts, active = side.links @ partners, partners * sides.activities[1 - s]
    visible = (side.seen(active) + 1e-9) / (active.sum(axis=0) + 1e-9)

    def misfit(usual: np.ndarray) -> np.ndarray:
        usual = usual * visible + np.float32(1e-9)
        usual /= usual @ np.ones((k, 1), np.float32)
        return np.einsum("ij,ij->i", counts, counts / usual) - d[:, 0] ** 2

    single, nowhere = np.ones(len(own), dtype=bool), misfit(counts.sum(axis=0)[None] + 0.5)
    # Overlapping nodes blur what is usual for a group, so later rounds leave them out of it.
    for _ in range(3):
        usual = one_hot(own[single], k).T @ counts[single] + np.float32(0.5)
        usual /= usual.sum(axis=1, keepdims=True)
        first = usual.take(own, axis=0)
        second = usual.take((counts - d * first).argmax(axis=1), axis=0)
        alone = misfit(first)
        least = np.minimum(np.minimum(alone, misfit(first + second)), nowhere)
        single = sides.chain.sharpness * (alone - least) <= _CLEARLY_NEARER * d[:, 0]
    if s == 1 and np.mean(alone * sides.chain.sharpness > _FAR * (k - 1) * d[:, 0]) > _MANY:
        return np.inf
    least *= sides.chain.sharpness / (k - 1)
    return float(np.minimum(least, _MOST_FOR_ONE * d[:, 0]).sum() / d.sum())
