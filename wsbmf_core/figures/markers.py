"""The dot plot of communities × markers."""

from __future__ import annotations

from typing import Any

import numpy as np
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.markers import known_counts, marker_frame
from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.figures import style
from wsbmf_core.figures.style import GREY, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import shortened

_MOST_COMMUNITIES, _MOST_MARKERS, _MOST_EACH = 16, 48, 6
_LONGEST_NAME = 40
# The communities' titles take this many lines.
_HEAD = 11


def markers_figure(
    result: Result, part: int = 0, *, height: int | None = None, font_size: float = 13
) -> go.Figure:
    """A row for each marker and a column for each community.

    A dot's area is the share of the community's members that link to the marker. In a full table
    it is their mean weight, from the lowest of any community to the highest. The dot of the
    community that it marks has that one's colour. A `height` leaves as many markers as fit.
    """
    view, network = PartView(result, part), result.network
    columns = view.largest(_MOST_COMMUNITIES)
    columns = columns[view.sizes[columns] > 0]
    room = None if height is None else max(height - _HEAD * font_size, font_size)
    n_rows = _MOST_MARKERS if room is None else min(int(room / font_size), _MOST_MARKERS)
    table = marker_frame(result, int(np.clip(n_rows // max(len(columns), 1), 1, _MOST_EACH)), part)
    table = table[table["community"].isin(result.numbers[columns])]
    marked = network.places(zip(table["part"], table["node"], strict=True))
    markers = np.array(list(dict.fromkeys(marked.tolist())), dtype=int)

    by_weight = view.is_full
    others = np.searchsorted(view.neighbours, markers)
    cells = (view.weights if by_weight else view.links)[:, others]
    sums = (view.members[columns] @ cells).toarray()
    known = known_counts(view, np.repeat(columns, len(others)), np.tile(others, len(columns)))[0]
    values = share(sums, known.reshape(sums.shape))
    areas = values
    if by_weight and values.size:
        areas = 0.05 + 0.95 * share(values - values.min(axis=0), np.ptp(values, axis=0))
    elif values.size:
        areas = share(values, values.max())

    own = set(zip(table["community"], marked, strict=True))
    titles, colours = community_titles(result), style.community_colours(result)
    x, y = (axis.ravel() for axis in np.indices(values.shape))
    dots = [(columns[i], markers[j], values[i, j]) for i, j in zip(x, y, strict=True)]
    step = min(1.6 * font_size, (room or np.inf) / max(len(markers), 1))
    marker = {
        "size": 0.95 * step * np.sqrt(areas.ravel()),
        "color": [colours[c] if (result.numbers[c], m) in own else GREY for c, m, _ in dots],
        "opacity": 1,
        "line": {"width": 0},
    }
    amount = "mean weight {:.3g}" if by_weight else "{:.0%} link to it"
    hover = [
        f"<b>{plotly_text(network.shown_names[m])}</b><br>"
        f"{plotly_text(titles[c])}: {amount.format(v)}"
        for c, m, v in dots
    ]
    names = [shortened(network.shown_names[m], _LONGEST_NAME) for m in markers]
    heads = [f"{result.numbers[c]}: {shortened(titles[c], 22)}" for c in columns]
    return style.figure(
        [
            {
                "x": x,
                "y": y,
                "mode": "markers",
                "marker": marker,
                "hovertext": hover,
                "hoverinfo": "text",
            }
        ],
        round(step * len(markers) + _HEAD * font_size),
        xaxis=_ticks(heads, font_size, side="top", range=[-0.5, len(heads) - 0.5], tickangle=-35)
        | {"ticklabeloverflow": "allow"},
        margin={"l": 8, "r": round(7 * font_size), "t": 8, "b": 8},
        yaxis=_ticks(names, font_size, range=[len(names) - 0.4, -0.6]),
    )


def markers_key(result: Result, part: int) -> str:
    """What the plot shows, in a sentence or two."""
    members = result.network.part_names[part]
    if PartView(result, part).is_full:
        said = (
            f"Nearly every known cell is a link, so a dot shows the mean weight among a "
            f"community's {members}: in each row, small for the lowest and large for the highest."
        )
    else:
        said = f"A dot's area is the share of a community's {members} that link to that row's node."
    said += " It is coloured for the community that it sets apart."
    if result.network.n_unknown:
        said += " Unknown cells are left out, here and on the cards."
    if np.count_nonzero(PartView(result, part).sizes) > _MOST_COMMUNITIES:
        said += f" These are the {_MOST_COMMUNITIES} largest communities."
    return said


def _ticks(texts: list[str], font_size: float, **more: Any) -> style.Spec:
    labels: style.Spec = {
        "tickvals": list(range(len(texts))),
        "ticktext": [*map(plotly_text, texts)],
    }
    return style.axis(**labels, tickfont={"size": 0.9 * font_size}, **more)
