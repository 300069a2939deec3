"""One period's links, scored by the refined method's model under any labels."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsbmf_core.method.refined.base import Model
from wsbmf_core.method.refined.posterior import SetPosterior, leading
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.chain import Chain
from wsbmf_core.network import Network

# A node's first two communities, and a third so that the one it is in is always among them.
_CANDIDATES = 3


@dataclass(frozen=True, eq=False)
class Period:
    """A label is a lasting community, or -1 for none. Side 0 has the even parts, and 1 the odd.

    Attributes:
        form: The model, which is the same for all periods.
        places: Each node's position among the nodes of all periods.
        pinned: The label that each node is pinned to, or -1.
    """

    network: Network
    weighted: bool
    form: type[Model]
    places: np.ndarray
    pinned: np.ndarray

    @cached_property
    def nodes(self) -> list[np.ndarray]:
        """The positions on each side."""
        return [np.flatnonzero(self.network.node_parts % 2 == side) for side in (0, 1)]

    @cached_property
    def sides(self) -> list[Sides]:
        """The linked nodes, with each side in turn as the items."""
        chain = Chain.of(self.network, self.weighted and self.network.has_weights).linked()
        return [Sides.with_items(chain, side) for side in (0, 1)]

    def alive(self, labels: np.ndarray) -> np.ndarray:
        """The labels that some node with links, or with a pin, has."""
        return np.unique(labels[(labels >= 0) & ((self.network.degrees > 0) | (self.pinned >= 0))])

    def fit(self, labels: np.ndarray, side: int, alive: np.ndarray) -> SideFit:
        """With a column for each of the sorted labels in `alive`."""
        sides = self.sides[side]
        linked = sides.chain.positions[sides.order]
        members = labels[:, None] == alive
        sizes = members[self.nodes[side]].sum(axis=0) + 0.5
        return SideFit(
            self.form(sides, len(alive)),
            members[linked].astype(np.float32),
            np.isin(self.nodes[side], linked),
            sizes / sizes.sum(),
        )


@dataclass(frozen=True, eq=False)
class SideFit:
    """The model of one side under some labels. The tables have a row for each node of the side.

    Attributes:
        posterior: The labels of the linked nodes of both sides, as the model takes them.
        linked: Which of the side's nodes have links. The others have a score of 0 for all.
        sizes: Each community's share of the side.
    """

    model: Model
    posterior: np.ndarray
    linked: np.ndarray
    sizes: np.ndarray

    @cached_property
    def scores(self) -> np.ndarray:
        """Nodes × k: how much likelier each community makes a node's links than the degrees do."""
        scores = self.model.log_likelihood(0, self.posterior)
        # A community that lacks a side which the model scores only fits its own few nodes.
        for s in self.model.scored_sides:
            scores[:, ~self.posterior[self.model.sides.both[s].nodes].any(axis=0)] = 0
        return self._for_all(scores)

    def in_both(self, order: np.ndarray) -> np.ndarray:
        """The same for the set of the two communities that `order`, nodes × k, has first."""
        first = np.take_along_axis(self.scores, order[:, :1], axis=1)[:, 0]
        if self.model.k == 1:
            return first
        sets = self._fitted_sets(order)
        scores = self.model.set_scores(0, sets)
        return first + self._for_all(scores[sets.sizes == 2][0] - scores[1])

    def pair_prior(self, order: np.ndarray) -> np.ndarray:
        """How likely those two communities are, of all pairs."""
        if self.model.k == 1:
            return np.full(len(order), 1e-300)
        return 2 * self.sizes[order[:, :2]].prod(axis=1) / (1 - self.sizes @ self.sizes)

    def shares(self, order: np.ndarray) -> np.ndarray:
        """Nodes × k: the share of a node's links that each of its first few in `order` explains."""
        if self.model.k == 1:
            return self.linked[:, None].astype(float)
        sets = self._fitted_sets(order)
        return self._for_all(sets.by_community(self.model.shares(0, sets).T, self.model.k))

    def _fitted_sets(self, order: np.ndarray) -> SetPosterior:
        """The side's nodes with those candidates, each sure of its label. It sets the model."""
        own, others = (self.posterior[side.nodes] for side in self.model.sides.both)
        m, rank = min(self.model.k, _CANDIDATES), np.argsort(order[self.linked], axis=1)
        candidates = leading(-np.where(own > 0, np.minimum(rank, _CANDIDATES - 1.5), rank), m)
        sets = {
            0: SetPosterior.of_labels(candidates, own),
            1: SetPosterior.of_labels(leading(others, m), others),
        }
        self.model.fit_sets(0, sets)
        return sets[0]

    def _for_all(self, values: np.ndarray) -> np.ndarray:
        table = np.zeros((len(self.linked), *values.shape[1:]))
        table[self.linked] = values
        return table
