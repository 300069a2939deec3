"""Which links are likeliest among the absent and the unknown cells.

For nodes a and b with d_a and d_b of a block's m links, the score is

    (d_a + 1)(d_b + 1)/m · (0.3 + (m·w + 1)/(d_a·d_b + 1)) · √t

w sums the paths a – u – v – b, each divided by d_u·d_v; by chance it would be d_a·d_b/m. t is the
ratio of the links between the two nodes' communities to what chance would give.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from wsbmf_core.errors import InputError
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import Result

# More of it trusts the degrees, which suits a small web; less trusts the paths.
_WITHOUT_PATHS = 0.3
_CELLS_AT_ONCE = 500_000
_ROWS_AT_ONCE = 5000
# Scoring this many takes seconds. The likeliest links have busy ends, so those go first.
_MOST_CELLS = 100_000_000
_FILLING_ROUNDS = 5


def link_scores(result: Result, a: ArrayLike, b: ArrayLike) -> np.ndarray:
    """For each two positions of neighbouring parts, a number that is higher for a likelier link."""
    first, second = _ordered_positions(result, a, b)
    network, shape = result.network, first.shape
    first, second, scores = first.ravel(), second.ravel(), np.zeros(first.size)
    for p in np.unique(network.node_parts[first]):
        block, chosen = _Block(result, p), network.node_parts[first] == p
        ends = [first[chosen] - network.slices[p].start, second[chosen] - network.slices[p].stop]
        rows, columns = ends[::-1] if block.turned else ends
        scores[chosen] = block.scores(rows, columns, block.paths(rows, columns))
    return scores.reshape(shape)


def missing_links(result: Result, n: int = 20, progress: Progress = no_progress) -> pd.DataFrame:
    """The `n` best scores among the cells without a link: a, b, score, and the cell's state.

    ``attrs["complete"]`` is false where the network is so large that only the cells of its
    best-linked nodes were scored.
    """
    network, found, complete = result.network, [], True
    for p, unknown in enumerate(network.unknown):
        block, best, spent = _Block(result, p), np.zeros((0, 3)), 0.0
        rows = np.argsort(-block.d_rows, kind="stable")
        while n and len(rows) and spent < _MOST_CELLS:
            done = max(1 - len(rows) / len(block.d_rows), spent / _MOST_CELLS)
            progress((p + done) / len(network.unknown), "Scoring the cells without a link")
            least = best[-1, 0] if len(best) == n else 0.0
            costs = block.costs(rows[:_ROWS_AT_ONCE], least)
            batch = next(_batches(costs))
            best = np.vstack([best, block.candidates(rows[batch], least)])
            best = best[np.argsort(-best[:, 0], kind="stable")[:n]]
            rows, spent = rows[batch.stop :], spent + costs[batch].sum()
        complete &= spent < _MOST_CELLS or not len(rows)
        for score, *ends in best:
            i, j = map(int, ends[::-1] if block.turned else ends)
            state = "unknown" if unknown[i, j] else "absent"
            parts = network.part_names[p : p + 2]
            found.append((network.names[p][i], network.names[p + 1][j], score, state, *parts))
    table = pd.DataFrame(found, columns=["a", "b", "score", "cell", "a_part", "b_part"])
    table.attrs["complete"] = bool(complete)
    return table.sort_values("score", ascending=False, kind="stable", ignore_index=True).head(n)


class _Block:
    """The links of two neighbouring parts, turned so that the smaller part is the rows."""

    def __init__(self, result: Result, p: int) -> None:
        network = result.network
        links, unknown = network.links[p].astype(float), network.unknown[p]
        strengths = [result.strength[part] for part in network.slices[p : p + 2]]
        self.turned = links.shape[0] > links.shape[1]
        if self.turned:
            links, unknown, strengths = links.T.tocsr(), unknown.T, strengths[::-1]
        self.links, self.filled = links, _filled(links, unknown)
        self.by_column = self.filled.T.tocsr()
        self.d_rows, self.d_columns = self.filled.sum(axis=1), self.filled.sum(axis=0)
        self.m = max(self.d_rows.sum(), 1)
        to_rows, to_columns = (1 / np.maximum(d, 1) for d in (self.d_rows, self.d_columns))
        self.back = sparse.csr_array(self.by_column * to_columns[:, None] * to_rows)

        between = strengths[0].T @ (self.filled @ strengths[1])
        chance = np.outer(between.sum(axis=1), between.sum(axis=0)) / self.m
        # t = 1 + excess·strength, so that a node without strengths gets the t of chance.
        self.excess = strengths[0] @ ((between + 1) / (chance + 1) - 1)
        self.strength = strengths[1]
        self.most_ties = 1 + self.excess.max(axis=1, initial=0)

    def scores(self, rows: np.ndarray, columns: np.ndarray, paths: np.ndarray) -> np.ndarray:
        ties = np.ones(len(rows))
        for batch in _batches(np.full(len(rows), self.strength.shape[1])):
            pairs = self.excess[rows[batch]], self.strength[columns[batch]]
            ties[batch] += np.einsum("ij,ij->i", *pairs)
        return self._from_links(rows, columns, paths) * np.sqrt(ties.clip(0))

    def paths(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """w for each of these cells."""
        order, paths = np.argsort(rows, kind="stable"), np.zeros(len(rows))
        costs = np.diff(self.by_column.indptr)[columns[order]].astype(float)
        distinct, firsts = np.unique(rows[order], return_index=True)
        costs[firsts] += np.minimum(self.filled @ self.d_columns, len(self.d_rows))[distinct]
        for batch in _batches(costs):
            cells = order[batch]
            distinct, places = np.unique(rows[cells], return_inverse=True)
            two_steps = (self.filled[distinct] @ self.back).sorted_indices()
            last = self.by_column[columns[cells]].tocoo()
            if last.nnz:
                walked = two_steps[places[last.row], last.col] * last.data
                paths[cells] = np.bincount(last.row, walked, len(cells))
        return paths

    def costs(self, rows: np.ndarray, least: float) -> np.ndarray:
        """At most how many cells `candidates` looks at in each of these rows."""
        return (self._walks[rows] + self._worth_a_look(rows, least)).clip(max=len(self.d_columns))

    def candidates(self, rows: np.ndarray, least: float) -> np.ndarray:
        """Score, row and column of the cells in `rows` that have no link and might beat `least`."""
        counts = self._worth_a_look(rows, least)
        starts = np.r_[0, counts.cumsum()]
        busiest = self._busiest[np.arange(starts[-1]) - starts[:-1].repeat(counts)]
        # A trace of a path, so that the sparse product holds these cells too.
        traces = np.full(len(busiest), np.finfo(float).tiny)
        paths = self.filled[rows] @ self.back @ self.filled
        paths += sparse.csr_array((traces, busiest, starts), paths.shape)
        paths = (paths - paths.multiply(self.links[rows])).tocoo()
        a, b, w = rows[paths.row], paths.col, paths.data
        kept = self._from_links(a, b, w) * np.sqrt(self.most_ties[a]) > least
        return np.column_stack([self.scores(a[kept], b[kept], w[kept]), a[kept], b[kept]])

    def _worth_a_look(self, rows: np.ndarray, least: float) -> np.ndarray:
        """For each row, in how many of the busiest columns it could beat `least` without a path."""
        a, b = self.d_rows[rows], self.d_columns[self._busiest]
        limits = (a + 1) * (_WITHOUT_PATHS + 1 / (a * b[-1] + 1)) * np.sqrt(self.most_ties[rows])
        return np.searchsorted(-b, 1 - least * self.m / limits)

    @cached_property
    def _busiest(self) -> np.ndarray:
        return np.argsort(-self.d_columns, kind="stable")

    @cached_property
    def _walks(self) -> np.ndarray:
        return self.filled @ (self.by_column @ self.d_rows)

    def _from_links(self, rows: np.ndarray, columns: np.ndarray, paths: np.ndarray) -> np.ndarray:
        a, b = self.d_rows[rows], self.d_columns[columns]
        return (a + 1) * (b + 1) / self.m * (_WITHOUT_PATHS + (self.m * paths + 1) / (a * b + 1))


def _filled(links: sparse.csr_array, unknown: sparse.sparray) -> sparse.csr_array:
    """`links`, with the share of a link that the degrees suggest in each unknown cell."""
    (rows, columns), filled = unknown.nonzero(), links
    for _ in range(_FILLING_ROUNDS if unknown.nnz and links.nnz else 0):
        shares = filled.sum(axis=1)[rows] * filled.sum(axis=0)[columns] / filled.sum()
        filled = links + sparse.csr_array((shares.clip(max=1), (rows, columns)), links.shape)
    return filled


def _batches(costs: np.ndarray) -> Iterator[slice]:
    """Runs of items that cost about _CELLS_AT_ONCE together."""
    starts = np.unique((costs.cumsum() - costs) // _CELLS_AT_ONCE, return_index=True)[1].tolist()
    return map(slice, starts, [*starts[1:], len(costs)])


def _ordered_positions(result: Result, a: ArrayLike, b: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """The two ends of each pair, the earlier part first."""
    network, ends = result.network, [np.asarray(a), np.asarray(b)]
    for end in ends:
        if end.size and end.dtype.kind not in "iu":
            raise InputError("Give positions, as whole numbers. network.position(name) finds one.")
        for outside in end[(end < 0) | (end >= network.n_nodes)][:1] if end.size else ():
            network.position(int(outside))  # raises, with the range
    try:
        first, second = np.sort(np.broadcast_arrays(*ends), axis=0).astype(np.int64)
    except ValueError:
        raise InputError(
            f"a has {ends[0].size:,} positions and b has {ends[1].size:,}. Give as many of each."
        ) from None
    if (apart := network.node_parts[second] - network.node_parts[first] != 1).any():
        names = (network.label(int(end[apart][0])) for end in (first, second))
        raise InputError(
            '"{}" and "{}" are not in neighbouring parts, so no link can join them. '.format(*names)
            + f"Positions count through all parts: the first column is {network.shape[0]}."
        )
    return first, second
