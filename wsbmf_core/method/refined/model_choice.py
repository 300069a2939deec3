"""Whether a network needs a profile for each community, or only rates between them."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.base import Model
from wsbmf_core.method.refined.block_model import BlockModel
from wsbmf_core.method.refined.mixture import MultinomialMixture
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.chain import one_hot

MODELS: dict[str, type[Model]] = {form.name: form for form in (BlockModel, MultinomialMixture)}

# Where the block model is enough, the spread is below 1. Few links can exceed that by luck.
_TOO_SPREAD, _LUCK = 1.1, 6.0
# A few odd nodes do not make a model wrong.
_MOST_FOR_ONE = 10.0
_CLEARLY_NEARER = 4.0
# With fewer links than this, the blocks' own variances are too unsure to go by.
_FEW_LINKS = 500
# With weights, a block needs about this many links to show a variance other than the network's.
_PSEUDOCOUNT = 50.0
# The block model has one community for each feature, and invents some if many are far from any.
_FAR, _MANY = 4.0, 0.4


def chosen_model(sides: Sides, labels: np.ndarray) -> type[Model]:
    """The mixture, if the nodes of these groups differ in where their links go beyond chance."""
    if labels.max() == 0:
        return BlockModel
    spread = max(_spread(sides, s, labels) for s in (0, 1))
    # How much weights scatter is only estimated, so with them the block model must prove itself.
    luck = _LUCK / np.sqrt(sides.chain.n_links) * (-1 if sides.chain.weighted else 1)
    return MultinomialMixture if spread > _TOO_SPREAD + luck else BlockModel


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
    precision = 1 / _dispersion(sides, s, own, partners)[own]
    # Overlapping nodes blur what is usual for a group, so later rounds leave them out of it.
    for _ in range(3):
        usual = one_hot(own[single], k).T @ counts[single] + np.float32(0.5)
        usual /= usual.sum(axis=1, keepdims=True)
        first = usual.take(own, axis=0)
        second = usual.take((counts - d * first).argmax(axis=1), axis=0)
        alone = misfit(first)
        least = np.minimum(np.minimum(alone, misfit(first + second)), nowhere)
        single = precision * (alone - least) <= _CLEARLY_NEARER * d[:, 0]
    if s == 1 and np.mean(alone * precision > _FAR * (k - 1) * d[:, 0]) > _MANY:
        return np.inf
    least *= precision / (k - 1)
    return float(np.minimum(least, _MOST_FOR_ONE * d[:, 0]).sum() / d.sum())


def _dispersion(sides: Sides, s: int, own: np.ndarray, partners: np.ndarray) -> np.ndarray:
    """For each group, the χ² for each degree of freedom that chance alone gives its nodes.

    The network's sharpness is that of its fullest blocks. Links into the emptier ones scatter more.
    """
    side, k = sides.both[s], partners.shape[1]
    members, activity = one_hot(own, k).T, sides.activities[s]
    active = partners * sides.activities[1 - s]
    links, squares = members @ side.links @ partners, members @ side.links.power(2) @ partners
    lift = links / ((members @ activity) * active.sum(axis=0) + 1e-9)
    explained = np.square(lift) * (members @ np.square(activity)) * np.square(active).sum(axis=0)
    usual = 1 / sides.chain.sharpness
    # One heavy link inflates the variance of a block that has few, so weights need more to go by.
    prior = (_PSEUDOCOUNT * usual, _PSEUDOCOUNT) if sides.chain.weighted else (1, 1)
    variance = np.maximum(squares - explained + prior[0], 0) / (links + prior[1])
    shares = links / (links.sum(axis=1, keepdims=True) + 1e-9)
    local = (variance * (1 - shares)).sum(axis=1) / (k - 1)
    trust = sides.chain.n_links / (sides.chain.n_links + _FEW_LINKS)
    return usual + trust * np.maximum(local - usual, 0)
