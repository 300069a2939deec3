"""How a result is shown, kept steady so that the next click lands where the user aimed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from wsbmf_core.analysis.matching import match_communities, moved_nodes
from wsbmf_core.figures import style
from wsbmf_core.figures.placement import Placement, busiest, by_force, in_layers, is_large
from wsbmf_core.result import Result

MAX_IN_FOCUS = 120
_numbers = count()


class Focus(NamedTuple):
    """The part of a large network that is open: a "community" or a "node", and which."""

    kind: str
    number: int


@dataclass(frozen=True, eq=False)
class View:
    """A result with its colours and the places of its nodes.

    Attributes:
        moved: The nodes whose communities the last change altered.
        placement: None while a large network shows its overview.
        number: New whenever the nodes are placed anew, which ends the zoom.
    """

    result: Result
    moved: np.ndarray | None = None
    placement: Placement | None = None
    focus: Focus | None = None
    force: bool = False
    number: int = 0

    @classmethod
    def of(cls, result: Result) -> View:
        return cls(result).arranged()

    @property
    def colours(self) -> list[str]:
        return style.community_colours(self.result)

    def following(self, result: Result) -> View:
        """The view of the next result."""
        if result is self.result:
            return self
        if result.network.names is not self.result.network.names:
            return View.of(result)
        match = match_communities(self.result.membership, result.membership)
        if result.k != self.result.k:
            return View(result, force=self.force).arranged()
        focus = self.focus
        if focus and focus.kind == "community":
            focus = Focus("community", match.tolist().index(focus.number))
        moved = moved_nodes(self.result.membership, result.membership)
        return replace(self, result=result, moved=moved, focus=focus)

    def focused(self, focus: Focus | None) -> View:
        return replace(self, focus=focus).arranged()

    def arranged(self) -> View:
        """With the nodes placed anew."""
        positions = self._positions()
        place = by_force if self.force else in_layers
        placement = place(self.result, positions) if len(positions) else None
        return replace(self, placement=placement, number=next(_numbers))

    def _positions(self) -> np.ndarray:
        network = self.result.network
        if self.focus is None:
            return np.arange(0 if is_large(network) else network.n_nodes)
        kind, number = self.focus
        if kind == "community":
            return busiest(network, np.flatnonzero(self.result.membership[:, number]), MAX_IN_FOCUS)
        near = busiest(network, network.adjacency[[number]].indices, MAX_IN_FOCUS // 2)
        # Then the nodes of its own kind with which it shares the most of those neighbours.
        shared = network.adjacency[near].sum(axis=0)
        alike = np.argsort(-shared, kind="stable")[: min(MAX_IN_FOCUS // 4, (shared > 0).sum())]
        return np.unique([number, *near, *alike])
