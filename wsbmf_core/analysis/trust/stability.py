"""How firmly each node sits in its communities, and where it goes otherwise."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import match_communities, moved_nodes
from wsbmf_core.memo import Memo
from wsbmf_core.method.link_scale import is_full
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, run_tasks
from wsbmf_core.pins import pinned_names
from wsbmf_core.result import Result

KEPT_SHARE = 0.8
"""The chance that a link is in a resample."""
NONE, NEW = "none", "new"
_MOST_KS = 10


@dataclass(frozen=True, eq=False)
class Stability:
    """What refits on a part of the links did to a result.

    Attributes:
        kept: For each node, the share of the refits in which it had exactly its communities.
        otherwise: Its commonest other set of communities, such as "0;2". NONE is no community,
            and NEW one that the result does not have. It is "" for a node that never moved.
        by_k: The mean of `kept` for the fits with several k, if those were measured.
    """

    kept: np.ndarray
    otherwise: np.ndarray
    n_resamples: int
    by_k: Mapping[int, float] = field(default_factory=dict)

    def beside_nodes(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table with a row for each node, and the columns `stability` and `otherwise`."""
        return table.assign(stability=self.kept, otherwise=self.otherwise.astype(object))

    def beside_ks(self, selection: pd.DataFrame) -> pd.DataFrame:
        """A table over k, with the column `stability` if that was measured for several."""
        return selection.assign(stability=pd.Series(self.by_k)) if self.by_k else selection


def ks_to_measure(result: Result, selection: pd.DataFrame) -> list[int]:
    """The values of k in `selection` that are nearest to the result's, and that its pins allow."""
    least = max(2, len(pinned_names(result.pins)))
    allowed = [k for k in selection.index.tolist() if k >= least]
    return sorted(sorted(allowed, key=lambda k: abs(np.log(k / result.k)))[:_MOST_KS])


def node_stability(
    result: Result,
    n_resamples: int = 20,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
    ks: Iterable[int] = (),
) -> Stability:
    """Each refit has the same method, k and constraints, its own seed, and some of the links.

    The fit with each of `ks` is measured too, on the same resamples.
    """
    ks, memo, fits = [*ks], Memo(), [result]
    for k in ks:
        progress(0.0, f"Fitting k = {k}")
        if k != result.k:
            inputs = result.network, replace(result.settings, k=k), result.pairs, result.pins
            fits.append(find_communities(*inputs, n_jobs=n_jobs, memo=memo, judge=False))
    found = _measured(fits, partial(_refits, fits), result.seed, n_resamples, n_jobs, progress)
    means = sorted((fit.k, float(own.kept.mean())) for fit, own in zip(fits, found, strict=True))
    return replace(found[0], by_k=dict(means) if ks else {})


def joint_stability(
    results: list[Result],
    refit: Callable[[list[Network], int], list[Result]],
    n_resamples: int,
    n_jobs: int | None,
    progress: Progress,
) -> list[Stability]:
    """The same for results that were fitted together, as `refit` fits networks with a seed."""

    def refits(rng: np.random.Generator) -> list[Result]:
        networks = [_thinned(result.network, rng) for result in results]
        return refit(networks, int(rng.integers(2**31)))

    return _measured(results, refits, results[0].seed, n_resamples, n_jobs, progress)


def _measured(
    fits: list[Result],
    refits: Callable[[np.random.Generator], list[Result]],
    seed: int,
    n_resamples: int,
    n_jobs: int | None,
    progress: Progress,
) -> list[Stability]:
    """`refits` draws a resample, and gives a result on it for each of `fits`."""
    progress(0.0, "Resampling the links")
    went: list[dict[int, Counter[str]]] = [defaultdict(Counter) for _ in fits]
    tasks = [partial(_moves, fits, refits, [seed, number]) for number in range(n_resamples)]
    for done, moves in enumerate(run_tasks(tasks, n_jobs), 1):
        for tally, places in zip(went, moves, strict=True):
            for node, place in places.items():
                tally[node][place] += 1
        progress(done / n_resamples, f"Resample {done} of {n_resamples}")
    found = []
    for fit, tally in zip(fits, went, strict=True):
        kept, otherwise = np.ones(fit.network.n_nodes), np.full(fit.network.n_nodes, "", object)
        for node, counts in tally.items():
            kept[node] = (n_resamples - counts.total()) / n_resamples
            otherwise[node] = counts.most_common(1)[0][0]
        found.append(Stability(kept, otherwise.astype(str), n_resamples))
    return found


def _moves(
    fits: list[Result], refits: Callable[[np.random.Generator], list[Result]], seed: list[int]
) -> list[dict[int, str]]:
    again = refits(np.random.default_rng(seed))
    return [_places(fit, refit.membership) for fit, refit in zip(fits, again, strict=True)]


def _refits(fits: list[Result], rng: np.random.Generator) -> list[Result]:
    """Fits of one network, again on one resample of it."""
    network = _thinned(fits[0].network, rng)
    seed, memo = int(rng.integers(2**31)), Memo()
    return [
        find_communities(
            network,
            replace(fit.settings, k=None if fit.k_changes else fit.k, seed=seed),
            fit.pairs,
            fit.pins,
            k_of_links=fit.k_of_links,
            n_jobs=1,
            memo=memo,
            judge=False,
        )
        for fit in fits
    ]


def _thinned(network: Network, rng: np.random.Generator) -> Network:
    """With some of the links, and never none.

    In a full table of weights a hole would be the plainest feature. So there a link that is left
    out stays, with the weight that its two nodes' means expect, which tells nothing.
    """
    weights = []
    for block, unknown in zip(network.link_weights, network.unknown, strict=True):
        is_kept = rng.random(block.nnz) < KEPT_SHARE
        instead = _expected(block) if network.has_weights and is_full(block, unknown) else 0
        kept = block.copy()
        kept.data = np.where(is_kept | ~is_kept.any(), block.data, instead)
        kept.eliminate_zeros()
        weights.append(kept)
    return replace(network, weights=tuple(weights), threshold=0)


def _expected(block: sparse.csr_array) -> np.ndarray:
    """For each link, its row's mean weight times its column's, over the mean of all."""
    cells = block.tocoo()
    weights = pd.Series(cells.data)
    rows, columns = (weights.groupby(ends).transform("mean") for ends in cells.coords)
    return (rows * columns / weights.mean()).to_numpy()


def _places(result: Result, refit: np.ndarray) -> dict[int, str]:
    """The communities that each node which moved has in `refit`, by the numbers of `result`."""
    nodes = np.flatnonzero(moved_nodes(result.membership, refit))
    # The last name is that of every community which continues none.
    columns = match_communities(result.membership, refit) % (result.k + 1)
    names = [*map(str, result.numbers), NEW]
    return {
        node: ";".join(names[c] for c in sorted(set(columns[refit[node]].tolist()))) or NONE
        for node in nodes.tolist()
    }
