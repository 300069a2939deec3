"""Pieces of a network that no link joins to the rest."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wsbmf_core.method.weights import Weights

_SMALL_SHARE = 0.1


def without_strays(weights: Weights, membership: np.ndarray) -> np.ndarray:
    """Take out of each community the pieces that are small beside its largest.

    The model must put a few nodes that are linked only to each other somewhere, but nothing
    says where. They are outliers.
    """
    ties = (
        weights.plain + weights.listed(weights.a * weights.weight)
        if weights.pairs
        else weights.plain
    )
    # On a symmetric matrix the strong components are the components, and need no transpose.
    n_pieces, piece = connected_components(ties, connection="strong")
    nodes, communities = membership.nonzero()
    cells = piece[nodes], communities
    sizes = sparse.csr_array((np.ones(len(nodes)), cells), (n_pieces, membership.shape[1]))
    stray = sizes[cells] < _SMALL_SHARE * sizes.max(axis=0).toarray()[communities]
    kept = membership.copy()
    kept[nodes[stray], communities[stray]] = False
    return kept
