"""Colours, shapes and text, the same in every figure."""

from __future__ import annotations

import colorsys
import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from wsbmf_core.result import Result
from wsbmf_core.wording import shortened

Spec = dict[str, Any]

# chart.js swaps these two for the text and background colours of the page's theme.
INK = "#1f2630"
PAPER = "#fffffe"
GREY = "#8a919c"
FAINT = "rgba(138,145,156,0.22)"

# Okabe and Ito's colours for colour-blind readers come first, with their yellow darkened.
PALETTE = (
    *("#2b83c6", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#7ccbf2", "#b8b01e", "#7a5fc0"),
    *("#a3334f", "#7fcdaa", "#9c6b3c", "#f4a29a", "#3d4fa8", "#5c8a1f", "#c9a9ec", "#16788a"),
)
# Known labels begin with other colours than the communities, since the two are held side by side.
_LABEL_SLOTS = (7, 2, 8, 5, 6, 3, 10, 9, 12, 11, 13, 14, 15, 4, 1, 0)
# Viridis, without its ends, which are lost on a dark page or on a light one.
SCALE = ("#5b3f99", "#31688e", "#21918c", "#5ec962", "#dcd321")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "hexagon")


def colour(slot: int) -> str:
    """Past the palette, hues follow the golden angle through three depths, and none repeats."""
    if slot < len(PALETTE):
        return PALETTE[slot]
    lightness, saturation = ((0.42, 0.62), (0.68, 0.66), (0.54, 0.42))[slot % 3]
    channels = colorsys.hls_to_rgb(slot * 0.381966 % 1, lightness, saturation)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def label_colour(slot: int) -> str:
    return colour(_LABEL_SLOTS[slot] if slot < len(_LABEL_SLOTS) else slot)


def community_colours(result: Result) -> list[str]:
    """The colour of each column: the one that it was given, or that of its number."""
    return [community.colour or colour(community.number) for community in result.communities]


def symbol(part: int) -> str:
    return SYMBOLS[part % len(SYMBOLS)]


def plotly_text(text: str) -> str:
    """Escape `text` so that Plotly shows it as typed."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def axis(title: str = "", **more: Any) -> Spec:
    plain = {"title": {"text": title, "standoff": 8}, "gridcolor": FAINT, "zeroline": False}
    return plain | {"automargin": True, "fixedrange": True} | more


def name_axis(names: Sequence[str], **more: Any) -> tuple[list[str], Spec]:
    """Categories for `names` and their axis, on which Plotly thins the labels to fit."""
    # Invisible padding keeps apart the names that are equal once shortened.
    seen: dict[str, int] = {}
    categories = []
    for name in map(shortened, names):
        categories.append(plotly_text(name) + "\u200b" * seen.get(name, 0))
        seen[name] = seen.get(name, 0) + 1
    return categories, axis(type="category", showgrid=False, tickfont={"size": 11}, **more)


def legend_key(name: str, **style: Any) -> Spec:
    """An entry in the legend, with nothing drawn."""
    mode = "lines" if "line" in style else "markers"
    return {"x": [None], "y": [None], "mode": mode, "name": name, "showlegend": True} | style


def figure(traces: Sequence[Spec], height: int, **layout: Any) -> go.Figure:
    """A figure on a clear background; traces are scatters, out of the legend, unless they say."""
    base = {
        "template": {},
        "height": height,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"color": INK, "size": 13, "family": "Source Sans, Helvetica, Arial, sans-serif"},
        "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": GREY, "font": {"color": INK}},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "x": 0}
        | {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}},
    }
    data = [{"type": "scatter", "showlegend": False} | trace for trace in traces]
    # Validating takes longer than refitting a small network; the tests validate instead.
    return go.Figure({"data": data, "layout": base | layout}, _validate=False)
