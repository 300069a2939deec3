"""Line and bar charts: the choice of k, entropy, the method's steps, and benchmarks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wsbmf_core.figures import style
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, axis
from wsbmf_core.result import Result

MAX_BARS = 24
_LINE = "#5b7fa6"
_HEIGHT = 340


def selection_figure(selection: pd.DataFrame, k: int) -> go.Figure:
    """Partition density against k, beside the evidence where there is any; `k` is marked."""
    ks = selection.index.tolist()

    def curve(column: str, number: str, **more: object) -> Spec:
        return {
            "x": ks,
            "y": selection[column].tolist(),
            "customdata": ks,
            "mode": "lines+markers",
            "line": {"color": _LINE},
            "marker": {"size": 10, "color": _LINE},
            "hovertemplate": f"k = %{{x}}<br>{column} %{{y:{number}}}<extra></extra>",
        } | more

    spread = {"array": selection["density_std"].tolist(), "color": GREY, "thickness": 1.2}
    traces = [curve("density", ".3f", error_y=spread)]
    k_axis = axis("Communities, k", showgrid=False, dtick=1 if max(ks) <= 10 else 5, tickangle=0)
    layout: Spec = {"xaxis": k_axis, "yaxis": axis("Partition density")}
    if "evidence" in selection:
        fill = np.where(selection.get("distinct", True), _LINE, PAPER).tolist()
        marker = {"size": 10, "color": fill, "line": {"color": _LINE, "width": 1.5}}
        traces.append(curve("evidence", ",.0f", xaxis="x2", yaxis="y2", marker=marker))
        layout["xaxis"] = k_axis | {"domain": [0, 0.42]}
        layout["xaxis2"] = k_axis | {"domain": [0.58, 1], "anchor": "y2"}
        layout["yaxis2"] = axis("Evidence", anchor="x2")
    marks = [_mark(k, f"k = {k}", xref) for xref in ("x", "x2")[: len(traces)]]
    return style.figure(traces, _HEIGHT, shapes=marks, **layout)


def entropy_figure(result: Result, part: int, colours: Sequence[str]) -> go.Figure:
    """Exponential entropy of a part's nodes, the fuzziest first, up to MAX_BARS of them."""
    positions = np.flatnonzero(result.network.node_parts == part)
    positions = positions[np.argsort(-result.entropy[positions], kind="stable")[:MAX_BARS]]
    names, xaxis = style.name_axis([result.network.node_names[p] for p in positions], tickangle=-50)
    bars = {
        "type": "bar",
        "x": names,
        "y": result.entropy[positions].tolist(),
        "marker": {"color": [colours[c] if c >= 0 else GREY for c in result.labels[positions]]},
        "hovertemplate": "%{x}<br>%{y:.2f}<extra></extra>",
    }
    return style.figure([bars], _HEIGHT, xaxis=xaxis, yaxis=axis("Exponential entropy"))


def entropy_histogram(result: Result, part: int) -> go.Figure:
    entropy = result.entropy[result.network.slices[part]]
    counts, edges = np.histogram(entropy, 30, (1, max(entropy.max(), 2)))
    bars = {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts.tolist(),
        "marker": {"color": _LINE},
        "hovertemplate": "%{y:,} nodes near %{x:.2f}<extra></extra>",
    }
    return style.figure([bars], 190, xaxis=axis("Exponential entropy"), yaxis=axis("Nodes"))


def step_figure(x: np.ndarray, y: np.ndarray, at: float, x_title: str, y_title: str) -> go.Figure:
    """A curve, with a line where a slider stands."""
    curve = {"x": x, "y": y, "mode": "lines", "line": {"color": _LINE, "width": 2.5}}
    curve["hovertemplate"] = "%{x}: %{y:,.5~g}<extra></extra>"
    marks = [_mark(at, f"{at:g}", "x")]
    xaxis = axis(x_title, range=[x[0] - 0.04 * np.ptp(x), x[-1] + 0.04 * np.ptp(x)])
    return style.figure([curve], _HEIGHT, xaxis=xaxis, yaxis=axis(y_title), shapes=marks)


def sweep_figure(
    summary: pd.DataFrame, column: str, methods: Sequence[str], x_title: str, y_title: str
) -> go.Figure:
    """Means with standard errors. A method with constraints is the dashed twin of the plain one."""
    families = list(dict.fromkeys(method.split(" + ")[0] for method in methods))
    traces = []
    for method in (m for m in methods if m in summary.index):
        family, _, helped = method.partition(" + ")
        rows, slot = summary.loc[method][column], families.index(family)
        traces.append(
            {
                "x": rows.index.tolist(),
                "y": rows["mean"].tolist(),
                "error_y": {"array": rows["sem"].tolist(), "thickness": 1},
                "mode": "lines+markers",
                "line": {"color": style.colour(slot), "dash": "dash" if helped else "solid"},
                "marker": {"symbol": style.symbol(slot) + "-open" * bool(helped), "size": 8},
                "name": method,
                "showlegend": True,
                "hovertemplate": f"{method}<br>%{{x}}: %{{y:.3~f}}<extra></extra>",
            }
        )
    return style.figure(
        traces,
        460,
        xaxis=axis(x_title),
        yaxis=axis(y_title, rangemode="tozero"),
        legend={"orientation": "h", "y": -0.2, "yanchor": "top", "font": {"size": 12}},
    )


def _mark(x: float, text: str, xref: str) -> Spec:
    return {
        "type": "line",
        "xref": xref,
        "x0": x,
        "x1": x,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": INK, "width": 1, "dash": "dot"},
        "layer": "below",
        "label": {"text": text, "textposition": "end", "textangle": 0, "yanchor": "bottom"},
    }
