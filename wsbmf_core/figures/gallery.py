"""Any figure of a result by its name, on white, at a chosen size and in a chosen type."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd
import plotly.graph_objects as go

from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.errors import InputError
from wsbmf_core.figures import curves, matrices, style
from wsbmf_core.figures.analyses import community_keys, roles_figure, shuffles_figure
from wsbmf_core.figures.community_map import on_map
from wsbmf_core.figures.drawing import network_figure
from wsbmf_core.figures.markers import markers_figure
from wsbmf_core.figures.overview import overview_figure
from wsbmf_core.figures.placement import Placement, drawn_nodes, in_layers
from wsbmf_core.result import Result

KINDS = (
    *("network", "layers", "map", "matrix", "overview", "markers", "weights"),
    *("selection", "density", "entropy", "roles", "significance", "modularity"),
)
# Journals ask for these, and a saved file cannot count on the app's own font.
_FAMILY = "Arial, Helvetica, sans-serif"


def named_figure(
    result: Result,
    kind: str,
    *,
    part: int = 0,
    width: int = 900,
    height: int | None = None,
    font_size: float = 13,
    italic: bool = False,
    selection: Callable[[], pd.DataFrame] | None = None,
    significance: Significance | None = None,
    placement: Placement | None = None,
) -> go.Figure:
    """Sizes are in pixels. `part` is the one that a figure is about, or that of the matrix's rows.

    A drawing or a matrix keeps the nodes as `placement` has them, if there is one.
    """
    figure: go.Figure
    sizes: style.Spec = {"width": width, "font_size": font_size}
    if kind in ("network", "layers", "map"):
        if placement is None and kind != "network":
            placement = (on_map if kind == "map" else in_layers)(result, drawn_nodes(result))
        figure = network_figure(
            result, placement, part=part, height=height or 600, italic=italic, **sizes
        )
    elif kind == "overview":
        figure = overview_figure(result, part, height=height or 560, **sizes)
    elif kind == "markers":
        figure = markers_figure(result, part, height=height, font_size=font_size)
    elif kind == "roles":
        figure = roles_figure(result, height=height or 480, italic=italic, **sizes)
    elif kind == "matrix":
        block, colours = min(part, len(result.network.shape) - 2), style.community_colours(result)
        order = placement.positions if placement else None
        figure = matrices.sorted_matrix_figure(
            result, block, colours, order, height=height, **sizes
        )
        figure.add_traces(community_keys(result))
    elif kind == "weights":
        figure = _weights(result)
    elif kind in ("selection", "density"):
        table = selection() if selection else result.selection
        if kind == "density" and "density" not in table:
            raise InputError("This result has no density curve. Its table over k is in selection_.")
        shown = table.filter(like="density") if kind == "density" else table
        figure = curves.selection_figure(shown, result.k)
    elif kind == "entropy":
        figure = curves.entropy_figure(result, part, style.community_colours(result))
    elif kind in ("significance", "modularity") and significance:
        figure = shuffles_figure(significance.modularity if kind == "modularity" else significance)
    elif kind in KINDS:
        raise InputError(f'The figure "{kind}" needs the shuffles. Call significance() first.')
    else:
        raise InputError(f'"{kind}" is not a figure. Use {", ".join(KINDS)}.')
    return _typeset(figure, width, height, font_size, italic)


def _weights(result: Result) -> go.Figure:
    """L, with the γ that each constraint ended with."""
    network, pins = result.network, result.pins
    pairs = [p._replace(gamma=float(g)) for p, g in zip(result.pairs, result.gammas, strict=True)]
    window = matrices.window_of(network, pairs, pins)
    return matrices.weight_figures(network, pairs, window, pins, result.weighted)[0]


def _typeset(
    figure: go.Figure, width: int, height: int | None, font_size: float, italic: bool
) -> go.Figure:
    layout, font = figure.layout.to_plotly_json(), {"size": font_size}
    layout |= {"width": width, "height": height or layout["height"], "paper_bgcolor": "white"}
    layout["font"] |= font | {"family": _FAMILY}
    layout["legend"]["font"] = font
    for name, settings in layout.items():
        if name[1:5] == "axis" and "title" in settings:
            names = settings.get("type") == "category"
            if settings.get("tickangle") == "auto":
                del settings["tickangle"]  # the default, which Plotly's own check refuses
            fitted = settings["tickfont"] if "tickvals" in settings else font
            if names and height:
                # The figure reckoned with a height of its own when it asked for every name.
                settings.pop("dtick", None)
            settings["title"]["font"] = font
            settings["tickfont"] = fitted | {"style": "italic" if names and italic else "normal"}
    # Checked this time, so that the caller's own update_layout is too.
    return go.Figure([trace.to_plotly_json() for trace in figure.data], layout)
