"""Line and bar charts: the choice of k, entropy, the method's steps, and benchmarks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import community_titles, most_divided
from wsbmf_core.figures import style
from wsbmf_core.figures.style import GREY, INK, PAPER, Spec, axis
from wsbmf_core.result import Result
from wsbmf_core.wording import counted

MAX_BARS = 20
_MAX_SHARES = 6
_LINE = "#5b7fa6"
_HEIGHT = 340
_GAP = 0.12


def selection_figure(selection: pd.DataFrame, k: int) -> go.Figure:
    """Partition density against k, the score or else the evidence, and the stability.

    Each is drawn if it is known. `k` is marked.
    """
    ks = selection.index.tolist()

    def curve(column: str, number: str, **more: object) -> Spec:
        return {
            "x": ks,
            "y": [value if np.isfinite(value) else None for value in selection[column]],
            "mode": "lines+markers",
            "line": {"color": _LINE},
            "marker": {"size": 10, "color": _LINE},
            "hovertemplate": f"k = %{{x}}<br>{column} %{{y:{number}}}<extra></extra>",
        } | more

    k_axis = axis("Communities, k", showgrid=False, tickangle=0)
    if max(ks) <= 10:
        k_axis["dtick"] = 1
    curves = {}
    if "density" in selection:
        spread = {"array": selection["density_std"].tolist(), "color": GREY, "thickness": 1.2}
        curves["Partition density"] = curve("density", ".3f", error_y=spread)
    if "score" in selection:
        title = "Score"
        curves[title] = curve("score", ",.0f", connectgaps=True)
    elif "evidence" in selection:
        fill = np.where(selection.get("distinct", True), _LINE, PAPER).tolist()
        marker = {"size": 10, "color": fill, "line": {"color": _LINE, "width": 1.5}}
        curves["Evidence"] = curve("evidence", ",.0f", marker=marker)
    if "stability" in selection:
        curves["Stability"] = curve("stability", ".0%", connectgaps=True)
    step = (1 + _GAP) / max(len(curves), 1)
    domains = [[n * step, min((n + 1) * step - _GAP, 1)] for n in range(len(curves))]
    layout: Spec = {"shapes": [], "margin": {"l": 8, "r": 8, "t": 48, "b": 8}}
    for n, domain, (title, trace) in zip(("", "2", "3"), domains, curves.items(), strict=False):
        trace |= {"xaxis": f"x{n}", "yaxis": f"y{n}"}
        layout[f"xaxis{n}"] = k_axis | {"domain": domain, "anchor": f"y{n}"}
        layout[f"yaxis{n}"] = axis(title, anchor=f"x{n}")
        layout["shapes"].append(_mark(k, f"k = {k}", f"x{n}"))
    return style.figure(list(curves.values()), _HEIGHT, **layout)


def entropy_figure(result: Result, part: int, colours: Sequence[str]) -> go.Figure:
    """Exponential entropy of a part's most divided nodes, each bar shared out by strength."""
    network, positions = result.network, most_divided(result, part, MAX_BARS)
    positions = positions[np.argsort(-result.entropy[positions], kind="stable")]
    names, yaxis = style.name_axis(
        [network.shown_names[p] for p in positions], range=[len(positions) - 0.5, -0.5], dtick=1
    )
    strength, entropy = result.strength[positions], result.entropy[positions]
    ranked = np.argsort(-strength, axis=1, kind="stable")
    shares = np.take_along_axis(strength, ranked, axis=1)[:, :_MAX_SHARES]
    titles = [style.plotly_text(title) for title in community_titles(result)]
    links = [counted(int(n), "link") for n in network.degrees[positions]]

    def bars(share: np.ndarray, fill: object, where: Sequence[str]) -> Spec:
        said = zip(names, links, entropy, share, where, strict=True)
        return {
            "type": "bar",
            "orientation": "h",
            "y": names,
            "x": (share * entropy).tolist(),
            "marker": {"color": fill, "line": {"width": 0}},
            "hovertext": ["{}, {}<br>Entropy {:.2f}<br>{:.0%} {}".format(*row) for row in said],
            "hoverinfo": "text",
        }

    traces = [
        bars(share, [colours[c] for c in columns], [f"in {titles[c]}" for c in columns])
        for share, columns in zip(shares.T, ranked.T, strict=False)
    ]
    traces.append(bars((1 - shares.sum(axis=1)).clip(0), GREY, ["elsewhere"] * len(names)))
    height = 90 + 16 * max(len(names), 6)
    xaxis = axis("Exponential entropy")
    return style.figure(traces, height, xaxis=xaxis, yaxis=yaxis, barmode="stack")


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


def learning_figure(table: pd.DataFrame, measure: str) -> go.Figure:
    """The score against the answers: a colour for each method, and dashes for random questions."""
    methods, traces = [*dict.fromkeys(table["method"])], []
    for (method, questions), rows in table.groupby(["method", "questions"], sort=False):
        name, dash = (
            f"{method}, {questions} questions",
            "dash" if questions == "random" else "solid",
        )
        traces.append(
            {
                "x": rows["answers"].tolist(),
                "y": rows["score"].tolist(),
                "mode": "lines" if len(rows) > 1 else "markers",
                "line": {"color": style.colour(methods.index(method)), "dash": dash, "width": 2.5},
                "name": name,
                "showlegend": True,
                "hovertemplate": f"{name}<br>%{{x}} answers: %{{y:.3f}}<extra></extra>",
            }
        )
    legend = {"orientation": "h", "y": -0.2, "yanchor": "top"}
    yaxis = axis(f"Match with the truth, {measure}", rangemode="tozero")
    return style.figure(traces, 420, xaxis=axis("Answers"), yaxis=yaxis, legend=legend)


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
