"""The model's own EM, with the answers and their forecast added to every node's scores."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.method.refined.base import Model
from wsbmf_core.method.refined.mixture import MultinomialMixture
from wsbmf_core.method.refined.partition import Partition, step_towards
from wsbmf_core.method.refined.posterior import softmax
from wsbmf_core.method.steering.bounds import Bounds
from wsbmf_core.method.steering.forecast import Forecast, spread
from wsbmf_core.method.steering.plan import Plan
from wsbmf_core.method.steering.points import points_of
from wsbmf_core.method.structure.chain import one_hot

# The weight of the forecast in the first posterior; and where that has one community for each node,
# the weight of a node's unsteered community.
_FIRST_LEAN, _FIRST_HOLD = 3.0, 5.0
# Corrections that do not foretell one another are no guide to other nodes. Below this skill of the
# forecast, a node is held in its community: with this many spreads at a skill of 0.
_SKILL, _HOLD = 0.7, 10.0
# The log-odds by which a node's steered community leads, where the links favour another.
_MARGIN = 0.5


@dataclass(frozen=True, eq=False)
class SteeredEM:
    """Nodes and columns are those of `bounds`.

    Attributes:
        factors: As from ``factors_of``.
        strength: The unsteered strengths. Without them the fit is blind: all that tells the
            unsteered communities apart is taken out of the factors and of the scores.
    """

    form: type[Model]
    plan: Plan
    bounds: Bounds
    factors: np.ndarray
    strength: sparse.csr_array | None

    def fit(self) -> Partition:
        bounds = self.bounds
        model, posterior = self.form(bounds.sides, len(bounds.columns)), self._first_posterior()
        scores, own, total = (np.zeros_like(posterior) for _ in range(3))
        alone = 1 - bounds.loose.sum(axis=1)[:, None]
        for rounds_left in range(self.form.steering_rounds, 0, -1):
            forecast = self._forecast.after(posterior) + self._hold * self._at_start
            for side in model.scored_sides if rounds_left > 1 else (0, 1):
                nodes = bounds.sides.both[side].nodes
                scores[nodes] = model.scores(side, posterior)
                own[nodes] = self._steered(side, scores[nodes], forecast[nodes], posterior)
                # The nodes of a loose group all get the sum of their scores, and so move as one.
                pooled = bounds.loose[nodes] @ (bounds.loose.T @ own)
                total[nodes] = alone[nodes] * own[nodes] + pooled
                step_towards(posterior[nodes], total[nodes], 1.0)
        bias = self._just_enough(scores, total.argmax(axis=1)[:, None])
        return Partition(model, scores, model.evidence(posterior, scores), bias)

    @cached_property
    def _taught_sides(self) -> list[int]:
        """Those with examples."""
        second = self.bounds.sides.both[1].nodes.start
        return np.unique((self.bounds.examples.nodes >= second).astype(int)).tolist()

    @cached_property
    def _forecast(self) -> Forecast:
        spans = [self.bounds.sides.both[side].nodes for side in self._taught_sides]
        points = np.vstack([self._points(nodes) for nodes in spans])
        return Forecast(points, slice(spans[0].start, spans[-1].stop), self.bounds, self.plan)

    def _points(self, nodes: slice) -> np.ndarray:
        if self.strength is None:
            return points_of(self._within_communities(self.factors[nodes], nodes))
        return points_of(self.factors[nodes], self.strength[nodes])

    @cached_property
    def _at_start(self) -> np.ndarray:
        """Nodes × columns: 1 where a node is unless it moves."""
        return np.eye(len(self.bounds.columns), dtype=np.float32)[self.bounds.start]

    @property
    def _hold(self) -> float:
        if self.strength is None or self.plan.sample:
            return 0.0
        return _HOLD * max(1 - self._forecast.skill / _SKILL, 0)

    def _first_posterior(self) -> np.ndarray:
        bounds, k = self.bounds, len(self.bounds.columns)
        first = _FIRST_LEAN * self._forecast.first() + bounds.barred
        if not self.form.members_alike:
            return softmax(first)[0]
        # From a vague start the block model finds all communities alike, so each node gets one.
        split = np.isin(bounds.community, [*self.plan.homes.values()])[:, None]
        one_of = np.eye(k, dtype=np.float32)
        posterior = one_of[(first + _FIRST_HOLD * self._at_start * ~split).argmax(axis=1)]
        if self._taught_sides == [0]:
            others = bounds.sides.both[1].nodes
            guess = MultinomialMixture(bounds.sides, k).scores(1, posterior) + bounds.barred[others]
            posterior[others] = np.where(
                split[others], one_of[guess.argmax(axis=1)], posterior[others]
            )
        return posterior

    def _steered(
        self, side: int, scores: np.ndarray, forecast: np.ndarray, posterior: np.ndarray
    ) -> np.ndarray:
        """The model's scores for one side, with the forecast, the bounds and the answers."""
        bounds, nodes = self.bounds, self.bounds.sides.both[side].nodes
        if self.strength is None and side in self._taught_sides:
            scores = self._within_communities(scores, nodes)
        lean = self.form.forecast_weight * spread(scores[bounds.reached[nodes], : bounds.taught])
        return scores + lean * forecast + bounds.barred[nodes] + bounds.answers[nodes] @ posterior

    def _within_communities(self, values: np.ndarray, nodes: slice) -> np.ndarray:
        """The `values` of `nodes`, less the mean of each node's unsteered community."""
        community = self.bounds.community
        members = one_hot(community[nodes] + 1, community.max() + 2)
        means = members.T @ values / np.maximum(members.sum(axis=0), 1)[:, None]
        return values - members @ means

    def _just_enough(self, scores: np.ndarray, labels: np.ndarray) -> np.ndarray:
        """The least that puts each node's label ahead, so that the links still decide overlap."""
        excess = np.maximum(scores - np.take_along_axis(scores, labels, axis=1), 0)
        behind = self.bounds.barred - excess - _MARGIN
        return np.where(np.arange(scores.shape[1]) == labels, 0, behind).astype(np.float32)
