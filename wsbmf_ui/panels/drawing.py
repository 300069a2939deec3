"""The clickable drawing of the network."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import streamlit as st

from wsbmf_core.figures.drawing import left_out, network_figure
from wsbmf_core.figures.overview import MAX_BANDS, overview_figure
from wsbmf_core.figures.placement import MAX_FORCE_NODES, is_large
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.constraints import clicked_pair
from wsbmf_ui.panels.node_search import matching_nodes
from wsbmf_ui.state.view import Focus, View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound

_HEIGHT = 610


def drawing(workspace: Workspace, view: View) -> None:
    result, pairs = view.result, workspace.project.pairs
    large = is_large(result.network)
    if large:
        _navigation(workspace, view)
    height = _HEIGHT - 56 * large

    def clicked(event: dict) -> None:
        if "point" in event:
            workspace.view = view.focused(Focus("community", int(event["point"])))
        else:
            clicked_pair(workspace, event)

    if (placement := view.placement) is None:
        draw = partial(overview_figure, result, view.colours, height)
        note = (
            "Each disc is a community; click one to open it. The bands are the strongest ties "
            f"between them, up to {MAX_BANDS}. Outliers are left out."
        )
    else:
        draw = partial(
            network_figure,
            result,
            placement,
            colours=view.colours,
            pairs=pairs,
            moved=view.moved,
            height=height,
        )
        note = workspace.remember("left out", view, lambda: left_out(result, placement))
        if placement.style != "columns":
            note += " Drag across the drawing to zoom in and see more names."
    figure = workspace.remember("drawing", (view, pairs), draw)
    chart(figure, "network", clicked, view=view.number, subject=id(result.network.names))
    with st.container(horizontal=True, vertical_alignment="center"):
        if placement is not None:
            _arrangement(workspace, view, len(placement.positions))
        st.caption(note)


def _arrangement(workspace: Workspace, view: View, n_drawn: int) -> None:
    def arrange(force: bool = view.force) -> None:
        workspace.view = replace(view, force=force).arranged()

    if n_drawn <= MAX_FORCE_NODES:
        bound(
            st.segmented_control,
            "Layout",
            "layout",
            view.force,
            arrange,
            options=[False, True],
            format_func=lambda force: "Force" if force else "Layers",
            required=True,
            label_visibility="collapsed",
        )
    if not view.force:
        st.button(
            "Sort again",
            icon=":material/sort:",
            type="tertiary",
            on_click=arrange,
            help="Nodes stay put while you click. This sorts them by their present communities.",
        )


def _navigation(workspace: Workspace, view: View) -> None:
    network, focus = view.result.network, view.focus

    def go(to: Focus | None) -> None:
        workspace.view = view.focused(to)

    def find(text: str) -> None:
        if text.strip() and (matches := matching_nodes(network, text)):
            go(Focus("node", matches[0]))
        elif text.strip():
            workspace.error = f"No name contains “{text}”."

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.button(
            "Overview", icon=":material/arrow_back:", on_click=go, args=(None,), disabled=not focus
        )
        bound(
            st.text_input,
            "Find a node",
            "find",
            "",
            find,
            placeholder="Find a node",
            label_visibility="collapsed",
            width=200,
        )
        if focus and focus.kind == "node":
            name = markdown_text(network.label(focus.number))
            st.caption(f"**{name}** and the nodes around it")
        elif focus:
            st.caption(f"The best-linked nodes of **community {focus.number}**")
