"""The communities at a glance: a bubble for each, and ties between those that are related."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.analysis.description.relations import ties
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import packed_centres
from wsbmf_core.figures.names import NameSetter, text_width
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, plotly_text
from wsbmf_core.result import Result

_MOST_BUBBLES = 60
# More ties than this many for each bubble, of either kind, make a tangle.
_TIES_EACH = 1.5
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
    table = table[table["a"].isin(numbers) & table["b"].isin(numbers)]
    most, kinds = round(_TIES_EACH * len(columns)), []
    # Two standard deviations of a Poisson count.
    for kind, measure, least in ((_LINKS, "excess", 2), (_SHARED, "shared", 1)):
        own = table[table[measure] >= least].nlargest(most, measure)
        kinds.append(own.assign(kind=kind, strength=own[measure] / own[measure].max()))
    return pd.concat(kinds, ignore_index=True)


def overview_figure(
    result: Result, part: int = 0, *, width: int = 900, height: int = 560, font_size: float = 13
) -> go.Figure:
    """A bubble's area is the community's members in `part`, and related ones lie close."""
    view = PartView(result, part)
    sizes, columns = view.sizes, view.largest(_MOST_BUBBLES)
    table = drawn_ties(result, columns)
    a, b = (np.searchsorted(result.numbers[columns], table[end]) for end in "ab")
    pull = np.zeros((len(columns), len(columns)))
    np.add.at(pull, (a, b), table["strength"].to_numpy(float))

    radii = np.sqrt(sizes[columns] / max(sizes.max(), 1)).clip(0.12)
    room = np.array([width - 16.0, height - 44.0])
    xy, radii = _placed(pull + pull.T, radii, room, font_size)
    titles, colours = community_titles(result), style.community_colours(result)
    members = plotly_text(result.network.part_names[part])
    bubbles = {
        "x": xy[:, 0],
        "y": xy[:, 1],
        "mode": "markers+text",
        "text": [
            str(result.numbers[c]) if r > 0.6 * font_size else ""
            for c, r in zip(columns, radii, strict=True)
        ],
        "textfont": {"color": "#000000"},
        "marker": {"size": 2 * radii, "color": [colours[c] for c in columns], "opacity": 1},
        "hovertext": [
            f"<b>{plotly_text(titles[c])}</b><br>{members}: {sizes[c]:,}" for c in columns
        ],
        "hoverinfo": "text",
    }
    lines = [_tie(row, xy[i], xy[j]) for row, i, j in zip(table.itertuples(), a, b, strict=True)]
    keys = [style.legend_key(kind, line=_line(kind, 0.4)) for kind in table["kind"].unique()]

    setter = NameSetter(np.ones(2), 0.9 * font_size)
    setter.keep_within(room / 2, room)
    boxes = setter.boxes(xy, 1.6 * radii)
    for i in np.argsort(-radii, kind="stable"):
        name = f"{style.shortened(titles[columns[i]], 30)} ({sizes[columns[i]]:,})"
        others = np.delete(boxes, i, axis=0)
        for side in ("below", "above", "right", "left"):
            if setter.add(
                name, xy[i], side, radii[i] + 2, {}, avoid=others, bgcolor=PAPER, opacity=0.9
            ):
                break
    hidden = {"visible": False, "fixedrange": True}
    return style.figure(
        [*lines, bubbles, *keys],
        height,
        xaxis=hidden | {"range": [0, room[0]]},
        yaxis=hidden | {"range": [0, room[1]]},
        annotations=setter.annotations,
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


def _tie(row: Any, start: np.ndarray, end: np.ndarray) -> Spec:
    """A dotted line bends a little, so that it shows beside a solid one."""
    across = (end - start)[::-1] * [-1, 1]
    x, y = np.array([start, (start + end) / 2 + 0.1 * across * (row.kind == _SHARED), end]).T
    said = f"{row.a} and {row.b}: {row.links:,} links, {row.shared:,} shared members"
    line = _line(row.kind, row.strength) | {"shape": "spline"}
    return {
        "x": x,
        "y": y,
        "mode": "lines",
        "line": line,
        "hovertext": ["", said, ""],
        "hoverinfo": "text",
    }


def _line(kind: str, strength: float) -> Spec:
    if kind == _SHARED:
        return {"color": INK, "width": 0.7 + 2.3 * strength, "dash": "dot"}
    return {"color": GREY, "width": 1 + 7 * strength}
