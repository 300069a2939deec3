"""Flow diagrams: a lane for each community, and ribbons for the nodes that go between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import isnan
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from wsbmf_core.analysis.agreement.matching import cross_counts, positions_in
from wsbmf_core.analysis.change.comparison import Comparison
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.figures.style import (
    GREY,
    INK,
    PAPER,
    Spec,
    axis,
    colour,
    community_colours,
    figure,
    plotly_text,
    shortened,
)
from wsbmf_core.wording import counted

_NO_COMMUNITY, _ABSENT = "No community", "Not there"
_MARKS = {"birth": "circle", "split": "triangle-right", "merger": "triangle-left", "end": "x"}
_EASED = (1 - np.cos(np.linspace(0, np.pi, 13))) / 2


class _Box(NamedTuple):
    """A community at one time."""

    lane: int
    size: int
    title: str
    colour: str


class _Lanes(NamedTuple):
    """Where each lane's middle lies, in nodes from the top."""

    middles: dict[int, float]
    depth: float

    @classmethod
    def of(cls, columns: Sequence[Sequence[_Box]], order: Sequence[int]) -> _Lanes:
        widths = dict.fromkeys(order, 0)
        for box in (box for column in columns for box in column):
            widths[box.lane] = max(widths[box.lane], box.size)
        used = {lane: width for lane, width in widths.items() if width}
        # The gaps leave room for a name beside the narrowest lane.
        spans = np.array([*used.values()]) + 0.7 * sum(used.values()) / len(used)
        return cls(dict(zip(used, (spans.cumsum() - spans / 2).tolist(), strict=True)), spans.sum())

    def names(self, boxes: Sequence[_Box], **more: Any) -> Spec:
        named = {box.lane: plotly_text(shortened(box.title, 40)) for box in boxes if box.size}
        ticks: Spec = {
            "tickvals": [self.middles[lane] for lane in named],
            "ticktext": [*named.values()],
        }
        return axis(range=[self.depth, 0], showgrid=False, tickfont={"size": 12}, **ticks, **more)

    @property
    def height(self) -> int:
        return int(np.clip(120 + 42 * len(self.middles), 340, 2400))


def series_figure(series: Series, part: int | None = None) -> go.Figure:
    """The communities through the periods, with a mark for each event; all nodes, or a part's."""
    results = [*series.results.values()]
    shown = [(part is None) | (r.network.node_parts == part) for r in results]
    columns, flows = [], []
    for result, nodes in zip(results, shown, strict=True):
        numbers = result.numbers.tolist()
        titles, colours = [series.titles[n] for n in numbers], community_colours(result)
        columns.append(_boxes(numbers, result.labels[nodes], titles, colours))
    for (before, after), nodes in zip(pairwise(results), shown, strict=False):
        places = np.where(nodes, positions_in(after.network, before.network), -1)
        flows.append(cross_counts(before, after, places))

    # A community lies below the one that it came from or went into, which keeps ribbons short.
    related = series.events[series.events["other"] >= 0].drop_duplicates("community")
    kin, order = dict(zip(related["community"], related["other"], strict=True)), [-1]
    for number in series.communities:
        order.insert(order.index(kin[number]) + 1 if kin.get(number) in order else -1, number)
    lanes = _Lanes.of(columns, order)
    labels = [plotly_text(str(period)) for period in series.results]
    every = len(labels) // 14 + 1
    return figure(
        [*_ribbons(columns, flows, lanes), _bars(columns, labels, lanes), *_marks(series, lanes)],
        lanes.height,
        xaxis=_times(labels, every),
        yaxis=lanes.names([box for column in columns for box in column]),
        showlegend=True,
    )


def comparison_figure(
    comparison: Comparison, titles: tuple[str, str] = ("Before", "After")
) -> go.Figure:
    """From the communities of one result to those of the other. A match keeps its colour."""
    before, after, matches = comparison.before, comparison.after, comparison.matches
    left = before.numbers.tolist()
    right = [matches.get(n, max(left) + 1 + c) for c, n in enumerate(after.numbers.tolist())]
    colours = dict(zip(left, community_colours(before), strict=True))
    for lane, own in zip(right, community_colours(after), strict=True):
        colours.setdefault(lane, colour(lane) if own in colours.values() else own)

    counts = np.pad(cross_counts(before, after, comparison.places), (0, 1))
    came = np.setdiff1d(np.arange(after.network.n_nodes), comparison.places)
    counts[-1, :-1] = _sizes(after.labels[came], after.k)
    counts[:-1, -1] = _sizes(before.labels[comparison.places < 0], before.k)
    columns = [
        [
            *_boxes(own, result.labels, community_titles(result), [colours[lane] for lane in own]),
            _Box(-2, int(absent), _ABSENT, GREY),
        ]
        for own, result, absent in ((left, before, len(came)), (right, after, counts[:, -1].sum()))
    ]
    order = [*left, -1, -2]
    for column, lane in enumerate(right):
        if lane not in order:
            source = counts[:-2, column].argmax()
            order.insert(order.index(left[source]) + 1, lane)
    lanes, labels = _Lanes.of(columns, order), [plotly_text(shortened(t, 40)) for t in titles]
    # Plotly draws an axis only if some trace is on it.
    anchor: Spec = {"x": [None], "y": [None], "yaxis": "y2"}
    return figure(
        [*_ribbons(columns, [counts], lanes), _bars(columns, labels, lanes), anchor],
        lanes.height,
        xaxis=_times(labels, 1),
        yaxis=lanes.names(columns[0]),
        yaxis2=lanes.names(columns[1], overlaying="y", side="right", tickmode="array"),
    )


def _sizes(labels: np.ndarray, k: int) -> np.ndarray:
    return np.bincount(labels % (k + 1), minlength=k + 1)


def _boxes(
    lanes: list[int], labels: np.ndarray, titles: list[str], colours: list[str]
) -> list[_Box]:
    """One for each community, and last the outliers."""
    sizes = _sizes(labels, len(lanes)).tolist()
    return [*map(_Box, [*lanes, -1], sizes, [*titles, _NO_COMMUNITY], [*colours, GREY])]


def _half_width(n_columns: int) -> float:
    return min(0.012 * n_columns, 0.12)


def _times(labels: Sequence[str], every: int) -> Spec:
    ticks: Spec = {"tickvals": [*range(0, len(labels), every)], "ticktext": labels[::every]}
    margin = 0.02 * len(labels) + 0.01
    return axis(range=[-margin, len(labels) - 1 + margin], showgrid=False, **ticks)


def _bars(columns: Sequence[Sequence[_Box]], labels: Sequence[str], lanes: _Lanes) -> Spec:
    boxes = [(x, box) for x, column in enumerate(columns) for box in column if box.size]
    return {
        "type": "bar",
        "x": [x for x, _ in boxes],
        "y": [box.size for _, box in boxes],
        "base": [lanes.middles[box.lane] - box.size / 2 for _, box in boxes],
        "width": 2 * _half_width(len(columns)),
        "marker": {"color": [box.colour for _, box in boxes], "line": {"width": 0}},
        "hovertext": [
            f"{plotly_text(box.title)}<br>{labels[x]}: {counted(box.size, 'node')}"
            for x, box in boxes
        ],
        "hoverinfo": "text",
    }


def _ribbons(
    columns: Sequence[Sequence[_Box]], flows: Sequence[np.ndarray], lanes: _Lanes
) -> list[Spec]:
    """A trace for each colour, and one of unseen points that say what a ribbon carries."""
    outlines: dict[str, list[np.ndarray]] = {}
    points, half = [], _half_width(len(columns))
    for x, ((left, right), counts) in enumerate(zip(pairwise(columns), flows, strict=True)):
        starts = _tops(left, right, counts, lanes.middles)
        ends = _tops(right, left, counts.T, lanes.middles).T
        xs = np.linspace(x + half, x + 1 - half, len(_EASED))
        for i, j in np.argwhere(counts):
            top, n = starts[i, j] + (ends[i, j] - starts[i, j]) * _EASED, int(counts[i, j])
            outline = np.c_[np.r_[xs, xs[::-1], np.nan], np.r_[top, top[::-1] + n, np.nan]]
            outlines.setdefault(left[i].colour, []).append(outline)
            way = f"{plotly_text(left[i].title)} → {plotly_text(right[j].title)}"
            points.append((xs[4], top[4] + n / 2, f"{way}<br>{counted(n, 'node')}"))
    filled = {"mode": "lines", "fill": "toself", "opacity": 0.45, "hoverinfo": "skip"}
    # The outline keeps the ribbon of a single node in sight.
    traces: list[Spec] = [
        _xy(np.vstack(own)) | filled | {"fillcolor": fill, "line": {"width": 1, "color": fill}}
        for fill, own in outlines.items()
    ]
    return [*traces, _points(points) | {"marker": {"opacity": 0}}]


def _tops(
    boxes: Sequence[_Box], others: Sequence[_Box], counts: np.ndarray, middles: Mapping[int, float]
) -> np.ndarray:
    """Where each ribbon meets its box. They lie in the order of their far ends, so none cross."""
    order = np.argsort([middles.get(box.lane, 0) for box in others])
    above = (counts[:, order].cumsum(axis=1) - counts[:, order])[:, np.argsort(order)]
    return above + ([middles.get(box.lane, 0) for box in boxes] - counts.sum(axis=1) / 2)[:, None]


def _marks(series: Series, lanes: _Lanes) -> list[Spec]:
    """A birth or split is marked where the community begins, and a merger or end where it stops."""
    times = {period: x for x, period in enumerate(series.results)}
    events = series.events[series.events["community"].isin([*lanes.middles])]
    traces = []
    for kind, symbol in _MARKS.items():
        own = events.loc[events["event"] == kind, ["period", "community", "description"]]
        points = [
            (
                times[period] - (kind in ("merger", "end")),
                lanes.middles[number],
                plotly_text(f"{period}: {text}"),
            )
            for period, number, text in own.itertuples(index=False)
        ]
        marker = {"symbol": symbol, "size": 11, "color": INK, "line": {"color": PAPER, "width": 1}}
        if points:
            traces.append(_points(points) | {"marker": marker, "name": kind, "showlegend": True})
    return traces


def _xy(outline: np.ndarray) -> Spec:
    x, y = ([None if isnan(v) else v for v in values] for values in outline.round(3).T.tolist())
    return {"x": x, "y": y}


def _points(points: Sequence[tuple[float, float, str]]) -> Spec:
    x, y, texts = ([point[i] for point in points] for i in range(3))
    return {"x": x, "y": y, "hovertext": texts, "hoverinfo": "text", "mode": "markers"}
