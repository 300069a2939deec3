"""Pieces of a network that no link joins to the rest."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wsbmf_core.method.blocks import Chain

# A piece may hold several communities if it has this many nodes, or this share of the largest's.
_LARGE, _LARGE_SHARE = 100, 0.25
# With fewer nodes than this, any other piece is too small to be a community.
_SMALL = 10


@dataclass(frozen=True, eq=False)
class Pieces:
    """A chain's pieces, numbered from the largest: first the large, then the small, then the tiny.

    The large ones are fitted together. Each small one is a community, and the tiny are outliers.
    """

    of_node: np.ndarray
    sizes: np.ndarray
    n_large: int
    n_small: int

    @classmethod
    def of(cls, chain: Chain) -> Pieces:
        n, blocks = chain.n_nodes, chain.blocks
        ends = np.cumsum(np.concatenate([[0], *(np.diff(b.links.indptr) for b in blocks)]))
        partners = np.concatenate([b.links.indices + chain.parts[b.q].start for b in blocks])
        cells = np.ones(len(partners)), partners, np.pad(ends, (0, n + 1 - len(ends)), "edge")
        piece = connected_components(sparse.csr_array(cells, (n, n)), directed=False)[1]
        order = np.argsort(-np.bincount(piece), kind="stable")
        sizes = np.bincount(piece)[order]
        large = sizes >= min(_LARGE, _LARGE_SHARE * sizes.max(initial=0))
        n_small = int((~large & (sizes >= _SMALL)).sum())
        return cls(np.argsort(order)[piece], sizes, int(large.sum()), n_small)

    @property
    def in_large(self) -> np.ndarray:
        return self.of_node < self.n_large
