"""The one-mode baseline: SBMF on the projection onto one part."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from scipy import sparse

from wsbmf_core.building.doubts import warn_of_doubts
from wsbmf_core.errors import InputError
from wsbmf_core.method.interface import Request
from wsbmf_core.method.matrices import one_mode_matrices
from wsbmf_core.method.published.find import find
from wsbmf_core.model import CommunityModel
from wsbmf_core.network import Network
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities

MAX_PROJECTED_LINKS = 50_000_000


def project(network: Network, positions: np.ndarray) -> sparse.csr_array:
    """Link each two of `positions` that have a neighbour in common."""
    rows = network.adjacency[positions]
    at_most = min(np.square(rows.sum(axis=0), dtype=float).sum(), len(positions) ** 2)
    if at_most > MAX_PROJECTED_LINKS:
        raise InputError(
            f"The projection could have {at_most:,.0f} links, above the limit of "
            f"{MAX_PROJECTED_LINKS:,}. Use WSBMF, which needs no projection."
        )
    upper = sparse.triu(rows @ rows.T > 0, k=1)
    return sparse.csr_array(upper + upper.T, dtype=np.float32)


class ProjectionSBMF(CommunityModel):
    """SBMF on one part's projection: the published method's own steps, with L = 1 everywhere.

    Two nodes are linked if they have a neighbour in common. It takes no constraints. The result
    covers the nodes of `part` only, and is read as that of ``WSBMF`` is: by ``labels_``,
    ``membership_``, ``to_frame`` and so on. It holds no links, so the analyses, ``place``,
    ``predict``, ``score``, ``inside`` and ``plot`` raise InputError.

    Args:
        n_communities: k, or None to choose it by the one-mode partition density.
        part: The part to project onto, by its name or its number from 0.
        n_init: Random starts for each k. None takes fewer for a larger network.
        n_jobs: Workers, as in joblib; -1 is every core.
        random_state: The seed; None draws one.

    >>> B = [[1, 1, 0, 0], [1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 1, 1]]
    >>> ProjectionSBMF(2).fit(B).labels_
    array([0, 0, 0, 1, 1])
    """

    def __init__(
        self,
        n_communities: int | None = None,
        part: int | str = 0,
        *,
        n_init: int | None = None,
        n_jobs: int | None = None,
        random_state: int | None = 0,
    ) -> None:
        super().__init__(n_communities, n_init=n_init, n_jobs=n_jobs, random_state=random_state)
        self.part = part
        self._projected = 0

    @property
    def row_labels_(self) -> np.ndarray:
        """``labels_`` if the first part was projected, and else empty."""
        return self.labels_ if self._projected == 0 else self.labels_[:0]

    @property
    def column_labels_(self) -> np.ndarray:
        """``labels_`` if the second part was projected, and else empty."""
        return self.labels_ if self._projected == 1 else self.labels_[:0]

    def _fit(self, network: Network, constraints: Any) -> Self:
        seed, p = self._check_settings(network), network.part_index(self.part)
        if constraints:
            raise InputError("ProjectionSBMF takes no constraints. Use WSBMF instead.")
        warn_of_doubts(network, False)
        matrices = one_mode_matrices(project(network, np.flatnonzero(network.node_parts == p)))
        request = Request(
            k=self.n_communities,
            largest=most_communities(network),
            seed=seed,
            n_init=self.n_init,
            n_jobs=self.n_jobs,
        )
        found = find(matrices, request, matrices.degrees)
        self._projected = p
        self._result = Result(
            network=Network((network.names[p],), (), (), (network.part_names[p],)),
            method="projection",
            membership=found.membership,
            strength=found.strength,
            selection=found.selection,
            reason=found.reason,
            threshold=found.threshold,
            seed=seed,
        ).numbered_by_size()
        return self
