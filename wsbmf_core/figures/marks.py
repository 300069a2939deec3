"""The marks of the still figure, as Plotly traces: links, constraints and nodes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.sizes import are_generalists
from wsbmf_core.figures import style
from wsbmf_core.figures.placement import Placement, drawn_links
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, shortened

MAX_LINES = 2000
_ARCS = {"existence": "solid", "absence": "6px,4px", "ignore": "2px,3px"}
_KIND_WORDS = {"existence": "together", "absence": "apart", "ignore": "ignore"}
MAX_ARCS = 300
_MAX_RINGS = 4
CROWDED_FROM = 250
STAR: Spec = {"symbol": "asterisk-open", "color": INK, "line": {"width": 0.6}}
"""The mark in a generalist."""


def link_lines(result: Result, placement: Placement, colours: Sequence[str]) -> list[Spec]:
    """A link takes the colour of the community that both ends are strongest in, if any."""
    links = sparse.coo_array(drawn_links(result.network, placement.positions))
    shown = np.random.default_rng(0).permutation(links.nnz)[:MAX_LINES]
    ends = np.column_stack(links.coords)[shown]
    widths = np.full(len(ends), 1.0)
    if result.network.has_weights:
        widths = 0.8 + np.round(4 * (links.data[shown] - 1)) * 0.8
    nodes = placement.positions[ends]
    shared = result.membership[nodes].all(axis=1)
    pull = shared * (1 + result.strength[nodes].prod(axis=1))
    community = np.where(shared.any(axis=1), pull.argmax(axis=1), -1)
    opacity = float(np.clip(6 / np.sqrt(len(ends) + 1), 0.1, 0.55))
    traces = []
    for c, width in sorted(set(zip(community.tolist(), widths.tolist(), strict=True))):
        these = ends[(community == c) & (widths == width)]
        line = {"color": colours[c] if c >= 0 else GREY, "width": width}
        traces.append(_lines(placement.x[these], placement.y[these]) | {"line": line})
    return [trace | {"opacity": opacity} for trace in traces]


def disc_shapes(discs: np.ndarray, colours: Sequence[str]) -> list[Spec]:
    return [
        {"type": "circle", "x0": x - r, "x1": x + r, "y0": y - r, "y1": y + r, "layer": "below"}
        | {"fillcolor": colour, "opacity": 0.11, "line": {"width": 0}}
        for (x, y, r), colour in zip(discs.tolist(), [*colours, GREY], strict=True)
        if r
    ]


def constraint_arcs(result: Result, placement: Placement) -> list[Spec]:
    pairs = result.pairs
    index = {int(position): i for i, position in enumerate(placement.positions)}
    points, t = np.column_stack([placement.x, placement.y]), np.linspace(0, 1, 21)[:, None]
    traces = []
    for kind, dash in _ARCS.items():
        drawn = [p for p in pairs[-MAX_ARCS:] if p.kind == kind and {p.a, p.b} <= index.keys()]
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
            shown = {"line": line, "name": _KIND_WORDS[kind], "showlegend": True}
            traces.append(_lines(*np.array(curves).transpose(2, 0, 1)) | shown)
    return traces


def _lines(x: np.ndarray, y: np.ndarray) -> Spec:
    """One trace for many lines, each a row of `x` and of `y`."""
    gap = np.full((len(x), 1), np.nan)
    x, y = (np.hstack([values, gap]).ravel().astype(np.float32) for values in (x, y))
    return {"x": x, "y": y, "mode": "lines", "hoverinfo": "skip"}


def node_markers(
    result: Result,
    placement: Placement,
    sizes: np.ndarray,
    colours: Sequence[str],
    named: list[int],
) -> list[Spec]:
    """An overlapping node is rings of its colours, its main community outermost."""
    positions = placement.positions
    membership, labels = result.membership[positions], result.labels[positions]
    ranked = np.argsort(np.where(membership, -1 - result.strength[positions], 0), axis=1)
    rings = membership.sum(axis=1).clip(1, _MAX_RINGS)
    parts = result.network.node_parts[positions]
    titles = [plotly_text(shortened(title, 40)) for title in community_titles(result)]
    # On a crowded map, the nodes that are `named` stand out from pale ones.
    crowded = placement.style == "map" and len(positions) > CROWDED_FROM
    marked = np.isin(np.arange(len(positions)), named) & crowded
    sizes = np.where(marked, sizes.clip(5), sizes)
    traces = []
    for ring in range(rings.max()):
        nodes = np.flatnonzero(rings > ring)
        outlier = labels[nodes] < 0
        fill = np.where(outlier, PAPER, np.array(colours)[ranked[nodes, ring]])
        hollow = outlier * (sizes[nodes] / 6).clip(0.5, 1.8)
        marker = {
            "symbol": [style.symbol(part) for part in parts[nodes]],
            "size": (sizes[nodes] * (1 - 0.85 * ring / rings[nodes])).tolist(),
            "color": fill.tolist(),
            "opacity": np.where(crowded & ~marked[nodes], 0.55, 1).tolist(),
            "line": {
                "color": np.where(marked[nodes], INK, GREY).tolist(),
                "width": np.where(marked[nodes] & (ring == 0), 1, hollow).tolist(),
            },
        }
        trace = {"x": placement.x[nodes], "y": placement.y[nodes], "mode": "markers"}
        traces.append(trace | {"marker": marker, "hoverinfo": "skip", "cliponaxis": False})
    stars = are_generalists(result, positions)
    described = map(partial(_description, result, titles), positions, stars)
    traces[0] |= {"hovertext": [*described], "hoverinfo": "text"}
    if stars.any():
        marker = STAR | {"size": (0.6 * sizes[stars]).tolist(), "opacity": 1}
        trace = {"x": placement.x[stars], "y": placement.y[stars], "mode": "markers"}
        traces.append(trace | {"marker": marker, "hoverinfo": "skip", "cliponaxis": False})
    return traces


def _description(result: Result, titles: Sequence[str], position: int, is_generalist: bool) -> str:
    network, strength = result.network, result.strength[position]
    own = np.flatnonzero(result.membership[position]).tolist()
    where = "<br>".join(f"In {titles[c]} ({strength[c]:.0%})" for c in own) or "Outlier"
    if is_generalist:
        strongest = np.argsort(-strength, kind="stable")[:_MAX_RINGS]
        where = "<br>".join(["Generalist", *(f"{strength[c]:.0%} {titles[c]}" for c in strongest)])
    part = plotly_text(network.part_names[network.node_parts[position]])
    return (
        f"<b>{plotly_text(network.shown_names[position])}</b><br>"
        f"{part}, {counted(int(network.degrees[position]), 'link')}<br>{where}"
    )


def moved_rings(placement: Placement, sizes: np.ndarray, marked: np.ndarray) -> Spec:
    marker = {"symbol": "circle-open", "color": INK, "line": {"width": 1.5}, "opacity": 1}
    trace = {
        "x": placement.x[marked],
        "y": placement.y[marked],
        "mode": "markers",
        "marker": marker | {"size": (sizes[marked] + 10).tolist()},
        "name": "moved",
    }
    return trace | {"showlegend": True, "hoverinfo": "skip", "cliponaxis": False}
