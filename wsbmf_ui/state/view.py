"""How a result is shown, kept steady so that the next click lands where the user aimed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wsbmf_core.analysis.changes import moved
from wsbmf_core.analysis.labels import community_titles
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import on_map
from wsbmf_core.figures.placement import Placement, as_matrix, drawn_nodes, in_layers
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.result import Result

LAYOUTS = {"layers": in_layers, "map": on_map, "matrix": as_matrix}
_MOST_IN_A_LAYER = 45
_DENSE = 0.2
_MOST_SOUGHT = 3000
# When more than this share of the nodes has moved, their old places would only confuse.
_SORT_AGAIN_FROM = 0.2


@dataclass(frozen=True, eq=False)
class View:
    """A result with the places of its nodes.

    Attributes:
        layout: A key of LAYOUTS.
        before: The result that this one followed, if it was of the same network.
        early: Whether a search is still improving on `result`.
        sought: Nodes that are drawn even if the network is too large to draw whole.
        places: Shared by the views whose nodes stand still.
    """

    result: Result
    layout: str
    places: Memo
    before: Result | None = None
    early: bool = False
    sought: tuple[int, ...] = ()

    @classmethod
    def of(cls, result: Result, early: bool = False, series: object = None) -> View:
        return cls(result, _first_layout(result.network), Memo(), early=early)

    @property
    def placement(self) -> Placement:
        """Left until it is needed, since only one page draws it."""

        def place() -> Placement:
            constrained = [node for pair in self.result.pairs[-100:] for node in pair[:2]]
            positions = drawn_nodes(self.result, [*self.sought, *constrained])
            return LAYOUTS[self.layout](self.result, positions)

        return self.places("placement", None, place)

    @cached_property
    def colours(self) -> list[str]:
        return style.community_colours(self.result)

    @cached_property
    def titles(self) -> list[str]:
        return community_titles(self.result)

    @cached_property
    def moved(self) -> np.ndarray | None:
        """The nodes whose communities the last change altered, unless it altered k."""
        if self.before is None or self.before.k != self.result.k:
            return None
        return moved(self.before, self.result)

    def following(self, result: Result, early: bool = False, series: object = None) -> View:
        if result is self.result and early == self.early:
            return self
        if not _drawn_alike(result.network, self.result.network):
            return View.of(result, early)
        if result.membership is self.result.membership:
            return replace(self, result=result, early=early)
        before = self.before if self.early else self.result
        view = replace(self, result=result, before=before, early=early)
        steady = not self.early and view.moved is not None and view.moved.mean() < _SORT_AGAIN_FROM
        return view if steady else view.arranged()

    def arranged(self, layout: str = "") -> View:
        """With the nodes placed anew."""
        return replace(self, layout=layout or self.layout, places=Memo())

    def showing(self, positions: Iterable[int]) -> View:
        """With these nodes among those that are drawn."""
        new = np.fromiter(positions, int)[:_MOST_SOUGHT]
        if np.isin(new, self.placement.positions).all():
            return self
        return replace(self, sought=(*self.sought[-_MOST_SOUGHT:], *new.tolist())).arranged()


def _drawn_alike(a: Network, b: Network) -> bool:
    """Adding known labels or notes makes a new Network of the same nodes and links."""
    same = a.names is b.names and a.weights is b.weights
    return same and (a.threshold, a.part_names) == (b.threshold, b.part_names)


def is_large(network: Network) -> bool:
    """Whether its nodes are too many to be named side by side."""
    return max(network.shape) > _MOST_IN_A_LAYER


def _first_layout(network: Network) -> str:
    if not is_large(network):
        return "layers"
    cells = sum(network.shape[0::2]) * sum(network.shape[1::2])
    return "matrix" if network.n_links > _DENSE * cells else "map"
