"""The network, coloured by community."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy import sparse

from wsbmf_core.constraints import Pair
from wsbmf_core.figures import style
from wsbmf_core.figures.placement import Placement
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import counted

MAX_LINES = 2000
ARCS = {"existence": "solid", "absence": "6px,4px", "ignore": "2px,3px"}
KIND_WORDS = {"existence": "together", "absence": "apart", "ignore": "ignore"}
_MAX_ARCS = 300
_MAX_RINGS = 4
_MAX_LEGEND_COMMUNITIES = 12


def network_figure(
    result: Result,
    placement: Placement,
    *,
    colours: Sequence[str] | None = None,
    pairs: Sequence[Pair] | None = None,
    moved: np.ndarray | None = None,
    height: int = 600,
) -> go.Figure:
    """Colour is community and shape is part; `pairs` are arcs, and `moved` nodes get a ring.

    ``layout.meta`` carries the names and the neighbours, from which chart.js lays out the labels
    that fit at the current size and zoom, and lights up a node's links.
    """
    colours = colours or style.community_colours(result)
    pairs = result.pairs if pairs is None else pairs
    network, positions = result.network, placement.positions
    links = sparse.triu(network.adjacency[positions][:, positions], format="csr")
    sizes = _marker_sizes(result, placement)
    marked = np.zeros(len(positions), dtype=bool) if moved is None else moved[positions]
    names = [style.shortened(network.node_names[p]) for p in positions]
    traces = [
        *_link_lines(result, placement, links, colours),
        *_arcs(result, placement, pairs),
        *_nodes(result, placement, sizes, colours),
        *_moved_rings(placement, sizes, marked),
        *_legend(result, positions, colours),
    ]
    special = marked * 2 + np.isin(positions, [n for pair in pairs for n in pair[:2]]) * 2
    importance = special + (result.roles[positions] != "member")
    nodes = {
        "positions": positions.tolist(),
        "x": placement.x.round(5).tolist(),
        "y": placement.y.round(5).tolist(),
        "names": names,
        "sizes": sizes.tolist(),
        "bold": (result.roles[positions] == "overlap").tolist(),
        "labelOrder": np.lexsort((-network.degrees[positions], -importance)).tolist(),
        "linkStarts": links.indptr.tolist(),
        "linkEnds": links.indices.tolist(),
        "style": placement.style,
    }
    hidden = {"visible": False, "range": [0, 1]}
    return style.figure(
        traces,
        height,
        xaxis=hidden | {"fixedrange": placement.style == "columns"},
        yaxis=hidden | {"fixedrange": placement.style == "rows"},
        legend={"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"}
        | {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}},
        meta={"nodes": nodes},
    )


def left_out(result: Result, placement: Placement) -> str:
    """What `network_figure` does not show, or "" if it shows all."""
    network, positions = result.network, placement.positions
    n_links = network.adjacency[positions][:, positions].nnz // 2
    said = []
    if len(positions) < network.n_nodes:
        said.append(f"{len(positions):,} of the network's {network.n_nodes:,} nodes are drawn.")
    if n_links > MAX_LINES:
        said.append(f"A random {MAX_LINES:,} of the {n_links:,} links are drawn.")
    if len(result.pairs) > _MAX_ARCS:
        said.append(f"The last {_MAX_ARCS} constraints are drawn.")
    return " ".join(said)


def _marker_sizes(result: Result, placement: Placement) -> np.ndarray:
    parts = result.network.node_parts[placement.positions]
    if placement.style == "force":
        room = np.full(len(parts), 130 / np.sqrt(len(parts)))
    else:
        room = (420 if placement.style == "columns" else 700) / np.bincount(parts)[parts]
    return (room.clip(7, 18) + 3 * (result.roles[placement.positions] == "overlap")).round()


def _link_lines(
    result: Result, placement: Placement, links: sparse.csr_array, colours: Sequence[str]
) -> list[Spec]:
    """A link takes the colour of the community that both ends are strongest in, if any."""
    ends = np.column_stack(links.nonzero())
    if len(ends) > MAX_LINES:
        ends = np.random.default_rng(0).choice(ends, MAX_LINES, replace=False)
    nodes = placement.positions[ends]
    shared = result.membership[nodes].all(axis=1)
    pull = shared * (1 + result.strength[nodes].prod(axis=1))
    community = np.where(shared.any(axis=1), pull.argmax(axis=1), -1)
    opacity = float(np.clip(7 / np.sqrt(len(ends) + 1), 0.14, 0.55))
    return [
        _lines(placement.x[ends[community == c]], placement.y[ends[community == c]])
        | {"line": {"color": colours[c] if c >= 0 else GREY, "width": 1.1}, "opacity": opacity}
        for c in np.unique(community)
    ]


def _arcs(result: Result, placement: Placement, pairs: Sequence[Pair]) -> list[Spec]:
    index = {int(position): i for i, position in enumerate(placement.positions)}
    points, t = np.column_stack([placement.x, placement.y]), np.linspace(0, 1, 21)[:, None]
    traces = []
    for kind, dash in ARCS.items():
        drawn = [p for p in pairs[-_MAX_ARCS:] if p.kind == kind and {p.a, p.b} <= index.keys()]
        curves = []
        for pair in drawn:
            a, b = points[index[pair.a]], points[index[pair.b]]
            sideways = np.array([a[1] - b[1], b[0] - a[0]]) / max(np.hypot(*(a - b)), 1e-9)
            # Bend towards the middle of the picture, away from the labels.
            sideways *= 1 if sideways @ (0.5 - (a + b) / 2) >= 0 else -1
            bend = 0.05 + 0.08 * min(np.hypot(*(a - b)), 1)
            curves.append((1 - t) * a + t * b + 4 * t * (1 - t) * bend * sideways)
        if curves:
            line = {"color": INK, "width": 2.5 if len(curves) < 30 else 1, "dash": dash}
            shown = {"line": line, "name": KIND_WORDS[kind], "showlegend": True, "legendrank": 2000}
            traces.append(_lines(*np.array(curves).transpose(2, 0, 1)) | shown)
    return traces


def _lines(x: np.ndarray, y: np.ndarray) -> Spec:
    """One trace for many lines, each a row of `x` and of `y`."""
    gap = np.full((len(x), 1), np.nan)
    x, y = (np.hstack([values, gap]).ravel().astype(np.float32) for values in (x, y))
    return {"x": x, "y": y, "mode": "lines", "hoverinfo": "skip"}


def _nodes(
    result: Result, placement: Placement, sizes: np.ndarray, colours: Sequence[str]
) -> list[Spec]:
    """An overlapping node is rings of its colours, its main community outermost."""
    positions = placement.positions
    membership, labels = result.membership[positions], result.labels[positions]
    ranked = np.argsort(np.where(membership, -1 - result.strength[positions], 0), axis=1)
    rings = membership.sum(axis=1).clip(1, _MAX_RINGS)
    parts = result.network.node_parts[positions]
    traces = []
    for ring in range(rings.max()):
        nodes = np.flatnonzero(rings > ring)
        outlier = labels[nodes] < 0
        fill = np.where(outlier, PAPER, np.array(colours)[ranked[nodes, ring]])
        marker = {
            "symbol": [style.symbol(part) for part in parts[nodes]],
            "size": (sizes[nodes] * (1 - 0.85 * ring / rings[nodes])).tolist(),
            "color": fill.tolist(),
            "opacity": 1,
            "line": {"color": GREY, "width": (outlier * 1.8).tolist()},
        }
        trace = {"x": placement.x[nodes], "y": placement.y[nodes], "mode": "markers"}
        traces.append(trace | {"marker": marker, "hoverinfo": "skip", "cliponaxis": False})
    traces[0] |= {
        "customdata": positions.tolist(),
        "hovertext": [_description(result, position) for position in positions],
        "hoverinfo": "text",
    }
    return traces


def _description(result: Result, position: int) -> str:
    network, strength = result.network, result.strength[position]
    own = np.flatnonzero(result.membership[position])
    where = f"In community {' and '.join(map(str, own))}" if own.size else "Outlier"
    strengths = (f"{strength[c]:.2f} in {c}" for c in np.argsort(-strength)[:4] if strength[c] > 0)
    part = plotly_text(network.part_names[network.node_parts[position]])
    return (
        f"<b>{plotly_text(network.node_names[position])}</b><br>"
        f"{part}, {counted(int(network.degrees[position]), 'link')}<br>{where}<br>"
        f"Strength: {', '.join(strengths) or 'none'}"
    )


def _moved_rings(placement: Placement, sizes: np.ndarray, marked: np.ndarray) -> list[Spec]:
    marker = {"symbol": "circle-open", "color": INK, "line": {"width": 1.5}, "opacity": 1}
    trace = {
        "x": placement.x[marked],
        "y": placement.y[marked],
        "mode": "markers",
        "marker": marker | {"size": (sizes[marked] + 10).tolist()},
        "name": "moved",
    }
    shown = {"showlegend": True, "legendrank": 3000, "hoverinfo": "skip", "cliponaxis": False}
    return [trace | shown] if marked.any() else []


def _legend(result: Result, positions: np.ndarray, colours: Sequence[str]) -> list[Spec]:
    """Keys that come and go have a rank, by which labels.js knows them."""

    def key(name: str, **marker: object) -> Spec:
        return style.legend_key(name, marker={"size": 11} | marker)

    sizes = result.membership[positions].sum(axis=0)
    shown = sorted(c for c in np.argsort(-sizes)[:_MAX_LEGEND_COMMUNITIES] if sizes[c])
    keys = [key(f"community {c}" if len(shown) < 6 else str(c), color=colours[c]) for c in shown]
    for p, name in enumerate(map(style.shortened, result.network.part_names)):
        keys.append(key(plotly_text(name), color=GREY, symbol=style.symbol(p)))
    roles = (
        key("overlap", color=colours[:2][-1], line={"color": colours[0], "width": 3}, size=9),
        key("outlier", color=PAPER, line={"color": GREY, "width": 1.8}),
    )
    return keys + [r | {"legendrank": 1500} for r in roles if r["name"] in result.roles[positions]]
