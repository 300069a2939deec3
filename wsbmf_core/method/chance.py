"""Whether a network has more modules than its degrees alone would give it."""

from __future__ import annotations

import hashlib
from collections import deque
from functools import partial

import numpy as np
from scipy import sparse

from wsbmf_core.method.blocks import Block, Chain
from wsbmf_core.method.modules import coarsen, modularities
from wsbmf_core.method.shuffle import shuffled_copies
from wsbmf_core.parallel import Progress, no_progress, run_tasks

BEYOND_CHANCE = 2.0
"""The z that about one in thirty networks without communities reaches."""
FAR_BEYOND_CHANCE = 3.5

# The links that all searches of shuffles may visit together, and one batch of them.
_BUDGET, _BATCH = 60_000, 30_000
_SHUFFLES = (4, 99)
# A small network is searched several times, since a search that misses blurs the comparison.
_MOST_TRIES = 4
# For each so many shuffles, the network itself is searched once.
_RERUNS = 8
# Few shuffles can agree by luck, so their spread is taken as at least this over √links.
_LEAST_SPREAD = 0.1
# With weights there are two tries, and each must clear a higher bar.
_SECOND_TRY = 0.25
_MOST_KNOWN = 1000
_known: dict[bytes, float] = {}


def modularity_z(
    chain: Chain, n_jobs: int | None = None, progress: Progress = no_progress
) -> float:
    """By how many standard deviations the modularity exceeds that of shuffles.

    The shuffles have a seed of their own, so the answer belongs to the network and not to a fit.
    With weights, the bare links get a try too: heavy links between hubs can hide real modules.
    """
    if chain.n_links < 2:
        return 0.0
    # Scripts fit one network again and again, and this is most of the time of a small fit.
    digest = _digest(chain)
    if (z := _known.get(digest)) is None:
        z = _best_z(chain, n_jobs, progress)
        if len(_known) >= _MOST_KNOWN:
            _known.clear()
        _known[digest] = z
    return z


def _digest(chain: Chain) -> bytes:
    digest = hashlib.sha256()
    for cells in (cells for block in chain.blocks for cells in (block.links, block.unknown)):
        for array in (np.array([*cells.shape, cells.nnz]), cells.indptr, cells.indices, cells.data):
            digest.update(array.tobytes())
    return digest.digest()


def _best_z(chain: Chain, n_jobs: int | None, progress: Progress) -> float:
    if chain.weight_variance <= 1e-6:
        return _z(chain, n_jobs, progress)
    bare = tuple(Block(b.p, b.q, b.links.sign(), b.unknown) for b in chain.blocks)
    z = _z(Chain(bare, chain.positions), n_jobs, progress) - _SECOND_TRY
    return z if z >= FAR_BEYOND_CHANCE else max(z, _z(chain, n_jobs, progress) - _SECOND_TRY)


def _z(chain: Chain, n_jobs: int | None, progress: Progress) -> float:
    n = int(np.clip(_BUDGET // (2 * chain.n_links), *_SHUFFLES))
    tries = int(np.clip(_BUDGET // (n * chain.n_links), 1, _MOST_TRIES))
    size, search = max(_BATCH // (tries * chain.n_links), 1), partial(_modularity, chain, tries)
    tasks = [partial(search, max(n // _RERUNS, 1), None)]
    tasks += [partial(search, min(size, n - done), done) for done in range(0, n, size)]
    found = []
    for values in run_tasks(tasks, n_jobs):
        found.append(values)
        progress(len(found) / len(tasks), "Comparing with shuffles")
    null = np.concatenate(found[1:])
    spread = max(null.std(ddof=1), _LEAST_SPREAD * _scale(chain)) * np.sqrt(1 + 4 / n)
    return float((found[0].mean() - null.mean()) / spread)


def _scale(chain: Chain) -> float:
    """About how much modularity varies. On dense networks, that is less."""
    return float((chain.n_links * max(chain.sharpness, 1) ** 2) ** -0.5)


def _modularity(chain: Chain, tries: int, copies: int, shuffle: int | None) -> np.ndarray:
    """What the same quick search finds on shuffles, or with None on the network itself."""
    rng = np.random.default_rng(0 if shuffle is None else 1 + shuffle)

    def copied(block: Block) -> Block:
        if shuffle is None:
            links = sparse.block_diag([block.links] * copies, format="csr")
        else:
            links = shuffled_copies(block.links, block.unknown, copies, rng)
        links = sparse.block_diag([links] * tries, format="csr")
        return Block(block.p, block.q, links, sparse.csr_array(links.shape))

    many = Chain(tuple(map(copied, chain.blocks)), chain.positions)
    labels = deque(coarsen(many, rng, tries * copies), maxlen=1)[0]
    return modularities(many, labels, tries * copies).reshape(tries, copies).max(axis=0)
