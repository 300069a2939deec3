"""BRIM: Barber, "Modularity and community detection in bipartite networks" (2007)."""

from __future__ import annotations

from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.building.inputs import as_network
from wsbmf_core.errors import InputError
from wsbmf_core.method import selection
from wsbmf_core.method.factorize import normalise_rows
from wsbmf_core.model import CommunityModel
from wsbmf_core.network import Network
from wsbmf_core.parallel import run_tasks
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities

_BATCH_CELLS = 500_000
_MAX_ROUNDS = 100


class BRIM(CommunityModel):
    """Maximise Barber's modularity by letting each side in turn follow the other.

    Every linked node ends in one module, and an unknown cell counts as no link. `n_communities`
    is the most modules allowed; None searches over it. ``selection_`` has the best modularity
    for each number allowed.

    >>> BRIM().fit([[1, 1, 0], [1, 1, 0], [0, 0, 1]]).labels_
    array([0, 0, 1, 0, 0, 1])
    """

    def fit(self, network: Any, constraints: None = None) -> Self:
        network = as_network(network)
        seed = self._check_settings(network)
        if constraints or len(network.shape) > 2:
            raise InputError("BRIM takes two parts and no constraints. Use WSBMF instead.")
        n_init = self.n_init or int(np.clip(2e5 // network.n_links, 4, 400))
        search = partial(_best_start, network.links[0].astype(float), seed, n_init)

        found: dict[int, tuple[float, np.ndarray]] = {}
        allowed = [self.n_communities or 1]
        while allowed:
            tasks = [partial(search, k) for k in allowed]
            found |= zip(allowed, run_tasks(tasks, self.n_jobs), strict=True)
            best = max(sorted(found), key=lambda k: round(found[k][0], 9))
            more = selection.next_to_try(found, best, most_communities(network))
            allowed = [] if self.n_communities else more

        table = pd.DataFrame({"modularity": {k: found[k][0] for k in sorted(found)}})
        self._result = _result(network, found[best][1], table.rename_axis("k"), seed)
        return self

    @property
    def modularity_(self) -> float:
        return float(self.selection_["modularity"].max())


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


def _result(network: Network, labels: np.ndarray, table: pd.DataFrame, seed: int) -> Result:
    linked = network.degrees > 0
    membership = (labels[:, None] == np.unique(labels[linked])) & linked[:, None]
    strength = normalise_rows(network.adjacency @ membership.astype(float))
    reason = f"Modularity is highest with {membership.shape[1]} modules."
    return Result(
        network=network,
        method="brim",
        membership=membership,
        strength=strength,
        selection=table,
        reason=reason,
        seed=seed,
    ).numbered_by_size()
