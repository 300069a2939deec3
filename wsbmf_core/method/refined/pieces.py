"""Pieces of a network that no link joins to the rest."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from wsbmf_core.method.matrices import Matrices

_SMALL_SHARE = 0.1


def without_strays(matrices: Matrices, membership: np.ndarray) -> np.ndarray:
    """Take out of each community the pieces that are small beside its largest.

    The model must put a few nodes that are linked only to each other somewhere, but nothing
    says where. They are outliers.
    """
    piece = _pieces(matrices)
    kept = membership.copy()
    if not membership[piece > 0].any():
        return kept
    for members in kept.T:
        sizes = np.bincount(piece[members], minlength=piece.max() + 1)
        members &= (sizes >= _SMALL_SHARE * sizes.max())[piece]
    return kept


def _pieces(matrices: Matrices) -> np.ndarray:
    """Each node's piece. That of the busiest node is 0; it is mostly huge, and quick to walk."""
    ties = matrices.plain
    if matrices.pairs:
        ties = ties + matrices.listed(matrices.a * matrices.weight)
    piece = np.ones(matrices.n_nodes, dtype=int)
    piece[breadth_first_order(ties, matrices.degrees.argmax(), return_predecessors=False)] = 0
    if (rest := np.flatnonzero(piece)).size:
        piece[rest] += connected_components(ties[rest][:, rest], directed=False)[1]
    return piece
