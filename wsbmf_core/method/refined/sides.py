"""A chain as two sides: its even parts against its odd ones."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.method.structure.chain import Chain

_BALANCING_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Side:
    """Some nodes, each with a link, and their cells towards the other side.

    Attributes:
        nodes: Their rows in any array over both sides.
        distant: The rows and columns of parts that are no neighbours, in a chain of four or more.
    """

    nodes: slice
    links: sparse.csr_array
    unknown: sparse.csr_array
    distant: tuple[tuple[slice, slice], ...]

    @cached_property
    def degrees(self) -> np.ndarray:
        return self.summed(np.float32(1))

    @cached_property
    def n_links(self) -> np.ndarray:
        return np.diff(self.links.indptr)

    @property
    def sees_all(self) -> bool:
        return not (self.unknown.nnz or self.distant)

    def seen(self, values: np.ndarray) -> np.ndarray:
        """The partners' `values`, summed over a node's known cells; one row if all are known."""
        total = np.ones((1, len(values)), np.float32) @ values
        if self.sees_all:
            return total
        seen = total - self.unknown @ values
        for rows, columns in self.distant:
            seen[rows] -= values[columns].sum(axis=0)
        return np.maximum(seen, 1e-6 * total)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From a value for each node, along the last axis, to one for each of its links."""
        return np.repeat(values, self.n_links, axis=-1)

    def cells(self, communities: np.ndarray, k: int) -> np.ndarray:
        """From a few communities for each node to their places in partners × k, for each link."""
        return self.links.indices * np.int64(k) + self.spread(communities)

    def summed(self, values: np.ndarray | np.float32) -> np.ndarray:
        """From a value for each link, along the last axis, to each node's weighted sum."""
        return np.add.reduceat(values * self.links.data, self.links.indptr[:-1], axis=-1)


@dataclass(frozen=True, eq=False)
class Sides:
    """The items and the features. `order` gives their nodes in the chain, items first."""

    chain: Chain
    both: tuple[Side, Side]
    order: np.ndarray

    @classmethod
    def of(cls, chain: Chain) -> Sides:
        """The items are the side with the more even degrees: documents, not their words.

        Where both are very uneven, they are the smaller side, whose nodes have more links.
        """
        degrees = chain.degrees[~chain.odd], chain.degrees[chain.odd]
        unevenness = [(min(d.std() / d.mean(), 1.0), len(d)) for d in degrees]
        return cls.with_items(chain, int(unevenness[1] < unevenness[0]))

    @classmethod
    def with_items(cls, chain: Chain, first: int) -> Sides:
        """The items are the even parts if `first` is 0, and the odd ones if it is 1."""
        order = np.argsort(chain.odd != first, kind="stable")
        n = int((chain.odd == first).sum())
        both = _side(chain, first, slice(0, n)), _side(chain, 1 - first, slice(n, len(order)))
        return cls(chain, both, order)

    @property
    def first(self) -> int:
        """0 if the items are the chain's even parts, and 1 if they are the odd ones."""
        return int(self.chain.odd[self.order[0]])

    def turned(self) -> Sides:
        """With the features as the items."""
        return Sides.with_items(self.chain, 1 - self.first)

    @property
    def n_nodes(self) -> int:
        return len(self.order)

    @cached_property
    def activities(self) -> tuple[np.ndarray, np.ndarray]:
        """a and b such that aᵢ·bⱼ, over the known cells, adds up to every node's degree."""
        items, features = self.both
        b = features.degrees[:, None]
        for _ in range(1 if items.sees_all else _BALANCING_ROUNDS):
            a = items.degrees[:, None] / items.seen(b)
            b = features.degrees[:, None] / features.seen(a)
        return a, b


def _side(chain: Chain, parity: int, nodes: slice) -> Side:
    own, other = (range(first, len(chain.parts), 2) for first in (parity, 1 - parity))
    sizes = [part.stop - part.start for part in chain.parts]
    if len(sizes) == 2:
        return Side(nodes, chain.towards[parity][0].links, chain.towards[parity][0].unknown, ())

    def laid_out(name: str) -> sparse.csr_array:
        cells = {(b.p, b.q): getattr(b, name) for blocks in chain.towards for b in blocks}
        grid = [
            [cells.get((p, q), sparse.csr_array((sizes[p], sizes[q]))) for q in other] for p in own
        ]
        return sparse.block_array(grid, format="csr", dtype=np.float32)

    def span(p: int) -> slice:
        return slice(start := sum(sizes[p % 2 : p : 2]), start + sizes[p])

    distant = tuple((span(p), span(q)) for p in own for q in other if abs(p - q) > 1)
    return Side(nodes, laid_out("links"), laid_out("unknown"), distant)
