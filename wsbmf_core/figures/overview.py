"""The communities at a glance: a bubble for each, and ties between those that are related."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.special import pdtrc

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.analysis.description.relations import ties
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import packed_centres
from wsbmf_core.figures.names import NameSetter, text_width
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, shortened

_MOST_BUBBLES, _LONGEST_TITLE = 60, 40
# Plotly finds a line under the pointer only near one of its points.
_POINTS_OF_A_TIE = 25
# More ties than this many for each bubble, of either kind, make a tangle.
_TIES_EACH = 1.5
_CHANCE = 0.05
_LINKS, _SHARED = "more links than usual", "shared members"


def drawn_ties(result: Result, columns: np.ndarray) -> pd.DataFrame:
    """The strongest ties among these communities, with a `kind` and a `strength` up to 1.

    Most links stay inside communities, so few ties reach what the degrees alone expect. A tie is
    therefore held against the others: against its expectation, scaled to the links that do cross.
    """
    numbers = result.numbers[columns]
    table = ties(result)
    usual = table["expected"] * share(np.array(table["links"].sum()), table["expected"].sum())
    table["excess"] = share((table["links"] - usual).to_numpy(), np.sqrt(usual.to_numpy()))
    # Among hundreds of ties some stand out by chance, so each must do so against all of them.
    chance = pdtrc(table["links"].to_numpy() - 1, usual.to_numpy())
    table["excess"] *= chance < _CHANCE / max(result.k * (result.k - 1) / 2, 1)
    table = table[table["a"].isin(numbers) & table["b"].isin(numbers)]
    most, kinds = round(_TIES_EACH * len(columns)), []
    for kind, measure, least in ((_LINKS, "excess", 1), (_SHARED, "shared", 1)):
        own = table[table[measure] >= least].nlargest(most, measure)
        kinds.append(own.assign(kind=kind, strength=own[measure] / own[measure].max()))
    return pd.concat(kinds, ignore_index=True)


@dataclass(frozen=True, eq=False)
class Overview:
    """The overview laid out in pixels from the lower left, for Plotly and for the Explore page.

    Attributes:
        columns, sizes, xy, radii: For each bubble.
        ties: The rows of `drawn_ties`.
        paths: For each tie, points along it.
        names: The bubbles' titles, as Plotly's annotations.
    """

    columns: np.ndarray
    sizes: np.ndarray
    xy: np.ndarray
    radii: np.ndarray
    ties: pd.DataFrame
    paths: list[np.ndarray]
    names: list[Spec]


def lay_out(result: Result, part: int, room: np.ndarray, font_size: float) -> Overview:
    """A bubble's area is the community's members in `part`, and related ones lie close."""
    view = PartView(result, part)
    columns = view.largest(_MOST_BUBBLES)
    sizes, table = view.sizes[columns], drawn_ties(result, columns)
    a, b = (np.searchsorted(result.numbers[columns], table[end]) for end in "ab")
    pull = np.zeros((len(columns), len(columns)))
    np.add.at(pull, (a, b), table["strength"].to_numpy(float))
    radii = np.sqrt(sizes / max(sizes.max(), 1)).clip(0.12)
    xy, radii = _placed(pull + pull.T, radii, room, font_size)
    paths = [*map(_path, xy[a], xy[b], table["kind"])]

    setter, titles = NameSetter(np.ones(2), 0.9 * font_size), community_titles(result)
    setter.keep_within(room / 2, room)
    boxes = setter.boxes(xy, 1.8 * radii)
    for i in np.argsort(-radii, kind="stable"):
        title, others = titles[columns[i]], np.delete(boxes, i, axis=0)
        first = title.split(" · ")[0]
        texts = [title] * (len(title) <= _LONGEST_TITLE) + [
            shortened(first, n) for n in (30, 22, 14)
        ]
        look: Spec = {"avoid": others, "bgcolor": PAPER, "opacity": 0.9}
        # A name to one side could be a neighbour's, so it has its bubble's number.
        ways = [(text, side) for text in texts for side in ("below", "above")]
        number = result.numbers[columns[i]]
        ways += [(f"{number}: {texts[-1]}", side) for side in ("right", "left")]
        for text, side in ways:
            if setter.add(f"{text} ({sizes[i]:,})", xy[i], side, radii[i] + 2, {}, **look):
                break
    return Overview(columns, sizes, xy, radii, table, paths, setter.annotations)


def overview_figure(
    result: Result, part: int = 0, *, width: int = 900, height: int = 560, font_size: float = 13
) -> go.Figure:
    """Each point of a tie has the numbers of its two communities as its `customdata`."""
    room = np.array([width - 16.0, height - 44.0])
    laid = lay_out(result, part, room, font_size)
    titles, colours = community_titles(result), style.community_colours(result)
    members, columns = plotly_text(result.network.part_names[part]), laid.columns
    bubbles = {
        "x": laid.xy[:, 0],
        "y": laid.xy[:, 1],
        "mode": "markers+text",
        "text": [
            str(result.numbers[c]) if r > 0.6 * font_size else ""
            for c, r in zip(columns, laid.radii, strict=True)
        ],
        "textfont": {"color": "#000000"},
        "marker": {"size": 2 * laid.radii, "color": [colours[c] for c in columns], "opacity": 1},
        "hovertext": [
            f"<b>{plotly_text(titles[c])}</b><br>{members}: {size:,}"
            for c, size in zip(columns, laid.sizes, strict=True)
        ],
        "hoverinfo": "text",
    }
    lines = [*map(_tie, laid.ties.itertuples(), laid.paths)]
    kinds = laid.ties["kind"].unique()
    keys = [style.legend_key(kind, line=tie_line(kind, 0.4)) for kind in kinds]
    hidden = {"visible": False, "fixedrange": True}
    return style.figure(
        [*lines, bubbles, *keys],
        height,
        xaxis=hidden | {"range": [0, room[0]]},
        yaxis=hidden | {"range": [0, room[1]]},
        annotations=laid.names,
    )


def overview_key(result: Result, part: int) -> str:
    said = (
        f"A bubble's area is its number of {result.network.part_names[part]}. A solid line joins "
        "two communities that have more links between them than is usual here for their sizes, and "
        "a dotted one two that share members. Only the strongest are drawn."
    )
    if result.k > _MOST_BUBBLES:
        said += f" These are the {_MOST_BUBBLES} largest communities."
    return said


def _placed(
    pull: np.ndarray, radii: np.ndarray, room: np.ndarray, font_size: float
) -> tuple[np.ndarray, np.ndarray]:
    """The bubbles' centres and radii in pixels. They fill `room`, but for a rim for the names."""
    centres = packed_centres(pull / max(pull.max(), 1e-9), radii + 0.55)
    rim = np.minimum([text_width("n" * 12, font_size), 1.8 * font_size], room / 5)
    span = np.ptp(centres, axis=0)
    scale = min(((room - 2 * rim) / (span + 2)).min(), room.min() / 6)
    stretch = share(room - 2 * rim - 2 * scale, np.maximum(span, 1))
    middle = (centres.min(axis=0) + centres.max(axis=0)) / 2
    return room / 2 + (centres - middle) * stretch, radii * scale


def _path(start: np.ndarray, end: np.ndarray, kind: str) -> np.ndarray:
    """Points along a tie. A dotted one bends a little, so that it shows beside a solid one."""
    along = np.linspace(0, 1, _POINTS_OF_A_TIE)[:, None]
    bend = 0.4 * (end - start)[::-1] * [-1, 1] * (kind == _SHARED)
    return start + along * (end - start) + along * (1 - along) * bend


def tie_in_words(row: Any) -> str:
    """A row of `drawn_ties`."""
    counts = f"{counted(row.links, 'link')}, {counted(row.shared, 'shared node')}"
    return f"{row.a} and {row.b}, over all parts: {counts}"


def _tie(row: Any, path: np.ndarray) -> Spec:
    # The ends are left to the bubbles.
    said = ["", *[tie_in_words(row)] * (len(path) - 2), ""]
    return {
        "x": path[:, 0],
        "y": path[:, 1],
        "mode": "lines",
        "line": tie_line(row.kind, row.strength),
        "hovertext": said,
        "hoverinfo": "text",
        "customdata": [[row.a, row.b]] * len(path),
    }


def tie_line(kind: str, strength: float) -> Spec:
    """How a tie is drawn."""
    if kind == _SHARED:
        return {"color": INK, "width": 0.7 + 2.3 * strength, "dash": "dot"}
    return {"color": GREY, "width": 1 + 7 * strength}
