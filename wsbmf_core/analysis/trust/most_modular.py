"""The split with the highest modularity that a search can find.

Each side follows the other, as in Barber's (2007) BRIM, and modules merge where that pays, as in
Beckett's (2016) LPAwb+. Later starts disturb the best split so far.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.network import Network

_MAX_ROUNDS = 100
_TOLERANCE = 1e-12
# Links that all starts together may hold: more of them find a better split, and take longer.
_BUDGET = 300_000
_MOST_STARTS = 1000
_MOST_GENERATIONS = 12


def default_starts(network: Network) -> int:
    """Fewer starts for a larger network, where they cost more and differ less."""
    return int(np.clip(_BUDGET // network.n_links, 2, _MOST_STARTS))


def highest_modularity(
    network: Network,
    rng: np.random.Generator,
    n_starts: int,
    *,
    weighted: bool = False,
    most: int | None = None,
) -> tuple[float, np.ndarray]:
    """Barber's Q and each node's module, of which there are at most `most`."""
    generations = min(int(np.ceil(np.sqrt(n_starts) / 2)), _MOST_GENERATIONS)
    copies = _Copies(network, weighted, -(-n_starts // generations), most)
    best, labels = -np.inf, np.zeros(0, dtype=int)
    for generation in range(generations):
        fresh = generation <= generations // 5
        found = copies.climb(copies.at_random(rng) if fresh else copies.disturbed(labels, rng))
        if found[0] > best - _TOLERANCE:
            best, labels = found
    return copies.completed(labels)


class _Copies:
    """Several starts as one network of unlinked copies, so that NumPy climbs them together.

    The odd parts of a chain are one side and the even parts the other. A start is the modules of
    the smaller side, which comes first. Inside, copy c numbers its modules from c·k.
    """

    def __init__(self, network: Network, weighted: bool, n: int, most: int | None) -> None:
        blocks = [b.astype(float) for b in (network.link_weights if weighted else network.links)]
        total = sum(block.sum() for block in blocks)
        self.sides = sorted((np.flatnonzero(network.node_parts % 2 == s) for s in (0, 1)), key=len)
        self.n, self.k = n, most or len(self.sides[0])
        # Two nodes' rows multiply to the share of the links that chance puts between them.
        activity = np.zeros((network.n_nodes, len(blocks)))
        for p, block in enumerate(blocks):
            degrees = np.r_[block.sum(axis=1), block.sum(axis=0)]
            unit = np.sqrt(block.sum()) * np.sqrt(total) or 1
            activity[network.slices[p].start : network.slices[p + 1].stop, p] = degrees / unit
        self.activity = [np.tile(activity[side], (n, 1)) for side in self.sides]
        links = symmetric_matrix(blocks)[self.sides[0]][:, self.sides[1]] / total
        self.links = [sparse.block_diag([b] * n, format="csr") for b in (links, links.T)]

    def at_random(self, rng: np.random.Generator) -> np.ndarray:
        """Each start has its own number of modules, from few to one for each node."""
        ks = np.ceil(self.k ** rng.uniform(0.4, 1, (self.n, 1))).astype(int)
        return rng.permuted(np.tile(np.arange(len(self.sides[0])), (self.n, 1)), axis=1) % ks

    def disturbed(self, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """From a node or two to most of them move to other modules, some of which are new."""
        labels = np.unique(labels, return_inverse=True)[1]
        shape = self.n, len(labels)
        moves = rng.random(shape) < len(labels) ** -rng.uniform(0.1, 0.8, (self.n, 1))
        return np.where(moves, rng.integers(min(labels.max() + 3, self.k), size=shape), labels)

    def climb(self, starts: np.ndarray) -> tuple[float, np.ndarray]:
        """The best Q that any of `starts` leads to, and the first side's modules then."""
        first = self._numbered(starts)
        before = np.full(self.n, -np.inf)
        for _ in range(_MAX_ROUNDS):
            second, _ = self._follow(1, first)
            first, quality = self._follow(0, second)
            # A merge cannot be undone, so it waits until following gains little.
            if (settled := quality < before + 1e-3).any():
                into = self._merges(first, second, settled)
                if (into[first] == first).all() and (quality < before + _TOLERANCE).all():
                    break
                first = into[first]
            before = quality
        best = quality.argmax()
        return float(quality[best]), first.reshape(self.n, -1)[best] % self.k

    def completed(self, labels: np.ndarray) -> tuple[float, np.ndarray]:
        """Q and every node's module, once the second side has followed the first's `labels`."""
        second, quality = self._follow(1, self._numbered(labels))
        both = np.r_[labels, second[: len(self.sides[1])]]
        return float(quality[0]), both[np.argsort(np.concatenate(self.sides))]

    def _numbered(self, starts: np.ndarray) -> np.ndarray:
        return (starts + self.k * np.arange(self.n)[:, None]).ravel()

    def _members(self, labels: np.ndarray) -> sparse.csr_array:
        cells = np.ones(len(labels)), labels, np.arange(len(labels) + 1)
        return sparse.csr_array(cells, shape=(len(labels), self.n * self.k))

    def _follow(self, side: int, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best module for each node of `side`, and each copy's Q then."""
        members = self._members(others)
        links = self.links[side] @ members
        sizes = members.T @ self.activity[1 - side]
        rows = np.repeat(np.arange(links.shape[0]), np.diff(links.indptr))
        links.data -= np.einsum("ij,ij->i", self.activity[side][rows], sizes[links.indices])
        stay = np.repeat(self.k * np.arange(self.n), len(self.sides[side]))
        labels, gains = _row_maxima(links, stay)
        return labels, gains.reshape(self.n, -1).sum(axis=1)

    def _merges(self, first: np.ndarray, second: np.ndarray, allowed: np.ndarray) -> np.ndarray:
        """What each module becomes, when those merge that gain most from each other."""
        a, b = self._members(first), self._members(second)
        links = a.T @ (self.links[0] @ b)
        links = sparse.csr_array(links + links.T)
        left, right = a.T @ self.activity[0], b.T @ self.activity[1]
        i, j = np.repeat(np.arange(len(left)), np.diff(links.indptr)), links.indices
        links.data = (links.data - (left[i] * right[j] + right[i] * left[j]).sum(axis=1)) * (i != j)
        own = np.arange(len(left))
        partner, gain = _row_maxima(links, own)
        merge = (partner[partner] == own) & (gain > _TOLERANCE) & allowed.repeat(self.k)
        return np.where(merge, np.minimum(own, partner), own)


def _row_maxima(matrix: sparse.csr_array, otherwise: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The column and the value of each row's largest stored cell; `otherwise` and 0 for none."""
    lengths = np.diff(matrix.indptr)
    columns, values = otherwise.copy(), np.zeros(len(lengths))
    values[lengths > 0] = np.maximum.reduceat(matrix.data, matrix.indptr[:-1][lengths > 0])
    best = matrix.data == values.repeat(lengths)
    columns[np.arange(len(lengths)).repeat(lengths)[best]] = matrix.indices[best]
    return columns, values
