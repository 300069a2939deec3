"""The matrices A and L, held sparsely."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair
from wsbmf_core.method.link_scale import scaled_links
from wsbmf_core.method.stripes import for_products
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, pin_table

FIRM_GAMMA = 1.0
"""The weight that a firm constraint starts with: that of an observed cell."""
# Up to this many pins, every implied pair is fitted. Above it, each pin keeps about as many.
_PARTNERS = 60


@dataclass(frozen=True, eq=False)
class Matrices:
    """A and L, as "L is 1 between neighbouring parts" plus a list of the other cells.

    Attributes:
        parts: The positions of each part.
        neighbours: For each part, the parts towards which L is 1.
        plain: A on the cells where L is 1 and no edit applies; n × n and symmetric.
        row, col, a, weight: The unknown and constrained cells with their A and L, in both
            directions and sorted by row.
        pairs, pins: The constraints and the pins, as they were given.
    """

    parts: tuple[slice, ...]
    neighbours: tuple[tuple[int, ...], ...]
    plain: sparse.csr_array
    row: np.ndarray
    col: np.ndarray
    a: np.ndarray
    weight: np.ndarray
    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()

    @property
    def n_nodes(self) -> int:
        return self.parts[-1].stop

    @cached_property
    def node_parts(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.parts)), [p.stop - p.start for p in self.parts])

    def default(self, row: np.ndarray, col: np.ndarray) -> np.ndarray:
        """What L would be on these cells with nothing unknown and nothing edited."""
        beside = np.array([np.isin(range(len(self.parts)), near) for near in self.neighbours])
        return beside[self.node_parts[row], self.node_parts[col]]

    @cached_property
    def crossing(self) -> np.ndarray:
        """Which of the listed cells lie between neighbouring parts."""
        return self.default(self.row, self.col)

    def listed(self, values: np.ndarray) -> sparse.csr_array:
        """An n × n matrix with `values` on the listed cells."""
        keep = values != 0
        cells = (values[keep].astype(self.plain.dtype), (self.row[keep], self.col[keep]))
        return sparse.csr_array(cells, shape=self.plain.shape)

    def _plain_plus(self, values: np.ndarray) -> sparse.csr_array:
        return self.plain + self.listed(values) if values.any() else self.plain

    @cached_property
    def links(self) -> sparse.csr_array:
        """A between neighbouring parts, after the edits."""
        return self._plain_plus(self.a * self.crossing * (self.weight > 0))

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.links.indptr)

    @cached_property
    def link_rows(self) -> tuple[sparse.sparray, ...]:
        """Each part's rows of `links`."""
        return tuple(for_products(self.links[part]) for part in self.parts)

    @cached_property
    def unit_link_rows(self) -> tuple[sparse.sparray, ...]:
        """The same with 1 for every link, whatever its weight."""
        if (self.links.data == 1).all():
            return self.link_rows
        return tuple(for_products(self.links[part].sign()) for part in self.parts)

    @cached_property
    def target_rows(self) -> tuple[sparse.sparray, ...]:
        """Each part's rows of L∘A."""
        if not self.a.any():
            return self.link_rows
        target = self._plain_plus(self.a * self.weight)
        return tuple(for_products(target[part]) for part in self.parts)

    def window(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Dense A and L among a few `positions`, for drawing."""
        among = np.ix_(positions, positions)
        correction = self.listed(self.weight - self.crossing)[among].toarray()
        A, L = self._plain_plus(self.a)[among].toarray(), self.default(*among) + correction
        if self.pins:
            # Of many pins' pairs only some are listed, and the others belong in the picture too.
            nodes, table = pin_table(self.pins)
            names = table[np.searchsorted(nodes, positions).clip(max=len(nodes) - 1)]
            pinned = np.isin(positions, nodes)
            implied = np.outer(pinned, pinned) & (positions[:, None] != positions)
            place = {int(node): i for i, node in enumerate(positions)}
            for a, b, *_ in self.pairs:
                if a in place and b in place:
                    implied[place[a], place[b]] = implied[place[b], place[a]] = False
            A[implied], L[implied] = (names @ names.T)[implied], FIRM_GAMMA
        return A, L

    def with_gammas(self, gammas: np.ndarray) -> Matrices:
        """The same cells, with L set to `gammas` on those of `pairs`."""
        a, b = np.array([pair[:2] for pair in self.pairs]).T
        keys = _key(self.row, self.col, self.n_nodes)
        weight = self.weight.copy()
        for row, col in ((a, b), (b, a)):
            weight[np.searchsorted(keys, _key(row, col, self.n_nodes))] = gammas
        return replace(self, weight=weight)


def initial_gammas(pairs: Sequence[Pair]) -> np.ndarray:
    """The value of L that each constraint asks for."""
    return np.array(
        [0.0 if p.kind == "ignore" else FIRM_GAMMA if p.gamma is None else p.gamma for p in pairs]
    )


def implied_pairs(pins: Sequence[Pin]) -> list[Pair]:
    """Together for two pins that share a name, and apart for two that do not."""
    nodes, table = pin_table(pins)
    if (n := len(nodes)) <= _PARTNERS:
        a, b = np.triu_indices(n, 1)
    else:
        order = np.random.default_rng(0).permutation(n)
        a = np.tile(order, _PARTNERS // 2)
        b = np.concatenate([np.roll(order, step) for step in range(1, _PARTNERS // 2 + 1)])
    kinds = np.where((table[a] & table[b]).any(axis=1), "existence", "absence")
    return list(map(Pair, nodes[a].tolist(), nodes[b].tolist(), kinds.tolist()))


def build_matrices(
    network: Network, pairs: Sequence[Pair] = (), pins: Sequence[Pin] = (), weighted: bool = False
) -> Matrices:
    """Write the links, the unknown cells, the pins and the constraints into A and L."""
    n = network.n_nodes
    plain = symmetric_matrix(scaled_links(network)) if weighted else network.adjacency
    given = tuple(pairs)
    if pins:
        # A constraint on a pair wins over what the pins imply for it.
        taken = {frozenset(pair[:2]) for pair in given}
        pairs = (*given, *(p for p in implied_pairs(pins) if frozenset(p[:2]) not in taken))
    first, second = np.array([pair[:2] for pair in pairs], dtype=np.int64).reshape(-1, 2).T
    exists = np.array([pair.kind == "existence" for pair in pairs], dtype=float)
    unknown = symmetric_matrix(network.unknown).tocoo()
    zeros = np.zeros(unknown.nnz)

    # np.unique keeps the first of equal keys, so a constraint wins over an unknown cell.
    keys = np.r_[_key(first, second, n), _key(second, first, n), _key(unknown.row, unknown.col, n)]
    keys, kept = np.unique(keys, return_index=True)
    row, col = (index.astype(np.int32) for index in np.divmod(keys, n))
    a = np.r_[exists, exists, zeros][kept]
    weight = np.r_[np.tile(initial_gammas(pairs), 2), zeros][kept]
    if pairs:
        edited = sparse.csr_array((np.ones(len(row), plain.dtype), (row, col)), shape=(n, n))
        plain = plain - plain.multiply(edited)

    m = len(network.shape)
    neighbours = tuple(tuple(q for q in (p - 1, p + 1) if 0 <= q < m) for p in range(m))
    return Matrices(network.slices, neighbours, plain, row, col, a, weight, given, tuple(pins))


def one_mode_matrices(adjacency: sparse.csr_array) -> Matrices:
    """Plain SBMF: one part that is its own neighbour, so L is 1 everywhere."""
    none, nothing = np.empty(0, dtype=np.int32), np.empty(0)
    return Matrices(
        (slice(0, adjacency.shape[0]),), ((0,),), adjacency, none, none, nothing, nothing
    )


def _key(row: np.ndarray, col: np.ndarray, n: int) -> np.ndarray:
    return row.astype(np.int64) * n + col
