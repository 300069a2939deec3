"""From a fit of the large pieces to communities for the whole network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.outline import Outline
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.strengths import strengths

# Whatever else k is needed for, a small piece gets a community if it has this share of a mean one.
_WORTH_A_COMMUNITY = 0.2


def plain_fit(labels: np.ndarray, k: int) -> Fit:
    """One community for each node, with no model behind it."""
    return Fit(labels[:, None] == np.arange(k), labels, labels, np.ones(len(labels)), 0.0)


def small_pieces_given(outline: Outline, k: int, core_needs: int) -> int:
    """How many of k communities go to small pieces, if the large ones call for `core_needs`."""
    pieces = outline.pieces
    sizes = pieces.sizes[pieces.n_large :][: pieces.n_small]
    worthy = int((sizes >= _WORTH_A_COMMUNITY * outline.core.n_nodes / k).sum())
    return max(min(k - core_needs, pieces.n_small), min(worthy, k // 2))


def with_all_filled(fit: Fit, degrees: np.ndarray) -> Fit:
    """Give each community that is nobody's main one the least certain node that can be spared."""
    sizes = np.bincount(fit.labels[fit.membership.any(axis=1)], minlength=fit.k)
    if not (empty := np.flatnonzero(sizes == 0).tolist()):
        return fit
    labels, membership = fit.labels.copy(), fit.membership.copy()
    for node in np.lexsort((-degrees, fit.certainty)):
        if empty and (sizes[labels[node]] > 1 or not membership[node].any()):
            sizes[labels[node]] -= membership[node].any()
            labels[node] = empty.pop()
            membership[node] = np.arange(fit.k) == labels[node]
    return replace(fit, membership=membership, labels=labels)


def assemble(
    outline: Outline, matrices: Matrices, fit: Fit, n_small: int, k: int, start: int = 0
) -> Candidate:
    """The fit's communities, and after them one for each of the first `n_small` small pieces."""
    n, core, pieces = matrices.n_nodes, outline.core.positions, outline.pieces
    membership, U, certainty = np.zeros((n, k), bool), np.zeros((n, k), np.float32), np.ones(n)
    membership[core, : fit.k], certainty[core] = fit.membership, fit.certainty
    U[core, : fit.k] = strengths(outline.core, fit.membership, fit.labels)

    piece = np.full(n, -1)
    piece[outline.whole.positions] = pieces.of_node
    rank = piece - pieces.n_large
    labels = np.where((rank >= 0) & (rank < n_small), fit.k + rank, -1)
    main = labels.copy()
    main[core] = fit.labels
    # A node that nothing else places goes where a Together leads, and takes its piece along.
    for pair in matrices.pairs:
        for own, other in (pair[:2], pair[1::-1]):
            if pair.pulls and main[own] < 0 <= main[other]:
                moved = piece == piece[own] if piece[own] >= 0 else own
                main[moved] = labels[moved] = main[other]
    placed = np.flatnonzero(labels >= 0)
    membership[placed, labels[placed]] = U[placed, labels[placed]] = True
    return Candidate(membership, U, fit.evidence, start, certainty=certainty)


def all_in_one(outline: Outline, matrices: Matrices, k: int) -> Candidate:
    membership = np.zeros((matrices.n_nodes, k), bool)
    membership[outline.whole.positions, 0] = True
    return Candidate(membership, membership.astype(np.float32), 0.0, 0)
