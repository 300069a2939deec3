"""The links block by block, as the refined method and the test against chance see them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair
from wsbmf_core.method.link_scale import scaled, with_contrast
from wsbmf_core.method.structure.alternatives import Alternatives, alternatives_in, originals_of
from wsbmf_core.network import Network

# Below this, the variance of a cell is lost in rounding.
_LEAST_VARIANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Block:
    """The cells between part `p` (rows) and a neighbouring part `q` (columns).

    `weights` are those behind the links, if they count.
    """

    p: int
    q: int
    links: sparse.csr_array
    unknown: sparse.csr_array
    weights: sparse.csr_array | None = None

    @classmethod
    def of(
        cls, p: int, cells: sparse.csr_array, unknown: sparse.csr_array, weighted: bool
    ) -> Block:
        """Weights are logged, in the unit for which Σx² = Σx, as it is for cells of 0 and 1."""
        if not (weighted and cells.nnz):
            ones = np.ones(cells.nnz, np.float32), cells.indices, cells.indptr
            return cls(p, p + 1, sparse.csr_array(ones, cells.shape), unknown)
        links = scaled(cells)
        links.data *= _unit(links)
        return cls(p, p + 1, links, unknown, cells)

    def counted(self, cells: sparse.csr_array) -> sparse.csr_array:
        """Other `cells` between the same parts, on the scale of this block's links."""
        if self.weights is None:
            return (cells > 0).astype(np.float32)
        return scaled(cells, self.weights) * _unit(scaled(self.weights))

    @property
    def cells(self) -> sparse.csr_array:
        return self.links if self.weights is None else self.weights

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
    """A network as numbers. Its nodes count part after part.

    Attributes:
        blocks: Each part's Block towards the next.
        positions: Where each node is in the network.
        originals: As from ``originals_of``, for the network's nodes.
    """

    blocks: tuple[Block, ...]
    positions: np.ndarray
    originals: np.ndarray | None = None

    @classmethod
    def of(cls, network: Network, weighted: bool, ignored: Sequence[Pair] = ()) -> Chain:
        """The cells of `ignored` become unknown."""
        blocks, ends = [], np.sort([pair[:2] for pair in ignored]).reshape(-1, 2).astype(int)
        for p, cells in enumerate(network.link_weights):
            unknown = network.unknown[p]
            if weighted:
                cells = with_contrast(cells, cells, unknown)
            if (here := (network.node_parts[ends] == (p, p + 1)).all(axis=1)).any():
                own = ends[here] - (network.slices[p].start, network.slices[p + 1].start)
                mask = sparse.csr_array((np.ones(len(own), bool), own.T), cells.shape)
                cells, unknown = cells - cells.multiply(mask), unknown + mask
            blocks.append(Block.of(p, cells, unknown.astype(np.float32), weighted))
        return cls(tuple(blocks), np.arange(network.n_nodes), originals_of(network))

    def of_nodes(self, nodes: np.ndarray) -> Chain:
        """These nodes alone, in this order within each part."""
        kept = [nodes[(p.start <= nodes) & (nodes < p.stop)] - p.start for p in self.parts]

        def cut(b: Block, cells: sparse.csr_array) -> sparse.csr_array:
            if not cells.nnz:
                return sparse.csr_array((len(kept[b.p]), len(kept[b.q])), dtype=np.float32)
            # Two transpositions also sort each row, so that sums run in one order.
            return cells[kept[b.p]].T.tocsr()[kept[b.q]].T.tocsr()

        blocks = (
            Block.of(b.p, cut(b, b.cells), cut(b, b.unknown), self.weighted) for b in self.blocks
        )
        positions = [self.positions[part][own] for part, own in zip(self.parts, kept, strict=True)]
        return Chain(tuple(blocks), np.concatenate(positions), self.originals)

    def within(self, labels: np.ndarray) -> Chain:
        """Only the links inside a group, and the nodes that have such a link. -1 is no group."""

        def inside(b: Block) -> Block:
            rows, columns = labels[self.parts[b.p]][b.link_rows], labels[self.parts[b.q]]
            cells = b.cells.copy()
            cells.data[(rows != columns[cells.indices]) | (rows < 0)] = 0
            cells.eliminate_zeros()
            return Block.of(b.p, cells, b.unknown, self.weighted)

        return Chain(tuple(map(inside, self.blocks)), self.positions, self.originals).linked()

    def linked(self) -> Chain:
        """Without the nodes that have no link."""
        return self if self.degrees.all() else self.of_nodes(np.flatnonzero(self.degrees))

    def reversed(self) -> Chain:
        blocks = (
            Block.of(p, b.cells.T.tocsr(), b.unknown.T.tocsr(), self.weighted)
            for p, b in enumerate(self.blocks[::-1])
        )
        positions = np.concatenate([self.positions[part] for part in self.parts[::-1]])
        return Chain(tuple(blocks), positions, self.originals)

    def bare(self) -> Chain:
        """Without the weights."""
        blocks = (Block.of(b.p, b.links, b.unknown, False) for b in self.blocks)
        return Chain(tuple(blocks), self.positions, self.originals)

    @cached_property
    def parts(self) -> tuple[slice, ...]:
        sizes = [self.blocks[0].links.shape[0], *(block.links.shape[1] for block in self.blocks)]
        ends = np.cumsum(sizes).tolist()
        return tuple(slice(end - n, end) for end, n in zip(ends, sizes, strict=True))

    @cached_property
    def towards(self) -> list[list[Block]]:
        """For each part, its Block towards each neighbour."""
        towards: list[list[Block]] = [[] for _ in self.parts]
        for b in self.blocks:
            towards[b.p].append(b)
            towards[b.q].append(Block(b.q, b.p, b.links.T.tocsr(), b.unknown.T.tocsr()))
        return towards

    @cached_property
    def alternatives(self) -> list[Alternatives | None]:
        """For each block, the nodes of which a row has one and not the others."""
        if self.originals is None:
            return [alternatives_in(block.links, None) for block in self.blocks]
        own = [self.originals[self.positions[part]] for part in self.parts]
        return [alternatives_in(b.links, (own[b.p], own[b.q])) for b in self.blocks]

    @cached_property
    def odd(self) -> np.ndarray:
        """Whether a node's part has an odd number. Every link joins an odd part to an even one."""
        sizes = [part.stop - part.start for part in self.parts]
        return np.repeat(np.arange(len(sizes)) % 2 == 1, sizes)

    @property
    def weighted(self) -> bool:
        return any(block.weights is not None for block in self.blocks)

    @property
    def n_nodes(self) -> int:
        return self.parts[-1].stop

    @property
    def n_links(self) -> int:
        return sum(block.links.nnz for block in self.blocks)

    @property
    def total(self) -> float:
        return sum(block.total for block in self.blocks)

    @cached_property
    def most_communities(self) -> int:
        return max(int(min(self.odd.sum(), (~self.odd).sum())), 1)

    @cached_property
    def degrees(self) -> np.ndarray:
        """The weight of each node's links."""
        degrees = np.zeros(self.n_nodes, np.float32)
        for block in self.blocks:
            degrees[self.parts[block.p]] += block.row_sums
            degrees[self.parts[block.q]] += block.column_sums
        return degrees

    @cached_property
    def sharpness(self) -> float:
        """How much more a cell says than a Poisson count: Σx over Σ(x − what the degrees expect)².

        For a yes or no with the chance p that is 1/(1 − p). In a full table it can be hundreds.
        It is at least 1: where the degrees fit worse than that, it is from structure, not noise.
        """
        squares = 0.0
        for b in self.blocks:
            r, c = b.row_sums.astype(float), b.column_sums.astype(float)
            hidden = np.square(r) @ (b.unknown @ np.square(c))
            squares += b.total - 2 * r @ (b.links @ c) / b.total
            squares += ((r @ r) * (c @ c) - hidden) / b.total**2
        return float(1 / np.clip(squares / self.total, _LEAST_VARIANCE, 1))


def _unit(links: sparse.csr_array) -> np.float32:
    """The factor that makes Σx² = Σx."""
    return np.float32(links.data.sum(dtype=float) / np.square(links.data).sum(dtype=float))


def one_hot(labels: np.ndarray, k: int) -> sparse.csr_array:
    n = len(labels)
    cells = np.ones(n, np.float32), labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return sparse.csr_array(cells, shape=(n, k))
