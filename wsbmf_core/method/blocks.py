"""The links block by block, as the refined method and the test against chance see them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair
from wsbmf_core.method.link_scale import scaled_links
from wsbmf_core.network import Network

# The least variance, over its mean, that a cell is credited with: a yes or no, and a weight.
_LEAST_VARIANCE = 0.25
_LEAST_WEIGHT_VARIANCE = 0.02


@dataclass(frozen=True, eq=False)
class Block:
    """The cells between part `p` (rows) and a neighbouring part `q` (columns)."""

    p: int
    q: int
    links: sparse.csr_array
    unknown: sparse.csr_array

    @cached_property
    def row_sums(self) -> np.ndarray:
        return self.links @ np.ones(self.links.shape[1], np.float32)

    @cached_property
    def column_sums(self) -> np.ndarray:
        return np.ones(self.links.shape[0], np.float32) @ self.links

    @cached_property
    def total(self) -> float:
        return max(float(self.row_sums.sum(dtype=float)), 1e-9)

    @cached_property
    def link_rows(self) -> np.ndarray:
        """The row of each stored link."""
        return np.repeat(np.arange(self.links.shape[0]), np.diff(self.links.indptr))


@dataclass(frozen=True, eq=False)
class Chain:
    """A network as numbers. Links have a mean weight of 1, and nodes count part after part.

    Attributes:
        blocks: Each part's Block towards the next.
        positions: Where each node is in the network.
    """

    blocks: tuple[Block, ...]
    positions: np.ndarray

    @classmethod
    def of(cls, network: Network, weighted: bool, ignored: Sequence[Pair] = ()) -> Chain:
        """The nodes that have links; the cells of `ignored` become unknown."""
        blocks, cells = [], np.sort([pair[:2] for pair in ignored]).reshape(-1, 2).astype(int)
        for p, links in enumerate(scaled_links(network) if weighted else network.links):
            unknown = network.unknown[p]
            if (here := (network.node_parts[cells] == (p, p + 1)).all(axis=1)).any():
                ends = cells[here] - (network.slices[p].start, network.slices[p + 1].start)
                mask = sparse.csr_array((np.ones(len(ends), bool), ends.T), links.shape)
                links, unknown = links - links.multiply(mask), unknown + mask
            if weighted and links.nnz:
                links = links / np.float32(links.data.mean(dtype=float))
            blocks.append(Block(p, p + 1, links, unknown.astype(np.float32)))
        whole = cls(tuple(blocks), np.arange(network.n_nodes))
        return whole.among(whole.degrees > 0)._smaller_end_first()

    def among(self, keep: np.ndarray) -> Chain:
        """The nodes where the boolean array `keep` is true."""
        if keep.all():
            return self
        kept = [np.flatnonzero(keep[part]) for part in self.parts]
        blocks = tuple(
            Block(b.p, b.q, *(cells[kept[b.p]][:, kept[b.q]] for cells in (b.links, b.unknown)))
            for b in self.blocks
        )
        return Chain(blocks, self.positions[keep])

    def _smaller_end_first(self) -> Chain:
        """So that a matrix and its transpose are the same chain, and get the same answer."""
        ends = self.blocks[0].row_sums, self.blocks[-1].column_sums
        first, last = ((len(d), np.square(d, dtype=float).sum()) for d in ends)
        if first <= last:
            return self
        turned = [sides[0] for sides in self.sides[:0:-1]]
        blocks = tuple(Block(p, p + 1, b.links, b.unknown) for p, b in enumerate(turned))
        return Chain(blocks, np.concatenate([self.positions[part] for part in self.parts[::-1]]))

    @cached_property
    def parts(self) -> tuple[slice, ...]:
        sizes = [self.blocks[0].links.shape[0], *(block.links.shape[1] for block in self.blocks)]
        ends = np.cumsum(sizes).tolist()
        return tuple(slice(end - n, end) for end, n in zip(ends, sizes, strict=True))

    @cached_property
    def sides(self) -> list[list[Block]]:
        """For each part, its Block towards each neighbour."""
        sides: list[list[Block]] = [[] for _ in self.parts]
        for b in self.blocks:
            sides[b.p].append(b)
            sides[b.q].append(Block(b.q, b.p, b.links.T.tocsr(), b.unknown.T.tocsr()))
        return sides

    @property
    def n_nodes(self) -> int:
        return self.parts[-1].stop

    @property
    def n_links(self) -> int:
        return sum(block.links.nnz for block in self.blocks)

    @property
    def most_communities(self) -> int:
        sizes = [part.stop - part.start for part in self.parts]
        return max(min(sum(sizes[0::2]), sum(sizes[1::2])), 1)

    @cached_property
    def degrees(self) -> np.ndarray:
        """The weight of each node's links."""
        degrees = np.zeros(self.n_nodes, np.float32)
        for block in self.blocks:
            degrees[self.parts[block.p]] += block.row_sums
            degrees[self.parts[block.q]] += block.column_sums
        return degrees

    @cached_property
    def weight_variance(self) -> float:
        squares = sum(np.square(block.links.data, dtype=float).sum() for block in self.blocks)
        return max(squares / max(self.n_links, 1) - 1, 0.0)

    @cached_property
    def saturation(self) -> float:
        """The share of links between nodes whose degrees alone call for more than one link."""
        count = 0
        for b in self.blocks:
            rows, columns = np.diff(b.links.indptr), np.bincount(b.links.indices)
            count += int((rows[b.link_rows] * columns[b.links.indices] > b.links.nnz).sum())
        return count / max(self.n_links, 1)

    @cached_property
    def sharpness(self) -> float:
        """How much more a cell says than a Poisson count would: its mean over its variance.

        For a yes or no with a typical chance p, that is 1/(1 − p).
        """
        chance = sum(
            np.square(b.row_sums, dtype=float).sum()
            * np.square(b.column_sums, dtype=float).sum()
            / b.total**2
            for b in self.blocks
        ) / max(self.n_links, 1)
        least = _LEAST_VARIANCE
        if self.weight_variance > 1e-6:
            least = float(np.clip(self.weight_variance, _LEAST_WEIGHT_VARIANCE, least))
        return float(1 / max(1 + self.weight_variance - chance, least))


def one_hot(labels: np.ndarray, k: int) -> sparse.csr_array:
    n = len(labels)
    cells = np.ones(n, np.float32), labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return sparse.csr_array(cells, shape=(n, k))
