"""One part of a network as the subject of a table: its nodes, their links and communities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.method.link_scale import is_full
from wsbmf_core.result import Result


@dataclass(frozen=True, eq=False)
class PartView:
    """The nodes of one part, each counted in its main community. Every table is sparse."""

    result: Result
    part: int

    @property
    def nodes(self) -> slice:
        return self.result.network.slices[self.part]

    @cached_property
    def labels(self) -> np.ndarray:
        """The column of each node's main community, -1 for an outlier."""
        return self.result.labels[self.nodes]

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels + 1, minlength=self.result.k + 1)[1:]

    def largest(self, n: int) -> np.ndarray:
        """The columns of the `n` communities with most members here, in their own order."""
        return np.sort(np.argsort(-self.sizes, kind="stable")[:n])

    @cached_property
    def members(self) -> sparse.csr_array:
        """Communities × this part's nodes."""
        return main_table(self.labels, self.result.k).T.tocsr()

    @cached_property
    def neighbours(self) -> np.ndarray:
        """The positions of the parts beside this one, which are the columns of `weights`."""
        return self.result.network.beside(self.part)

    @cached_property
    def weights(self) -> sparse.csr_array:
        """This part's nodes × `neighbours`: the weight of each link."""
        return self._beside(self.result.network.link_weights)

    @cached_property
    def unknown(self) -> sparse.csr_array:
        """The same, with 1 where it is not known whether there is a link."""
        return self._beside(self.result.network.unknown).astype(float)

    def _beside(self, blocks: Sequence[sparse.csr_array]) -> sparse.csr_array:
        sides = [block.T.tocsr() for block in blocks[max(self.part - 1, 0) : self.part]]
        sides += blocks[self.part : self.part + 1]
        return sides[0] if len(sides) == 1 else sparse.hstack(sides, format="csr")

    @cached_property
    def links(self) -> sparse.csr_array:
        """The same, with 1 for a link."""
        weights = self.weights
        return sparse.csr_array(
            (np.ones(weights.nnz), weights.indices, weights.indptr), weights.shape
        )

    @cached_property
    def is_full(self) -> bool:
        """Whether nearly every cell is a link, so that only the weights tell."""
        network = self.result.network
        blocks = range(max(self.part - 1, 0), min(self.part + 1, len(network.links)))
        return network.has_weights and all(
            is_full(network.links[block], network.unknown[block]) for block in blocks
        )

    @cached_property
    def telling_links_into(self) -> sparse.csr_array:
        """As `links_into`; but of a full table, only the cells that are heavier than expected."""
        if not self.is_full:
            return self.links_into
        cells = self.weights.tocoo()
        expected = cells.sum(axis=1)[cells.row] * cells.sum(axis=0)[cells.col] / cells.sum()
        heavy = sparse.csr_array((1.0 * (cells.data > expected), cells.coords), cells.shape)
        return heavy @ main_table(self.result.labels[self.neighbours], self.result.k)

    @cached_property
    def links_into(self) -> sparse.csr_array:
        """This part's nodes × communities: the links to nodes whose main community that is."""
        return self.links @ main_table(self.result.labels[self.neighbours], self.result.k)


def main_table(labels: np.ndarray, k: int) -> sparse.csr_array:
    """Nodes × k, with a 1 at each node's label. A node at -1 has none."""
    nodes = np.flatnonzero(labels >= 0)
    return sparse.csr_array((np.ones(len(nodes)), (nodes, labels[nodes])), (len(labels), k))


def share(some: np.ndarray, of: np.ndarray | float) -> np.ndarray:
    """`some` / `of`, and 0 where there is nothing to divide."""
    return some / np.where(np.equal(of, 0), np.inf, of)
