"""Whether a network has more structure than its degrees alone would give it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

import numpy as np
from scipy import sparse

from wsbmf_core.method.link_scale import is_full
from wsbmf_core.method.structure.chain import Block, Chain
from wsbmf_core.method.structure.modules import coarsen, modularities
from wsbmf_core.method.structure.residuals import link_pattern, weight_pattern
from wsbmf_core.method.structure.shuffle import shuffled_copies
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import CHANCE, WEAK, WELL_SUPPORTED

Statistic = Callable[[Chain, int, np.random.Generator], np.ndarray]
"""Values for so many shuffles, and then one or more for the network itself."""

BEYOND_CHANCE = 2.0
"""The z that about one in thirty networks without communities reaches."""
FAR_BEYOND_CHANCE = 3.5

# Shuffles come in batches of about this many links, and of this many shuffles.
_BATCH_LINKS, _BATCH = 8_000, (3, 24)
# While z is in doubt they go on up to this many, or this many links, but for four batches at least.
_MOST_SHUFFLES, _MOST_LINKS = 120, 150_000
# They stop once z is this far below or above the two bars, divided by the root of their number.
_DOUBT = np.array([3.0, 4.5])
# A small network is searched several times, since a search that misses blurs the comparison.
_MOST_TRIES, _SEARCHED_LINKS, _JITTER = 3, 30_000, 0.35
# Few shuffles can agree by luck, so their spread is taken as at least this share of the usual.
_LEAST_SPREAD = 0.1
# Weights are a second try, with a null model that is only approximate, so their bar is higher.
_WEIGHTS_TRY = 2.0
# The try of a full table also hears a scale's ceiling or floor, so z is divided by this.
_TABLE_TRY = 4.0
# From this share of filled cells on, a table gets the last try, whose z is divided by this.
_DENSE, _DENSE_TRY = 0.2, 2.5
# In a tiny network z overstates the case, so no more than this share of shuffles may do as well.
_MOST_REACHING = 0.025


def verdict(k: int, z: float, borne_out: bool) -> str:
    """Shuffles say whether there is anything to find, and the evidence whether this is it."""
    if k == 1 or z < BEYOND_CHANCE:
        return CHANCE
    return WELL_SUPPORTED if borne_out and z >= FAR_BEYOND_CHANCE else WEAK


def z_against_shuffles(chain: Chain, progress: Progress = no_progress) -> float:
    """By how many standard deviations the network is more structured than its shuffles.

    Modularity has the first try. Heavy links between hubs can hide real modules, so with weights
    the bare links get a second. In a dense table modularity mostly measures how the hubs fill
    up, so the last try looks at what the degrees leave unexplained.

    The shuffles have a seed of their own, so the answer belongs to the network and not to a fit.
    """
    if chain.most_communities < 2:
        return 0.0
    z = _z(chain, _modularities, progress, less=_WEIGHTS_TRY * chain.weighted)
    if z < FAR_BEYOND_CHANCE and chain.weighted:
        if all(is_full(block.links, block.unknown) for block in chain.blocks):
            statistic = _of_tables(chain, [weight_pattern] * len(chain.blocks))
            return max(z, _z(chain, statistic, progress, over=_TABLE_TRY))
        chain = chain.bare()
        z = max(z, _z(chain, _modularities, progress))
    dense = all(b.links.nnz >= _DENSE * np.prod(b.links.shape, dtype=float) for b in chain.blocks)
    if z < FAR_BEYOND_CHANCE and dense:
        statistic = _of_tables(chain, [link_pattern(b.links, b.unknown) for b in chain.blocks])
        z = max(z, _z(chain, statistic, progress, over=_DENSE_TRY))
    return z


def _z(
    chain: Chain, statistic: Statistic, progress: Progress, less: float = 0, over: float = 1
) -> float:
    size = int(np.clip(_BATCH_LINKS // chain.n_links, *_BATCH))
    least = _LEAST_SPREAD / np.sqrt(chain.total) / chain.sharpness
    own = null = np.empty(0)
    batches = max(min(_MOST_SHUFFLES, _MOST_LINKS // chain.n_links) // size, 4)
    for batch in range(batches):
        progress(batch / batches, "Comparing with shuffles")
        found = statistic(chain, size, np.random.default_rng(batch))
        own, null = np.r_[own, found[size:]], np.r_[null, found[:size]]
        spread = max(null.std(ddof=1), least) * np.sqrt(1 + 4 / len(null))
        z = float((own.mean() - null.mean()) / spread) / over - less
        below, above = _DOUBT / np.sqrt(len(null))
        if not BEYOND_CHANCE - below < z < FAR_BEYOND_CHANCE + above:
            break
    return z if np.mean(null >= own.mean()) <= _MOST_REACHING else min(z, 0.0)


def _of_tables(chain: Chain, measures: list[Callable[[sparse.csr_array], float]]) -> Statistic:
    """The statistic that adds up a measure of each block."""
    own = sum(measure(block.cells) for measure, block in zip(measures, chain.blocks, strict=True))

    def statistic(chain: Chain, size: int, rng: np.random.Generator) -> np.ndarray:
        null = np.zeros(size)
        for measure, block in zip(measures, chain.blocks, strict=True):
            (height, width), shuffles = block.cells.shape, _shuffles(chain, block, size, rng)
            for i in range(size):
                null[i] += measure(shuffles[i * height :][:height, i * width : (i + 1) * width])
        return np.r_[null, own]

    return statistic


def _shuffles(chain: Chain, block: Block, size: int, rng: np.random.Generator) -> sparse.csr_array:
    return shuffled_copies(block.cells, block.unknown, size, rng, chain.alternatives[block.p])


def _modularities(chain: Chain, size: int, rng: np.random.Generator) -> np.ndarray:
    """What one quick search finds in `size` shuffles, and then in a few copies of the network."""
    reruns = size // 6 + 1
    tries = int(np.clip(_SEARCHED_LINKS // (size * chain.n_links), 1, _MOST_TRIES))

    def copied(block: Block) -> Block:
        shuffles = _shuffles(chain, block, size, rng)
        cells = sparse.block_diag([shuffles, *[block.cells] * reruns] * tries, format="csr")
        return Block.of(block.p, cells, sparse.csr_array(cells.shape), chain.weighted)

    many, copies = Chain(tuple(map(copied, chain.blocks)), chain.positions), tries * (size + reruns)
    labels = deque(coarsen(many, rng, copies, _JITTER / chain.sharpness), maxlen=1)[0]
    return modularities(many, labels, copies).reshape(tries, -1).max(axis=0)
