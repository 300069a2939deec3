"""The nodes' roles, and a statistic beside its shuffles."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.roles import CONNECTOR_C, HUB_Z, ROLES, node_roles
from wsbmf_core.analysis.trust.significance import ShuffleTest
from wsbmf_core.figures import style
from wsbmf_core.figures.names import NameSetter, text_width
from wsbmf_core.figures.style import GREY, INK, Spec, axis, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import shortened

_MOST_POINTS = 4000
_MOST_NAMES = 15
_LEAST_NAMES = 5
_MOST_KEYS = 16
_FRAME = {"showline": True, "linecolor": GREY, "ticks": "outside", "tickcolor": GREY}


def roles_figure(
    result: Result,
    *,
    width: int = 900,
    height: int = 480,
    font_size: float = 13,
    italic: bool = False,
) -> go.Figure:
    """z against c, with Olesen's cut-offs. The nodes that stand out most are named."""
    network, table = result.network, node_roles(result)
    c, z = table["c"].to_numpy(), table["z"].to_numpy()
    standing = np.argsort(-np.maximum(c / CONNECTOR_C, z / HUB_Z), kind="stable")
    shown = standing[result.labels[standing] >= 0]
    if len(shown) > _MOST_POINTS:
        # Most nodes of a large network lie on top of others.
        spots = np.column_stack([c.round(2), z.round(1), network.node_parts])[shown]
        shown = shown[np.sort(np.unique(spots, axis=0, return_index=True)[1])[:_MOST_POINTS]]
    marker = {
        "color": np.array(style.community_colours(result))[result.labels[shown]].tolist(),
        "symbol": [style.symbol(part) for part in network.node_parts[shown]],
        "size": font_size * (0.75 if len(shown) < 500 else 0.45),
        "opacity": 0.8,
    }
    points = {
        "x": c[shown],
        "y": z[shown],
        "mode": "markers",
        "marker": marker,
        "hovertext": [
            f"<b>{plotly_text(network.shown_names[i])}</b><br>c = {c[i]:.2f}, z = {z[i]:.2f}"
            for i in shown
        ],
        "hoverinfo": "text",
    }
    span = max(z.max(), HUB_Z) - min(z.min(), 0)
    low, high = min(z.min(), 0) - 0.12 * span, max(z.max(), HUB_Z) + 0.16 * span
    keys = [*community_keys(result), *_part_keys(result)]
    key_width = 50 + max(text_width(key["name"], font_size) for key in keys)
    key_rows = -(-len(keys) // max((width - 5 * font_size) // key_width, 1))
    room = np.array([width - 5 * font_size, height - 5 * font_size - 19 * key_rows]).clip(40)
    setter = NameSetter(room / [1.08, high - low], 0.9 * font_size)
    corners = ((-0.04, low), (1.04, low), (-0.04, high), (1.04, high))
    for role, (x, y) in zip(ROLES, corners, strict=True):
        place = np.array([x, y + 0.04 * span * (1 if y == low else -1)])
        setter.add(f"{role}s", place, "right" if x < 0 else "left", 2, {"color": GREY})
    special = int(((c > CONNECTOR_C) | (z > HUB_Z))[shown].sum())
    pixels = np.column_stack([c + 0.04, z]) * room / [1.08, high - low]
    for i in shown[: np.clip(special, _LEAST_NAMES, _MOST_NAMES)]:
        name = shortened(network.shown_names[i], 40)
        length = text_width(name, font_size)
        if side := _free_side(pixels[i], pixels[shown], length, font_size, room[0]):
            font = {"style": "italic" if italic else "normal"}
            setter.add(name, np.array([c[i], z[i]]), side, 0.6 * font_size, font)
    return style.figure(
        [points, *keys],
        height,
        xaxis=axis("Among-module connectivity, c", range=[-0.04, 1.04], showgrid=False) | _FRAME,
        yaxis=axis("Within-module degree, z", range=[low, high], showgrid=False) | _FRAME,
        shapes=[_rule("x", CONNECTOR_C), _rule("y", HUB_Z)],
        annotations=setter.annotations,
    )


def shuffles_figure(comparison: ShuffleTest, height: int = 260) -> go.Figure:
    """A histogram of the shuffles, with a line where the network itself lies."""
    null, observed = comparison.null, comparison.observed
    low, high = min(null.min(), observed), max(null.max(), observed)
    span = (high - low) or 1.0
    # Bars stay wide enough to see, however far off the network lies.
    step = max(np.ptp(null) / np.sqrt(2 * len(null)), span / 80)
    edges = null.min() + step * (np.arange(int(np.ptp(null) / step) + 3) - 0.5)
    bars = {
        "type": "bar",
        "x": edges[:-1] + step / 2,
        "y": np.histogram(null, edges)[0].tolist(),
        "width": 0.94 * step,
        "marker": {"color": GREY},
        "name": "shuffles",
        "showlegend": True,
        "hovertemplate": "%{y} near %{x:.3~g}<extra></extra>",
    }
    line = {"color": style.colour(4), "width": 2.5}
    key = style.legend_key(f"this network (p = {comparison.p:.2g})", line=line)
    around = [low - 0.08 * span - step, high + 0.08 * span + step]
    return style.figure(
        [bars, key],
        height,
        xaxis=axis(comparison.statistic.capitalize(), range=around, showgrid=False) | _FRAME,
        yaxis=axis("Shuffles", tickformat=",d", dtick=1 if len(null) < 10 else None),
        shapes=[_rule("x", observed) | {"line": line, "layer": "above"}],
    )


def community_keys(result: Result) -> list[Spec]:
    """A legend of the communities; none where it would crowd out the figure."""
    keys = zip(community_titles(result), style.community_colours(result), strict=True)
    return [
        style.legend_key(plotly_text(shortened(title, 60)), marker={"color": colour, "size": 10})
        for title, colour in keys
        if result.k <= _MOST_KEYS
    ]


def _free_side(
    at: np.ndarray, points: np.ndarray, length: float, height: float, width: float
) -> str:
    """Where a name stays within `width` and covers no other point; "" if nowhere."""
    beside = (points[:, 0] - at[0])[np.abs(points[:, 1] - at[1]) < 0.7 * height]
    for side, way in (("right", 1), ("left", -1)):
        covered = (way * beside > 0.3 * height) & (way * beside < length + height)
        if 0 < at[0] + way * length < width and not covered.any():
            return side
    return ""


def _part_keys(result: Result) -> list[Spec]:
    return [
        style.legend_key(
            plotly_text(name), marker={"color": GREY, "symbol": style.symbol(p), "size": 10}
        )
        for p, name in enumerate(result.network.part_names)
    ]


def _rule(across: str, at: float) -> Spec:
    along = "y" if across == "x" else "x"
    ends = {f"{across}0": at, f"{across}1": at, f"{along}0": 0, f"{along}1": 1}
    line = {"color": INK, "width": 1, "dash": "dot"}
    return {"type": "line", f"{along}ref": "paper", "line": line, "layer": "below"} | ends
