"""Which model a network calls for: sets, or profiles and with which part as the items."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.blocks import Block, Chain, one_hot
from wsbmf_core.method.refined.embedding import cluster, directions
from wsbmf_core.method.refined.profiles import gain_per_link

# Where the set model holds, the spread is below 1. Few links can exceed that by luck.
_TOO_SPREAD = 1.1
_LUCK = 6.0
# A few odd nodes do not make a model wrong.
_MOST_FOR_ONE = 10.0
_CLEARLY_NEARER = 4.0
_TRIAL_ROUNDS = 5
_EVEN_ENOUGH = 0.25


def needs_profiles(chain: Chain, labels: np.ndarray) -> bool:
    """Whether the nodes of a community differ in their links by more than the set model allows."""
    if len(chain.parts) > 2 or labels.max() == 0:
        return False
    spread = max(_spread(chain, sides[0], labels) for sides in chain.sides)
    return spread > _TOO_SPREAD + _LUCK / np.sqrt(chain.n_links)


def item_part(chain: Chain, embedding: np.ndarray, k: int) -> int:
    """The part whose links a trial fit foretells better, and whose degrees are more even.

    Documents, samples and people have about as many links each; words and species do not.
    """

    def merit(p: int) -> float:
        degrees = chain.degrees[chain.parts[p]]
        start = cluster(directions(embedding, k + 1), chain.parts[p], k, np.random.default_rng(0))
        gain = gain_per_link(chain, p, start, k, _TRIAL_ROUNDS)
        return gain / (_EVEN_ENOUGH + degrees.std() / degrees.mean())

    return max((0, 1), key=merit)


def _spread(chain: Chain, side: Block, labels: np.ndarray) -> float:
    """Pearson's χ² for each degree of freedom, of the rows' links into each community.

    A row is measured against its community, its two best together, or none, whichever is nearest.
    """
    k, own, d = labels.max() + 1, labels[chain.parts[side.p]], side.row_sums[:, None]
    counts = (side.links @ one_hot(labels[chain.parts[side.q]], k)).toarray()
    overall = counts.sum(axis=0) + np.float32(0.5)
    overall /= overall.sum()
    single = np.ones(len(own), dtype=bool)
    # Overlapping rows blur what is usual for a community, so later rounds leave them out of it.
    for _ in range(3):
        usual = one_hot(own[single], k).T @ counts[single] + np.float32(0.5)
        usual /= usual.sum(axis=1, keepdims=True)
        second = (counts - d * usual[own]).argmax(axis=1)
        options = usual[own], (usual[own] + usual[second]) / 2, overall
        misfits = np.array([(np.square(counts - d * p) / p).sum(axis=1) for p in options])
        single = misfits.min(axis=0) + _CLEARLY_NEARER * d[:, 0] >= misfits[0]
    misfit = chain.sharpness * misfits.min(axis=0) / (k - 1)
    return float(np.minimum(misfit, _MOST_FOR_ONE * d[:, 0]).sum() / side.total)
