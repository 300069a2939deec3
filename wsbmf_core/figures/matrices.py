"""Heat maps: A, L, U, projections, and the matrix sorted by community."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import hex_to_rgb

from wsbmf_core.constraints import Pair
from wsbmf_core.figures import style
from wsbmf_core.figures.names import spaced, text_width
from wsbmf_core.figures.placement import (
    busiest,
    by_community,
    by_importance,
    drawn_links,
    unknown_cells,
)
from wsbmf_core.figures.style import GREY, INK, Spec
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.result import Result
from wsbmf_core.wording import shortened

WINDOW = 40
MAX_SORTED_CELLS = 250_000
_MOST_BINS = 160
_SHADES = 5
_EMPTY = "rgba(138,145,156,0.13)"
_FULL = "#5b7fa6"
_HEAVY = "#b0508c"
_EDITED = "#f0532d"


def heatmap(
    values: np.ndarray,
    rows: Sequence[str],
    columns: Sequence[str],
    name: str,
    *,
    height: int = 480,
    marked: Sequence[tuple[int, int]] = (),
    **trace: Any,
) -> go.Figure:
    """`values` with named rows and columns, and a frame round each `marked` cell."""
    y, yaxis = style.name_axis(rows, range=[len(rows) - 0.5, -0.5])
    x, xaxis = style.name_axis(columns, range=[-0.5, len(columns) - 0.5])
    if len(rows) > 32:
        yaxis["tickfont"] = {"size": 9}
    if len(rows) * 9 <= height - 170:
        yaxis["dtick"] = 1
    gap = int(max(values.shape) <= 100)
    cells = {
        "type": "heatmap",
        "z": values,
        "x": x,
        "y": y,
        "xgap": gap,
        "ygap": gap,
        "zmin": 0,
        "zmax": max(float(values.max()), 1e-9),
        "showscale": False,
        "colorscale": [[0, _EMPTY], [1, _FULL]],
        "hovertemplate": f"%{{y}} · %{{x}}<br>{name} = %{{z:.3~g}}<extra></extra>",
    }
    frames = [
        {"type": "rect", "x0": j - 0.5, "x1": j + 0.5, "y0": i - 0.5, "y1": i + 0.5}
        | {"line": {"color": _EDITED, "width": 2}}
        for i, j in marked
    ]
    xaxis["tickangle"] = -90 if len(columns) > 8 else "auto"
    return style.figure([cells | trace], height, xaxis=xaxis, yaxis=yaxis, shapes=frames)


def window_of(
    network: Network, pairs: Sequence[Pair], pins: Sequence[Pin] = (), most: int = WINDOW
) -> np.ndarray:
    """Every node of a small network; else the last constrained, some pinned and the best linked."""
    latest = [node for pair in pairs[: -most // 8 - 1 : -1] for node in (pair.a, pair.b)]
    pinned = [pin.node for pin in pins[:: -(-len(pins) * 4 // most) or 1]]
    return busiest(network, np.arange(network.n_nodes), most, [*latest, *pinned])


def weight_figures(
    network: Network,
    pairs: Sequence[Pair],
    window: np.ndarray,
    pins: Sequence[Pin] = (),
    weighted: bool = False,
) -> tuple[go.Figure, go.Figure]:
    """L and A among the sorted positions of `window`, with the constrained cells framed."""
    index = {int(position): i for i, position in enumerate(window)}
    inside = [p._replace(a=index[p.a], b=index[p.b]) for p in pairs if {p.a, p.b} <= index.keys()]
    A, L = build_matrices(network, pairs, pins, weighted).window(window)
    names = [network.label(position, shown=True) for position in window]
    shared: Spec = {
        "marked": [cell for p in inside for cell in ((p.a, p.b), (p.b, p.a))],
        "height": 640 if len(window) > 24 else 480,
    }
    top = max(float(L.max()), 2.0)
    scale = [[0, _EMPTY], [1 / top, _FULL], [1, _HEAVY]]
    return (
        heatmap(L, names, names, "L", zmax=top, colorscale=scale, **shared),
        heatmap(A, names, names, "A", **shared),
    )


def sorted_matrix_figure(
    result: Result,
    block: int,
    colours: Sequence[str],
    order: np.ndarray | None = None,
    *,
    width: int = 900,
    height: int | None = None,
    font_size: float = 11,
) -> go.Figure:
    """The links of one block by community, darker for a larger weight; a dash is an unknown cell.

    In a large block a cell stands for several nodes, and is darker for more links. `order` has
    the positions part by part. The names are those that fit in `width` × `height` pixels.
    """
    network = result.network
    order = by_community(result, np.arange(network.n_nodes)) if order is None else order
    rows, columns = (order[network.node_parts[order] == p] for p in (block, block + 1))
    exact = fits_as_cells(network, block)
    down, across = (
        np.arange(n) if exact else np.arange(n) * min(n, _MOST_BINS) // n
        for n in (len(rows), len(columns))
    )
    height = height or int(np.clip(170 + 16 * len(rows), 340, 720))
    # 0 is no link. Then come the shades of grey, and those of each community.
    shades = [_EMPTY] + [
        "rgba({},{},{},{:.2f})".format(*hex_to_rgb(colour), opacity)
        for colour in (GREY, *colours)
        for opacity in np.linspace(0.4, 1, _SHADES)
    ]
    (y, y_order), (x, x_order) = _named(result, rows, down), _named(result, columns, across)
    figure = heatmap(
        _cells(result, rows, columns, down, across),
        y,
        x,
        name="link",
        height=height,
        colorscale=[[(i + end) / len(shades), s] for i, s in enumerate(shades) for end in (0, 1)],
        zmin=-0.5,
        zmax=len(shades) - 0.5,
        hovertemplate=f"{'' if exact else 'Around '}%{{y}} · %{{x}}<extra></extra>",
    )
    left, foot = (max(text_width(shortened(n), font_size) for n in names) for names in (y, x))
    for axis, ranked, room in (
        ("y", y_order, height - foot - 6 * font_size),
        ("x", x_order, width - left - 3 * font_size),
    ):
        step = max(room, 40) / len(ranked)
        # Names are set a little smaller if that lets all of them fit.
        size = step if 0.7 * font_size <= step < font_size else font_size
        ticks = [figure.data[0][axis][i] for i in spaced(ranked, size / step)]
        figure.layout[f"{axis}axis"].update(
            tickmode="array", tickvals=ticks, tickfont={"size": size}, ticks="outside", ticklen=2
        )
    if exact and network.unknown[block].nnz:
        _add_dashes(figure, unknown_cells(network, np.r_[rows, columns]), len(rows), len(columns))
    return figure


def _cells(
    result: Result, rows: np.ndarray, columns: np.ndarray, down: np.ndarray, across: np.ndarray
) -> np.ndarray:
    """The shade of each cell, where `down` and `across` give each node its row or column."""
    links = drawn_links(result.network, np.r_[rows, columns]).tocoo()
    i, j = links.row, links.col - len(rows)
    a, b, labels = rows[i], columns[j], result.labels
    community = np.full(len(a), -1)
    for own, other in ((b, a), (a, b)):
        inside = (labels[own] >= 0) & result.membership[other, labels[own]]
        community[inside] = labels[own[inside]]
    rest = np.flatnonzero((community < 0) & (result.roles == "overlap")[[a, b]].all(axis=0))
    shared = result.membership[a[rest]] & result.membership[b[rest]]
    community[rest] = np.where(shared.any(axis=1), shared.argmax(axis=1), -1)

    codes = np.zeros((down[-1] + 1, across[-1] + 1), np.int16)
    cell = down[i] * codes.shape[1] + across[j]
    counts = np.bincount(cell)
    if codes.shape != (len(rows), len(columns)):
        depth = (np.log(counts[cell]) / np.log(max(np.quantile(counts[counts > 0], 0.95), 2))).clip(
            0, 1
        )
    else:
        depth = links.data - 1 if result.network.has_weights else np.ones(len(cell))
    # A cell takes the colour that most of its links have: that one is written last.
    _, alike, votes = np.unique(
        cell * (result.k + 1) + community + 1, return_inverse=True, return_counts=True
    )
    last = np.argsort(votes[alike], kind="stable")
    codes.flat[cell[last]] = (1 + _SHADES * (community + 1) + np.round(depth * (_SHADES - 1)))[last]
    return codes


def _named(
    result: Result, positions: np.ndarray, places: np.ndarray
) -> tuple[list[str], np.ndarray]:
    """The most important name in each place of an axis, and the places by importance."""
    ranked = by_importance(result, positions)
    first = np.unique(places[ranked], return_index=True)[1]
    return [result.network.shown_names[p] for p in positions[ranked[first]]], np.argsort(first)


def _add_dashes(figure: go.Figure, cells: np.ndarray, n_rows: int, n_columns: int) -> None:
    """They lie on axes of their own, since those of the names take no numbers."""
    half = 0.25 if n_columns <= 100 else 0.5
    x = cells[:, 1:] - n_rows + [-half, half, np.nan]
    y = cells[:, :1] + [0, 0, np.nan]
    figure.add_scatter(
        x=x.ravel().astype(np.float32),
        y=y.ravel().astype(np.float32),
        xaxis="x2",
        yaxis="y2",
        mode="lines",
        line={"color": INK, "width": 1.8},
        name="unknown",
        showlegend=True,
        hoverinfo="skip",
    )
    hidden = {"visible": False, "fixedrange": True}
    figure.update_layout(
        xaxis2=hidden | {"overlaying": "x", "range": [-0.5, n_columns - 0.5]},
        yaxis2=hidden | {"overlaying": "y", "range": [n_rows - 0.5, -0.5]},
    )


def matrix_key(network: Network, block: int) -> str:
    """How to read `sorted_matrix_figure`."""
    if not fits_as_cells(network, block):
        return (
            "A cell stands for several nodes, and is darker for more links. Coloured links lie "
            "inside a community, and grey ones between two."
        )
    return (
        "A coloured cell is a link inside a community, a grey one a link between two."
        + " A darker cell is a heavier link." * network.has_weights
        + " A dash marks an unknown cell." * bool(network.unknown[block].nnz)
    )


def fits_as_cells(network: Network, block: int) -> bool:
    rows, columns = network.shape[block : block + 2]
    return rows * columns <= MAX_SORTED_CELLS and max(rows, columns) <= 2000
