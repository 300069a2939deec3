"""Heat maps: A, L, U, projections, and the matrix sorted by community."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from scipy import sparse

from wsbmf_core.analysis.labels import community_titles
from wsbmf_core.constraints import Pair
from wsbmf_core.figures import style
from wsbmf_core.figures.placement import busiest, by_community
from wsbmf_core.figures.style import GREY, Spec
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.result import Result

WINDOW = 40
MAX_SORTED_CELLS = 250_000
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
    names = [network.label(position) for position in window]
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


def sorted_matrix_figure(result: Result, block: int, colours: Sequence[str]) -> go.Figure:
    """The links of one block, by community; for a large one, the links between communities."""
    network = result.network
    if not fits_as_cells(network, block):
        counts = links_between(result, network.slices[block], network.slices[block + 1])
        names = [*community_titles(result), "outliers"]
        hover = "%{y} · %{x}<br>%{z:,} links<extra></extra>"
        return heatmap(counts, names, names, "links", height=560, hovertemplate=hover)

    order = by_community(result, np.flatnonzero(np.isin(network.node_parts, [block, block + 1])))
    rows, columns = np.split(order, [network.shape[block]])
    links = network.adjacency[rows][:, columns].toarray() > 0
    # 0 is no link, 1 a link between communities, and 2 + c a link inside community c.
    codes = links.astype(np.int16)
    for c in reversed(range(result.k)):
        codes[links & np.outer(result.membership[rows, c], result.membership[columns, c])] = 2 + c
    shades = [_EMPTY, GREY, *colours]
    scale = [[(i + edge) / len(shades), s] for i, s in enumerate(shades) for edge in (0, 1)]
    return heatmap(
        codes,
        [network.node_names[p] for p in rows],
        [network.node_names[p] for p in columns],
        name="link",
        height=int(np.clip(170 + 16 * len(rows), 340, 720)),
        colorscale=scale,
        zmin=-0.5,
        zmax=len(shades) - 0.5,
        hovertemplate="%{y} · %{x}<extra></extra>",
    )


def links_between(result: Result, rows: slice, columns: slice) -> np.ndarray:
    """Links from `rows` to `columns`, counted by main community; the outliers come last."""
    n = result.network.n_nodes
    main = sparse.csr_array(
        (np.ones(n), result.labels % (result.k + 1), np.arange(n + 1)), shape=(n, result.k + 1)
    )
    return (main[rows].T @ result.network.adjacency[rows, columns] @ main[columns]).toarray()


def fits_as_cells(network: Network, block: int) -> bool:
    rows, columns = network.shape[block : block + 2]
    return rows * columns <= MAX_SORTED_CELLS and max(rows, columns) <= 2000
