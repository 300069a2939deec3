"""How firmly each node sits in its communities."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import moved_nodes
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.parallel import Progress, no_progress, run_tasks
from wsbmf_core.result import Result

KEPT_SHARE = 0.8
"""The chance that a link is in a resample."""


def node_stability(
    result: Result,
    n_resamples: int = 20,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> np.ndarray:
    """The share of refits in which a node has exactly the communities that it has in `result`.

    Each refit has the same method, k and constraints, its own seed, and a random part of the links.
    """
    tasks = [partial(_kept_communities, result, number) for number in range(n_resamples)]
    kept = np.zeros(result.network.n_nodes)
    progress(0.0, "Resampling the links")
    for done, same in enumerate(run_tasks(tasks, n_jobs), 1):
        kept += same
        progress(done / n_resamples, f"Resample {done} of {n_resamples}")
    return kept / n_resamples


def _kept_communities(result: Result, number: int) -> np.ndarray:
    rng = np.random.default_rng([result.seed, number])

    def thinned(links: sparse.csr_array) -> sparse.csr_array:
        kept = links.copy()
        kept.data *= rng.random(links.nnz) < KEPT_SHARE
        kept.eliminate_zeros()
        return kept

    network = replace(
        result.network, weights=tuple(map(thinned, result.network.link_weights)), threshold=0
    )
    k = None if result.k_changes else result.k
    settings = replace(result.settings, k=k, seed=int(rng.integers(2**31)))
    refit = find_communities(
        network,
        settings,
        result.pairs,
        result.pins,
        k_of_links=result.k_of_links,
        n_jobs=1,
        judge=False,
    )
    return ~moved_nodes(result.membership, refit.membership)
