"""Extend the examples to the nodes that are like them, by ridge regression."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.steering.bounds import Bounds
from wsbmf_core.method.steering.plan import Plan

_RIDGE = 0.5
# All the nodes' present posteriors together count as this many examples for each column.
_ECHO = 10.0
_TAKEN_AS_RIGHT = 3


class Forecast:
    """The regression from the nodes' points to their columns.

    It hears the examples, each community's voice spread over its members, and faintly what every
    node now believes, which keeps a boundary out of the middle of a cluster.
    """

    def __init__(self, points: np.ndarray, nodes: slice, bounds: Bounds, plan: Plan) -> None:
        """`points` are those of `nodes`: the sides on which there are examples."""
        self.points, self.nodes, self.shape = points, nodes, bounds.barred.shape
        examples, m = bounds.examples, bounds.taught
        targets = np.zeros((len(points), m), np.float32)
        for c, voice in plan.voices.items():
            members = bounds.community[nodes] == c
            for column, weight in voice.items():
                targets[np.ix_(members, bounds.columns[:m] == column)] = weight / max(
                    members.sum(), 1
                )
        targets[examples.nodes - nodes.start] = 0
        weights = examples.weights
        if plan.sample:
            # A column that was found late has few examples, and would lose every close call.
            sizes = np.bincount(examples.columns, minlength=m)
            weights = weights * np.sqrt(sizes.mean() / sizes[examples.columns])
        targets[examples.nodes - nodes.start, examples.columns] = weights
        self.inside = bounds.reached[nodes]
        self.echo = self.inside[:, None] * np.float32(_ECHO * m / self.inside.sum())
        self.sums = points.T @ targets
        self.gram = (points.T * targets.sum(axis=1)) @ points + _RIDGE * np.eye(points.shape[1])
        self.gram_with_echo = self.gram + (points * self.echo).T @ points
        self.skill = _skill(points[examples.nodes - nodes.start], examples.columns, m)

    def first(self) -> np.ndarray:
        """Nodes × columns, with a spread of 1; 0 on a side without examples."""
        return self._solved(self.gram, self.sums)

    def after(self, posterior: np.ndarray) -> np.ndarray:
        """The same, once the nodes have a posterior."""
        echo = self.echo * posterior[self.nodes, : self.sums.shape[1]]
        return self._solved(self.gram_with_echo, self.sums + self.points.T @ echo)

    def _solved(self, gram: np.ndarray, sums: np.ndarray) -> np.ndarray:
        scores = self.points @ np.linalg.solve(gram, sums).astype(np.float32)
        scores -= scores.mean(axis=1, keepdims=True)
        forecast = np.zeros(self.shape, np.float32)
        forecast[self.nodes, : sums.shape[1]] = scores / max(spread(scores[self.inside]), 1e-6)
        return forecast


def _skill(points: np.ndarray, columns: np.ndarray, m: int) -> float:
    """The share of the examples that the others foretell. A few that are right are added."""
    wanted = np.eye(m)[columns]
    hat = points @ np.linalg.inv(points.T @ points + _RIDGE * np.eye(points.shape[1]))
    left_out = hat @ (points.T @ wanted) - (hat * points).sum(axis=1)[:, None] * wanted
    right = np.sum(left_out.argmax(axis=1) == columns)
    return float((right + _TAKEN_AS_RIGHT) / (len(points) + _TAKEN_AS_RIGHT))


def spread(scores: np.ndarray) -> float:
    """How far a node's scores lie from their mean, as a root mean square over the nodes."""
    return float(np.sqrt(scores.var(axis=1).mean())) if len(scores) else 0.0
