"""Random bipartite networks with planted communities.

``barber``, ``non_overlapping`` and ``overlapping`` are the benchmarks of Zhang and Ahn
(arXiv:1502.04428, section 3.1), and ``power_law`` has heavy-tailed degrees. Each gives a
``Planted``: the network, and the truth about it.

>>> barber().network.shape
(60, 40)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.constraints import Constraint
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.result import set_names

PLANTED = "planted"
"""The attribute in which a generated network carries its true communities."""


@dataclass(frozen=True, eq=False)
class Planted:
    """What a generator gives: a network, and the truth about it.

    Attributes:
        network: The Network. Its known label "planted" has the true communities too.
        membership: The true communities: boolean, nodes × k.

    >>> planted = barber(n_communities=2, size=(3, 2))
    >>> planted.membership.shape, planted.labels.tolist()
    ((10, 2), [0, 0, 0, 1, 1, 1, 0, 0, 1, 1])
    """

    network: Network
    membership: np.ndarray

    @property
    def labels(self) -> np.ndarray:
        """Each node's first true community, -1 for an outlier."""
        return np.where(self.membership.any(axis=1), self.membership.argmax(axis=1), -1)

    def answer(self, a: int, b: int, gamma: float | None = None) -> Constraint:
        """The constraint that someone who knew the truth would put on this pair.

        Args:
            a, b: The positions of two nodes.
            gamma: None for a firm constraint, or its soft weight.

        Returns:
            A ``Constraint`` of existence if they share a community, and else of absence.

        >>> barber().answer(0, 1)
        Constraint(a=0, b=1, kind='existence', gamma=None)
        """
        shared = (self.membership[a] & self.membership[b]).any()
        return Constraint(int(a), int(b), "existence" if shared else "absence", gamma)

    def known_pairs(
        self, share: float, gamma: float | None = None, random_state: int | None = 0
    ) -> list[Constraint]:
        """True constraints on random pairs of the first part, as in the paper.

        Args:
            share: The share of all those pairs, from 0 to 1.
            gamma: None for firm constraints, or their soft weight.
            random_state: The seed that draws the pairs; None for new ones each time.

        Returns:
            A list of ``Constraint``, ready for ``fit``.

        >>> len(barber().known_pairs(0.1))  # of 60 · 59 / 2 pairs
        177
        """
        _require(0 <= share <= 1, f"The share of pairs must be from 0 to 1, not {share}.")
        n = self.network.shape[0]
        total = n * (n - 1) // 2
        chosen = np.random.default_rng(random_state).choice(total, round(share * total), False)
        # Pair number b(b − 1)/2 + a is (a, b), with a < b.
        b = ((1 + np.sqrt(1 + 8 * chosen)) // 2).astype(int)
        return [self.answer(i, j, gamma) for i, j in zip(chosen - b * (b - 1) // 2, b, strict=True)]


def barber(
    alpha: float = 0.2,
    p_in: float = 0.5,
    *,
    n_communities: int = 5,
    size: tuple[int, int] = (12, 8),
    random_state: int | None = 0,
) -> Planted:
    """Barber's benchmark: equal communities that do not overlap.

    Args:
        alpha: A link between communities has the probability `alpha` · `p_in`.
        p_in: The probability of a link inside a community.
        n_communities: How many there are.
        size: Each one's nodes in the first and in the second part.
        random_state: The seed; None for a new network each time.

    Returns:
        A ``Planted``, with the `network` and its true `membership` and `labels`.

    >>> barber(alpha=0, p_in=1).network
    <Network: 60 rows + 40 columns, 480 links>
    """
    rows, columns = (_blocks([n] * n_communities) for n in size)
    return _plant(rows, columns, p_in, alpha * p_in, random_state)


def non_overlapping(z_out: float = 4, *, random_state: int | None = 0) -> Planted:
    """Four communities of 32 + 32 nodes, with 16 links a node on average.

    Args:
        z_out: How many of the 16 leave the node's community, on average.
        random_state: The seed; None for a new network each time.

    Returns:
        A ``Planted``, with the `network` and its true `membership` and `labels`.

    >>> non_overlapping(z_out=2).membership.shape
    (256, 4)
    """
    return overlapping(0, z_in=16 - z_out, z_out=z_out, random_state=random_state)


def overlapping(
    t: int = 8,
    *,
    z_in: float = 10,
    z_out: float = 6,
    sizes: Sequence[tuple[int, int]] = ((32, 32),) * 4,
    n_outliers: int = 0,
    random_state: int | None = 0,
) -> Planted:
    """Communities in a row, of which each neighbouring two share some nodes.

    Args:
        t: How many more nodes of the first part are in each neighbouring two.
        z_in, z_out: The mean links inside and outside of a first-part node of the first community,
            outliers aside. They fix the two probabilities for all.
        sizes: For each community, its own nodes in the first and in the second part.
        n_outliers: Nodes in no community, half in each part. They link to every node of the other
            part with the outside probability.
        random_state: The seed; None for a new network each time.

    Returns:
        A ``Planted``, with the `network` and its true `membership` and `labels`.

    >>> int((overlapping(t=8).membership.sum(axis=1) == 2).sum())
    24
    """
    _require(len(sizes) > 1 and np.min(sizes) > 0, "Give two or more sizes, all above 0.")
    _require(t >= 0 and n_outliers >= 0, "t and n_outliers cannot be negative.")
    a, b = zip(*sizes, strict=True)
    own = np.eye(len(sizes), dtype=bool)
    nowhere = np.zeros((n_outliers, len(sizes)), dtype=bool)
    half = (n_outliers + 1) // 2
    rows = np.vstack([_blocks(a), np.repeat(own[:-1] | own[1:], t, axis=0), nowhere[:half]])
    columns = np.vstack([_blocks(b), nowhere[half:]])
    return _plant(rows, columns, z_in / b[0], z_out / sum(b[1:]), random_state)


def power_law(
    shape: tuple[int, int] = (2000, 2000),
    n_links: int = 24_000,
    n_communities: int = 8,
    outside: float = 0.3,
    *,
    exponent: float = 2.5,
    random_state: int | None = 0,
) -> Planted:
    """Equal communities with heavy-tailed degrees.

    Expected degrees follow a power law, cut off at √`n_links` so that few draws repeat a link.

    Args:
        shape: The number of nodes in each of the two parts.
        n_links: The exact number of links: at most the cells / (4 · `n_communities`).
        n_communities: From 2 to the size of the smaller part.
        outside: The share of the links that join two communities.
        exponent: That of the power law, above 1. A lower one gives larger hubs.
        random_state: The seed; None for a new network each time.

    Returns:
        A ``Planted``, with the `network` and its true `membership` and `labels`.

    >>> power_law((100, 80), n_links=400, n_communities=2).network
    <Network: 100 rows + 80 columns, 400 links>
    """
    k = n_communities
    _require(2 <= k <= min(shape), "Give from 2 communities up to the size of the smaller part.")
    _require(0 <= outside <= 1 and exponent > 1, "Give outside from 0 to 1 and exponent above 1.")
    _require(0 < 4 * k * n_links <= shape[0] * shape[1], "Give fewer links, or more nodes.")
    rng = np.random.default_rng(random_state)
    labels = [rng.permutation(n) % k for n in shape]
    activity = [1 + rng.pareto(exponent - 1, n) for n in shape]
    activity = [np.minimum(x, x.sum() / np.sqrt(n_links)) for x in activity]

    def draw(part: int, communities: np.ndarray) -> np.ndarray:
        nodes = np.empty(len(communities), dtype=np.int64)
        for c in range(k):
            members, wanted = np.flatnonzero(labels[part] == c), communities == c
            chances = activity[part][members]
            nodes[wanted] = rng.choice(members, wanted.sum(), p=chances / chances.sum())
        return nodes

    def distinct_links(n: int, leaving: bool) -> np.ndarray:
        cells = np.empty(0, dtype=np.int64)
        while missing := n - len(cells):
            source = rng.integers(k, size=missing)
            target = (source + leaving * rng.integers(1, k, missing)) % k
            cells = np.sort(np.r_[cells, draw(0, source) * shape[1] + draw(1, target)])
            cells = cells[np.r_[True, cells[1:] != cells[:-1]]]
        return cells

    n_outside = round(outside * n_links)
    cells = np.r_[distinct_links(n_links - n_outside, False), distinct_links(n_outside, True)]
    B = sparse.coo_array((np.ones(n_links), np.divmod(cells, shape[1])), shape=shape)
    return _planted(B, np.eye(k, dtype=bool)[np.concatenate(labels)])


def _blocks(sizes: Sequence[int]) -> np.ndarray:
    return np.repeat(np.eye(len(sizes), dtype=bool), sizes, axis=0)


def _plant(
    rows: np.ndarray, columns: np.ndarray, p_in: float, p_out: float, random_state: int | None
) -> Planted:
    _require(
        0 <= p_in <= 1 and 0 <= p_out <= 1,
        f"These settings make link probabilities of {p_in:g} inside and {p_out:g} outside. "
        "Both must be from 0 to 1.",
    )
    rng = np.random.default_rng(random_state)
    # Row by row, so that no rows × columns array is held.
    linked = [
        np.flatnonzero(rng.random(len(columns)) < np.where(columns @ row, p_in, p_out))
        for row in rows
    ]
    ends = np.cumsum([0, *map(len, linked)])
    B = sparse.csr_array(
        (np.ones(ends[-1]), np.concatenate(linked), ends), shape=(len(rows), len(columns))
    )
    return _planted(B, np.vstack([rows, columns]))


def _planted(B: sparse.sparray, membership: np.ndarray) -> Planted:
    truth = tuple(text or "none" for text in set_names(membership))
    return Planted(replace(from_matrix(B), attributes={PLANTED: truth}), membership)


def _require(condition: bool | np.bool_, message: str) -> None:
    if not condition:
        raise InputError(message)
