"""The overview as a layout of the Explore page, and the bridges of the tie that was clicked."""

from __future__ import annotations

import html

import numpy as np

from wsbmf_core.analysis.description.relations import tie_bridges
from wsbmf_core.figures.overview import lay_out, overview_key, tie_in_words, tie_line
from wsbmf_core.result import Result
from wsbmf_ui.stage.packing import Data
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace

_FONT_SIZE, _MOST_BRIDGES = 13, 20


def overview(workspace: Workspace, view: View) -> Data | None:
    """None while the nodes are drawn."""
    if view.overview is None:
        return None
    result, part, size = view.result, workspace.studied, view.overview
    drawn = workspace.remember("bubbles", (result, part, size), lambda: _drawn(result, part, size))
    tie = workspace.choices.get("tie", ())
    if not any(tie == (own["a"], own["b"]) for own in drawn["ties"]):
        return drawn | {"tie": None}
    listed = workspace.remember("tie", (result, part, tie), lambda: _bridges(result, part, tie))
    return drawn | {"tie": {"a": tie[0], "b": tie[1], "bridges": listed}}


def _drawn(result: Result, part: int, size: tuple[int, int]) -> Data:
    """In pixels from the upper left."""
    laid = lay_out(result, part, np.array(size, float), _FONT_SIZE)

    def on_screen(xy: np.ndarray) -> list[float]:
        return np.round(xy * [1, -1] + [0, size[1]], 1).tolist()

    bubbles = zip(laid.columns.tolist(), laid.xy, laid.radii.tolist(), strict=True)
    ties = zip(laid.ties.itertuples(), laid.paths, strict=True)
    return {
        "size": size,
        "key": overview_key(result, part),
        "bubbles": [{"column": c, "at": on_screen(xy), "radius": r} for c, xy, r in bubbles],
        "ties": [
            {"a": row.a, "b": row.b, "path": on_screen(path), "said": tie_in_words(row)}
            | {"line": tie_line(row.kind, row.strength)}
            for row, path in ties
        ],
        "names": [
            {
                "text": html.unescape(name["text"]),
                "at": on_screen(np.array([name["x"] + name["xshift"], name["y"] + name["yshift"]])),
                "anchors": [name["xanchor"], name["yanchor"]],
            }
            for name in laid.names
        ],
    }


def _bridges(result: Result, part: int, tie: tuple[int, int]) -> list[Data]:
    table, network = tie_bridges(result, _MOST_BRIDGES, part, tie), result.network
    positions = network.places(zip(table["part"], table["node"], strict=True)).tolist()
    return [
        {"position": at, "name": network.shown_names[at], "part": row.part, "links": row.links}
        for at, row in zip(positions, table.itertuples(), strict=True)
    ]
