"""How firmly each node sits in its communities, and where it goes otherwise."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import match_communities, moved_nodes
from wsbmf_core.memo import Memo
from wsbmf_core.method.pipeline import find_communities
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
    progress(0.0, "Resampling the links")
    n_moved = np.zeros((len(fits), result.network.n_nodes))
    went: dict[int, Counter[str]] = defaultdict(Counter)
    tasks = [partial(_resampled, fits, number) for number in range(n_resamples)]
    for done, (moved, places) in enumerate(run_tasks(tasks, n_jobs), 1):
        n_moved += moved
        for node, place in places.items():
            went[node][place] += 1
        progress(done / n_resamples, f"Resample {done} of {n_resamples}")
    kept = (n_resamples - n_moved) / n_resamples
    otherwise = np.full(result.network.n_nodes, "", dtype=object)
    otherwise[[*went]] = [places.most_common(1)[0][0] for places in went.values()]
    means = sorted((fit.k, float(own.mean())) for fit, own in zip(fits, kept, strict=True))
    return Stability(kept[0], otherwise.astype(str), n_resamples, dict(means) if ks else {})


def _resampled(fits: list[Result], number: int) -> tuple[np.ndarray, dict[int, str]]:
    """For one resample: which nodes move in each fit, and where those of the first fit go."""
    first = fits[0]
    rng = np.random.default_rng([first.seed, number])

    def thinned(links: sparse.csr_array) -> sparse.csr_array:
        kept = links.copy()
        kept.data *= rng.random(links.nnz) < KEPT_SHARE
        kept.eliminate_zeros()
        return kept

    weights = tuple(map(thinned, first.network.link_weights))
    network = replace(first.network, weights=weights, threshold=0)
    seed, memo = int(rng.integers(2**31)), Memo()
    refits = [
        find_communities(
            network,
            replace(fit.settings, k=None if fit.k_changes else fit.k, seed=seed),
            fit.pairs,
            fit.pins,
            k_of_links=fit.k_of_links,
            n_jobs=1,
            memo=memo,
            judge=False,
        ).membership
        for fit in fits
    ]
    moved = np.array([*map(moved_nodes, (fit.membership for fit in fits), refits)])
    return moved, _places(first, refits[0], np.flatnonzero(moved[0]))


def _places(result: Result, refit: np.ndarray, nodes: np.ndarray) -> dict[int, str]:
    """The communities that these nodes have in `refit`, by the numbers of `result`."""
    # The last name is that of every community which continues none.
    columns = match_communities(result.membership, refit) % (result.k + 1)
    names = [*map(str, result.numbers), NEW]
    return {
        node: ";".join(names[c] for c in sorted(set(columns[refit[node]].tolist()))) or NONE
        for node in nodes.tolist()
    }
