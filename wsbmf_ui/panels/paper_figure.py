"""A figure fit for a paper: its size in millimetres, its type, and names of the user's own."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from wsbmf_core.figures.drawing import left_out, nodes_left_out
from wsbmf_core.figures.gallery import named_figure
from wsbmf_core.figures.markers import markers_key
from wsbmf_core.figures.matrices import matrix_key
from wsbmf_core.figures.overview import overview_key
from wsbmf_core.figures.placement import Placement
from wsbmf_core.project.account import Account, account_of
from wsbmf_core.result import Result
from wsbmf_core.writing.export import file_stem
from wsbmf_core.writing.tables import subject
from wsbmf_ui.scripts import component
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound, guarded, kept

_PIXELS_PER_MM = 96 / 25.4
_PIXELS_PER_POINT = 96 / 72
_MOST_FOR_TEXT = 0.8
_LAYOUTS = {"layers": "The layers", "map": "The map", "matrix": "The sorted matrix"}
_KINDS = _LAYOUTS | {
    "overview": "The overview",
    "markers": "The markers",
    "roles": "Roles (c and z)",
}
_TESTS = {"significance": "The fit and its shuffles", "modularity": "Modularity and its shuffles"}


def paper_figure(workspace: Workspace, view: View) -> None:
    """The controls, a preview of the very file, and its SVG and PNG buttons."""
    found, account = workspace.project.significance, account_of(workspace.project)
    kinds = _KINDS | (_TESTS if found else {})

    def number(label: str, key: str, first: int, least: int, most: int, step: int) -> int:
        limits = {"min_value": least, "max_value": most, "step": step}
        return kept(workspace, st.number_input, label, key, first, width=130, **limits)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        shows: dict[str, Any] = {"options": list(kinds), "format_func": kinds.get, "width": 230}
        seen = "overview" if view.overview else view.layout
        kind = kept(workspace, st.selectbox, "Shows", f"figure_of_{seen}", seen, **shows)
        width = number("Width, mm", "figure_width", 170, 40, 400, 5)
        height = number("Height, mm", "figure_height", 120, 30, 400, 5)
        points = number("Font size, pt", "figure_points", 8, 4, 24, 1)
        italic = kept(workspace, st.checkbox, "Italic names", "figure_italic", False)
        with st.popover("Own names"):
            parts = _part_names(workspace, view.result)
            _rename(workspace, view)

    # Explore's own layout has the nodes where the user saw them.
    shown = workspace.remember(
        "figure view", (view, kind), lambda: view if kind == view.layout else view.arranged(kind)
    )
    part = workspace.studied
    placement = shown.placement if kind in _LAYOUTS else None

    def draw() -> dict[str, Any]:
        result = replace(view.result, network=replace(view.result.network, part_names=parts))
        figure = named_figure(
            result,
            kind,
            part=0 if kind == "matrix" else part,
            width=round(width * _PIXELS_PER_MM),
            height=round(height * _PIXELS_PER_MM),
            font_size=points * _PIXELS_PER_POINT,
            italic=italic,
            significance=found,
            placement=placement,
        )
        return {
            "json": figure.to_json(),
            "millimetres": [width, height],
            "cramped": _cramped(figure),
            "caption": f"{_caption(result, placement, account)} {_key(result, kind, part)}",
        }

    settings = view.result, placement, found, account, kind, width, height, points, italic, parts
    data = workspace.remember("paper figure", (settings, part), draw)
    if data["cramped"]:
        st.markdown(":orange[The text leaves little room. Try a larger figure or a smaller font.]")
    here = Path(__file__)
    mount = component("wsbmf_paper_figure", here.with_suffix(".js"), here.with_suffix(".css"))
    stem = file_stem(subject(workspace.project, one_period=True))
    mount(key="paper_figure", data=data | {"name": f"{stem}-{kind}"})
    st.caption(markdown_text(data["caption"]))


def _key(result: Result, kind: str, part: int) -> str:
    keys = {"overview": overview_key, "markers": markers_key}
    return keys[kind](result, part) if kind in keys else ""


def _cramped(figure: go.Figure) -> bool:
    layout, margin = figure.layout, figure.layout.margin
    taken = (margin.l + margin.r) / layout.width, (margin.t + margin.b) / layout.height
    return max(taken) > _MOST_FOR_TEXT


def _part_names(workspace: Workspace, result: Result) -> tuple[str, ...]:
    """What the figure calls the parts. The network keeps its own names for them."""
    names = []
    for name in result.network.part_names:
        label = f"In the figure, call “{markdown_text(name)}”"
        typed = kept(workspace, st.text_input, label, f"figure_part_{name}", "", placeholder=name)
        names.append(typed.strip() or name)
    return tuple(names)


def _rename(workspace: Workspace, view: View) -> None:
    def rename(name: str) -> None:
        workspace.edit(workspace.project.renamed(number, name))

    communities = {
        c.number: (c, t) for c, t in zip(view.result.communities, view.titles, strict=True)
    }
    number = kept(
        workspace,
        st.selectbox,
        "Community",
        "figure_community",
        min(communities),
        options=sorted(communities),
        format_func=lambda n: f"{n}: {communities[n][1]}",
    )
    name, on_change = communities[number][0].name, guarded(workspace, rename)
    bound(st.text_input, "Its name, on every page", f"figure_name_{number}", name, on_change)


def _caption(result: Result, placement: Placement | None, account: Account) -> str:
    said = " ".join(["For its caption:", account.summary, account.why_k, *result.rivals])
    if placement is None:
        return said
    if placement.style == "matrix":
        return f"{said} {matrix_key(result.network, 0)} {nodes_left_out(result, placement)}"
    missing = left_out(result, placement)
    widths = ", and a line's width the link's weight" * result.network.has_weights
    return (
        f"{said} A node's size shows its links{widths}; overlapping nodes are named in bold. "
        f"{missing} Names that do not fit are left out: a smaller font shows more."
    )
