"""How a result is shown, kept steady so that the next click lands where the user aimed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.moves import moved
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import on_map
from wsbmf_core.figures.placement import Placement, as_matrix, drawn_nodes, in_layers
from wsbmf_core.figures.through_time import in_period, usual_communities
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.project.periods import Periods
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
        series: The fitted periods, if `result` is of one of them.
        overview: While the overview is shown in place of the nodes, its width and height.
        places: Shared by the views whose nodes stand still.
    """

    result: Result
    layout: str
    places: Memo
    before: Result | None = None
    early: bool = False
    sought: tuple[int, ...] = ()
    series: Periods | None = None
    overview: tuple[int, int] | None = None

    @classmethod
    def of(cls, result: Result, early: bool = False, series: Periods | None = None) -> View:
        layout = _first_layout(series.pooled if series else result.network)
        return cls(result, layout, Memo(), early=early, series=series)

    @property
    def frame(self) -> tuple[Result, Placement]:
        """The places, and the result that they were sorted by: of all periods, if there are any.

        Left until it is needed, since not every page draws it.
        """

        def place() -> tuple[Result, Placement]:
            result = self.result
            keep = [*self.sought, *(node for pair in result.pairs[-100:] for node in pair[:2])]
            if self.series and self.series.fit:
                keep = positions_in(self.series.pooled, result.network)[keep].tolist()
                result = usual_communities(self.series.fit, self.series.pooled)
            return result, LAYOUTS[self.layout](result, drawn_nodes(result, keep))

        return self.places("frame", None, place)

    @property
    def placement(self) -> Placement:
        (sorted_by, whole), network = self.frame, self.result.network
        if self.series is None:
            return whole
        return self.places("period", network, lambda: in_period(whole, sorted_by.network, network))

    @cached_property
    def colours(self) -> list[str]:
        return style.community_colours(self.result)

    @cached_property
    def titles(self) -> list[str]:
        return community_titles(self.result)

    @cached_property
    def moved(self) -> np.ndarray | None:
        """The nodes whose communities the last change altered, unless it altered k.

        Without such a change, those that moved since the period before.
        """
        if self.before is None:
            return (
                moved(self.series.results[self.earlier], self.result)
                if self.series and self.earlier
                else None
            )
        return moved(self.before, self.result) if self.before.k == self.result.k else None

    @property
    def earlier(self) -> str:
        """The label of the period before this one, if there is one."""
        labels = [*self.series.results] if self.series else []
        return (
            dict(zip(labels[1:], labels, strict=False)).get(self.series.period, "")
            if self.series
            else ""
        )

    def following(self, result: Result, early: bool = False, series: Periods | None = None) -> View:
        if result is self.result and early == self.early:
            return self
        if series and self.series and _drawn_alike(series.pooled, self.series.pooled):
            if series.period != self.series.period:
                return replace(self, result=result, series=series, before=None, sought=())
        elif series or self.series or not _drawn_alike(result.network, self.result.network):
            view, old = View.of(result, early, series), self.result.network
            # A layout that the user chose outlasts a filter, and a look inside.
            chosen = self.layout != View.of(self.result, series=self.series).layout
            kin = old.original.names is result.network.original.names
            view = replace(view, overview=self.overview if kin else None)
            return view.arranged(self.layout) if chosen and kin else view
        view = replace(self, result=result, early=early, series=series)
        if result.membership is self.result.membership:
            return view
        view = replace(view, before=self.before if self.early else self.result)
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
