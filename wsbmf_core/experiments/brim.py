"""BRIM: Barber, "Modularity and community detection in bipartite networks" (2007)."""

from __future__ import annotations

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.trust.most_modular import default_starts, highest_modularity
from wsbmf_core.building.doubts import warn_of_doubts
from wsbmf_core.errors import InputError
from wsbmf_core.method.published import selection
from wsbmf_core.method.published.factorize import normalise_rows
from wsbmf_core.model import CommunityModel
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.network import Network
from wsbmf_core.parallel import run_tasks
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities

_BATCH_CELLS = 500_000
_MAX_ROUNDS = 100
_Found = dict[int, tuple[float, np.ndarray]]
"""By the number of modules allowed, the best modularity and its labels."""


class BRIM(CommunityModel):
    """Maximise Barber's (2007) modularity by letting each side in turn follow the other.

    It takes two parts and no constraints. Every linked node ends in one module, and an unknown
    cell counts as no link. ``selection_`` has the best modularity for each number allowed.

    It is read as ``WSBMF`` is, and has the same analyses. It lacks ``stability``,
    ``suggest_pairs``, ``verdict_``, ``levels_`` and ``community_names_``.

    Args:
        n_communities: The most modules allowed; None searches over it.
        weighted: Maximise Beckett's (2016) weighted modularity. Following alone gets stuck there,
            so modules also merge, and one search serves every number of them.
        n_init: The number of random starts. None takes fewer for a larger network.
        n_jobs: Workers, as in joblib; -1 is every core.
        random_state: The seed; None draws one.

    >>> model = BRIM(2).fit([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    >>> model.labels_, round(model.modularity_, 2)
    (array([0, 0, 1, 0, 0, 1]), 0.32)
    """

    def __init__(
        self,
        n_communities: int | None = None,
        *,
        weighted: bool = False,
        n_init: int | None = None,
        n_jobs: int | None = None,
        random_state: int | None = 0,
    ) -> None:
        super().__init__(n_communities, n_init=n_init, n_jobs=n_jobs, random_state=random_state)
        self.weighted = weighted

    def _fit(self, network: Network, constraints: Any) -> Self:
        seed = self._check_settings(network)
        if constraints or len(network.shape) > 2:
            raise InputError("BRIM takes two parts and no constraints. Use WSBMF instead.")
        warn_of_doubts(network, bool(self.weighted))
        weighted = bool(self.weighted) and network.has_weights
        found = (self._search_weighted if weighted else self._search)(network, seed)
        table = pd.DataFrame({"modularity": {k: found[k][0] for k in sorted(found)}})
        labels = found[_best_k(found)][1]
        self._result = _result(network, labels, table.rename_axis("k"), seed, weighted)
        return self

    def _search(self, network: Network, seed: int) -> _Found:
        n_init = self.n_init or int(np.clip(2e5 // network.n_links, 4, 400))
        search = partial(_best_start, network.links[0].astype(float), seed, n_init)
        found: _Found = {}
        allowed = [self.n_communities or 1]
        while allowed:
            tasks = [partial(search, k) for k in allowed]
            found |= zip(allowed, run_tasks(tasks, self.n_jobs), strict=True)
            more = selection.next_to_try(found, _best_k(found), most_communities(network))
            allowed = [] if self.n_communities else more
        return found

    def _search_weighted(self, network: Network, seed: int) -> _Found:
        rng, n_init = np.random.default_rng(seed), self.n_init or default_starts(network)
        best = highest_modularity(network, rng, n_init, weighted=True, most=self.n_communities)
        return {self.n_communities or len(np.unique(best[1][network.degrees > 0])): best}

    @property
    def modularity_(self) -> float:
        """The modularity of the modules that were found; weighted if the fit was."""
        return float(self.selection_["modularity"].max())


def _best_k(found: _Found) -> int:
    return max(sorted(found), key=lambda k: round(found[k][0], 9))


def _best_start(B: sparse.csr_array, seed: int, n_init: int, k: int) -> tuple[float, np.ndarray]:
    rng = np.random.default_rng([seed, k])
    size = max(_BATCH_CELLS // (k * sum(B.shape)), 1)
    batches = (
        _climb(B, rng.integers(k, size=(B.shape[1], min(size, n_init - done))), k)
        for done in range(0, n_init, size)
    )
    return max(batches, key=lambda batch: batch[0])


def _climb(B: sparse.csr_array, columns: np.ndarray, k: int) -> tuple[float, np.ndarray]:
    """The best modularity and labels reached from `columns`, which is nodes × starts."""
    before = np.full(columns.shape[1], -np.inf)
    for _ in range(_MAX_ROUNDS):
        rows, _ = _follow(B, columns, k)
        columns, modularity = _follow(B.T, rows, k)
        if (modularity <= before + 1e-12).all():
            break
        before = modularity
    best = modularity.argmax()
    return float(modularity[best]), np.r_[rows[:, best], columns[:, best]]


def _follow(B: sparse.sparray, labels: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Each row's best module given the columns' `labels`, and the modularity then."""
    T = np.eye(k)[labels].reshape(len(labels), -1)
    gain = (B @ T - np.outer(B.sum(axis=1), B.sum(axis=0) @ T) / B.nnz).reshape(B.shape[0], -1, k)
    return gain.argmax(axis=2), gain.max(axis=2).sum(axis=0) / B.nnz


def _result(
    network: Network, labels: np.ndarray, table: pd.DataFrame, seed: int, weighted: bool
) -> Result:
    linked = network.degrees > 0
    membership = (labels[:, None] == np.unique(labels[linked])) & linked[:, None]
    links = symmetric_matrix(network.link_weights) if weighted else network.adjacency
    strength = normalise_rows(links @ membership.astype(float))
    reason = f"Modularity is highest with {membership.shape[1]} modules."
    return Result(
        network=network,
        method="brim",
        membership=membership,
        strength=strength,
        selection=table,
        reason=reason,
        weighted=weighted,
        seed=seed,
    ).numbered_by_size()
