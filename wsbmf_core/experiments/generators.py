"""Random bipartite networks with planted communities.

The first three are the benchmarks of Zhang and Ahn (arXiv:1502.04428, section 3.1).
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
    """A generated network and its true `membership`: boolean, nodes × k."""

    network: Network
    membership: np.ndarray

    @property
    def labels(self) -> np.ndarray:
        """Each node's first true community, -1 for an outlier."""
        return np.where(self.membership.any(axis=1), self.membership.argmax(axis=1), -1)

    def answer(self, a: int, b: int, gamma: float | None = None) -> Constraint:
        """The constraint that someone who knew the truth would put on this pair."""
        shared = (self.membership[a] & self.membership[b]).any()
        return Constraint(int(a), int(b), "existence" if shared else "absence", gamma)

    def known_pairs(
        self, share: float, gamma: float | None = None, random_state: int | None = 0
    ) -> list[Constraint]:
        """True constraints on a random `share` of the first part's pairs, as in the paper."""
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
    """Barber's benchmark: a link has probability `p_in` inside a community, α·`p_in` outside."""
    rows, columns = (_blocks([n] * n_communities) for n in size)
    return _plant(rows, columns, p_in, alpha * p_in, random_state)


def non_overlapping(z_out: float = 4, *, random_state: int | None = 0) -> Planted:
    """Four communities of 32 + 32 nodes; of a node's 16 links, `z_out` leave its community."""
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
    """Communities in a row, with `t` more nodes of the first part in each neighbouring two.

    A first-part node of the first community has `z_in` links inside and `z_out` outside, which
    fixes the two probabilities for all. Outliers, half in each part, link to every node with
    the outside probability.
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
    """Equal communities with heavy-tailed degrees; a share `outside` of links joins two of them.

    Expected degrees follow a power law, cut off at √`n_links` so that few draws repeat a link.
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
