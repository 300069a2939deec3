"""How well each community explains a node's links, read off any result's main communities.

A community's profile is the chance that a link of one of its members goes to each neighbour.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.network import Network

# A node's links are not independent: beyond this many, their evidence grows as a square root.
_INDEPENDENT_LINKS = 100
# How often a node has one community, two and none, until a result says otherwise; as 10 nodes.
_USUAL_ROLES = np.array([8.5, 1.2, 0.3])
_SHRINKAGES = 4.0 ** np.arange(-2, 5)
_LINKS_TO_CHOOSE_SHRINKAGE = 20_000
_CANDIDATES = 3


@dataclass(frozen=True)
class Scale:
    """Turns weights into counts: logged, and in the unit that gives them a Poisson's variance."""

    low: float = 1.0
    high: float = 1.0
    unit: float = 1.0

    @classmethod
    def of(cls, weights: sparse.csr_array, weighted: bool) -> Scale:
        if not weights.nnz:
            return cls()
        low, high = np.quantile(weights.data, [0.1, 0.99]) if weighted else (0.0, 0.0)
        X = cls(low, high)(weights)
        total = X.data.sum()
        excess = X.data @ X.data - X.sum(axis=1) @ (X @ X.sum(axis=0)) / total
        # Where nearly every pair is linked alike, the variance is nearly zero.
        return cls(low, high, max(excess / total, 0.1))

    def __call__(self, weights: sparse.csr_array) -> sparse.csr_array:
        if self.low:
            data = np.log2(1 + np.minimum(weights.data, self.high) / self.low) / self.unit
        else:
            data = np.full(weights.nnz, 1 / self.unit)
        return sparse.csr_array((data, weights.indices, weights.indptr), weights.shape)


def neighbours_of(network: Network, part: int) -> np.ndarray:
    """The positions in the parts beside `part`."""
    return np.flatnonzero(np.abs(network.node_parts - part) == 1)


def rows_of(blocks: tuple[sparse.csr_array, ...], part: int) -> sparse.csr_array:
    """Of a chain's blocks, the cells between `part` and ``neighbours_of`` it."""
    beside = [block.T.tocsr() for block in blocks[:part][-1:]] + [*blocks[part : part + 1]]
    return beside[0] if len(beside) == 1 else sparse.hstack(beside, format="csr")


def role_rates(membership: np.ndarray) -> np.ndarray:
    """The shares of nodes with one community, several and none."""
    counts = np.bincount(membership.sum(axis=1).clip(max=2), minlength=3)[[1, 2, 0]] + _USUAL_ROLES
    return counts / counts.sum()


@dataclass(frozen=True, eq=False)
class Profiles:
    """The profiles of one part's members of `k` communities.

    Attributes:
        links: The part's nodes × their neighbours, as counts.
        own, theirs: The main community of each node and of each neighbour; -1 for none.
    """

    links: sparse.csr_array
    own: np.ndarray
    theirs: np.ndarray
    k: int

    @cached_property
    def sizes(self) -> np.ndarray:
        """Each community's share of the part."""
        members = np.bincount(self.own[self.own >= 0], minlength=self.k) + 0.5
        return members / members.sum()

    @cached_property
    def background(self) -> np.ndarray:
        """The profile of the whole part."""
        degrees = self.links.sum(axis=0) + 0.01
        return degrees / degrees.sum()

    @cached_property
    def _counts(self) -> np.ndarray:
        """Neighbours × k. The outliers' links come last, and are dropped."""
        cells = self.links.indices * np.int64(self.k + 1)
        cells += _per_link(self.links, self.own % (self.k + 1))
        counts = np.bincount(cells, self.links.data, self.links.shape[1] * (self.k + 1))
        return counts.reshape(-1, self.k + 1)[:, :-1]

    @cached_property
    def _by_block(self) -> np.ndarray:
        """The profiles if only a neighbour's community and degree mattered."""
        groups = self.theirs % (self.k + 1)
        shares = np.bincount(groups, self.background, self.k + 1)
        # A made-up link for each block, and one more to a community's own neighbours.
        blocks = (self.k + 1) * shares[:, None] + np.eye(self.k + 1, self.k) * (shares > 0)[:, None]
        blocks += np.stack([np.bincount(groups, c, self.k + 1) for c in self._counts.T], axis=1)
        return (blocks / blocks.sum(axis=0))[groups] * (self.background / shares[groups])[:, None]

    @cached_property
    def _smoothed(self) -> np.ndarray:
        """The counts, shrunk towards the blocks as far as best predicts a node that is left out."""
        members = np.flatnonzero(self.own >= 0)
        members = members[:: self.links.nnz // _LINKS_TO_CHOOSE_SHRINKAGE + 1]
        X, own = self.links[members], self.own[members]
        cells, degrees = (X.indices, _per_link(X, own)), X.sum(axis=1)
        others, expected = (self._counts[cells] - X.data).clip(0), self._by_block[cells]
        rest = self._counts.sum(axis=0)[own] - degrees

        def likelihood(made_up: float) -> float:
            return X.data @ np.log(others + made_up * expected) - degrees @ np.log(rest + made_up)

        made_up = max(_SHRINKAGES * X.shape[1], key=likelihood)
        return np.asfortranarray(self._counts + made_up * self._by_block)

    @cached_property
    def _chances(self) -> np.ndarray:
        """Neighbours × each profile, and last the one that they are held against."""
        return np.c_[self._smoothed / self._smoothed.sum(axis=0), self.background]

    @cached_property
    def _lift(self) -> np.ndarray:
        return np.asfortranarray(self._chances[:, :-1] / self._chances[:, -1:])

    def scores(self, new: sparse.csr_array | None = None) -> np.ndarray:
        """Nodes × k: the log-likelihood ratio of each community against the background.

        Without `new` links they are the part's own nodes, each left out of its community.
        """
        X = self.links if new is None else new
        scores = X @ np.log(self._lift)
        if new is None:
            inside = np.flatnonzero(self.own >= 0)
            left_out = _by_node(X, X.data * np.log(self._lifts(None, self.own.clip(0))))
            scores[inside, self.own[inside]] = left_out[inside]
        return scores * _trust(X)[:, None]

    def mixed(self, order: np.ndarray, new: sparse.csr_array | None = None) -> np.ndarray:
        """As `scores`, for an even mixture of the two communities that `order` has first."""
        X = self.links if new is None else new
        lift = sum(self._lifts(new, columns) for columns in order.T[:2]) / min(self.k, 2)
        return _by_node(X, X.data * np.log(lift)) * _trust(X)

    def shares(self, order: np.ndarray, new: sparse.csr_array | None = None) -> np.ndarray:
        """Nodes × k: the share of a node's links that each of its first few in `order` explains."""
        X, order = self.links if new is None else new, order[:, :_CANDIDATES]
        first, *others = (self._lifts(new, columns).astype(np.float32) for columns in order.T)
        ratios = [lift / first for lift in others]
        counts, degrees = X.data.astype(np.float32), X.sum(axis=1)
        share = np.ones(order.T.shape)
        for _ in range(4):
            odds = (share[1:] / share[0]).astype(np.float32)
            owed = [ratio * _per_link(X, own) for ratio, own in zip(ratios, odds, strict=True)]
            each = counts / sum(owed, np.float32(1))
            explained = [_by_node(X, own * each) for own in owed]
            share = np.array([degrees - sum(explained), *explained])
            # Half a link is no evidence, which takes a stray community's share to zero.
            share = (share - np.minimum(0.5, share.max(axis=0) / 2)).clip(1e-9)
        strength = np.zeros((X.shape[0], self.k))
        np.put_along_axis(strength, order, (share / share.sum(axis=0)).T.round(5), axis=1)
        return strength / strength.sum(axis=1, keepdims=True) * (np.diff(X.indptr) > 0)[:, None]

    def unseen(self, new: sparse.csr_array, unknown: sparse.csr_array) -> np.ndarray:
        """What to add to the `scores` of nodes that could not have links in their unknown cells."""
        logs = np.log((1 - unknown @ self._chances).clip(1e-9))
        return (logs[:, -1:] - logs[:, :-1]) * (new.sum(axis=1) * _trust(new))[:, None]

    def pair_prior(self, order: np.ndarray) -> np.ndarray:
        """How likely the first two communities in `order` are, of all pairs."""
        if self.k < 2:
            return np.full(len(order), 1e-300)
        return 2 * self.sizes[order[:, :2]].prod(axis=1) / (1 - self.sizes @ self.sizes)

    def _lifts(self, new: sparse.csr_array | None, columns: np.ndarray) -> np.ndarray:
        """For each link, the lift of the community that `columns` gives its node."""
        X = self.links if new is None else new
        cells = _per_link(X, columns * X.shape[1]) + X.indices
        if new is not None:
            return self._lift.T.take(cells)
        inside = columns == self.own
        totals = self._smoothed.sum(axis=0)[columns] - inside * X.sum(axis=1)
        counts = self._smoothed.T.take(cells) - _per_link(X, inside) * X.data
        return counts.clip(1e-12) / _per_link(X, totals) / self.background[X.indices]


class ProfilesForNew(Profiles):
    """For nodes that had no say in their neighbours' communities, which so tell less about them.

    Each profile goes halfway to one that ignores those, and in which a rare neighbour says little.
    """

    @cached_property
    def _chances(self) -> np.ndarray:
        links = self._counts.sum(axis=0) + 1
        chances = np.sqrt(self._smoothed * (self._counts + links / links.mean()))
        chances /= chances.sum(axis=0)
        return np.c_[chances, chances @ links / links.sum()]


def _per_link(X: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    return np.repeat(values, np.diff(X.indptr))


def _by_node(X: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    """The sum of each node's links' values."""
    sums, linked = np.zeros(X.shape[0]), np.flatnonzero(np.diff(X.indptr))
    sums[linked] = np.add.reduceat(values, X.indptr[linked])
    return sums


def _trust(X: sparse.csr_array) -> np.ndarray:
    return (1 + X.sum(axis=1) / _INDEPENDENT_LINKS) ** -0.5
