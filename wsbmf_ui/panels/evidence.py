"""What lies behind the drawing: L and A, the choice of k, and the entropy."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.figures import curves
from wsbmf_core.figures.matrices import weight_figures, window_of
from wsbmf_core.network import Network
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.constraints import clicked_pair
from wsbmf_ui.panels.settings import change_settings, search_again, seed_setting
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_HISTOGRAM_FROM = 100


def weight_matrices(workspace: Workspace, view: View) -> None:
    project = workspace.project
    network, drawn = project.network, view.placement.positions if view.placement else None
    window = window_of(network, project.pairs, drawn)
    figures = weight_figures(network, project.pairs_as_weighted, window)
    texts = {
        "L": ("How much each pair counts (L)", "1 across the sides, 0 within a side or if unknown"),
        "A": ("Which pairs are linked (A)", "1 for a link or Together, 0 for none or Apart"),
    }
    for column, figure, (name, (title, key)) in zip(
        st.columns(2), figures, texts.items(), strict=True
    ):
        with column:
            st.markdown(f"#### {title}")
            st.caption(f"{key}. Click a cell to constrain its pair.")
            chart(figure, name, partial(clicked_pair, workspace))
    window_note(network, len(window))


def window_note(network: Network, shown: int) -> None:
    if shown < network.n_nodes:
        st.caption(
            f"These pictures show {shown} of the {network.n_nodes:,} nodes: "
            "those constrained last, and those with the most links."
        )


def choice_of_k(workspace: Workspace, view: View) -> None:
    project = workspace.project
    st.markdown("#### How many communities")
    if project.choice is None:
        st.caption(f"k = {view.result.k} is shown, and no other has been tried.")
    else:
        earlier = " The curves are from before the latest constraints."
        st.caption(
            f"{project.reason}{earlier * (project.choice.pairs != project.pairs)} "
            "Click a point to see that k."
        )
    chart(
        curves.selection_figure(project.full_selection(), view.result.k),
        "k",
        lambda event: change_settings(workspace, k=int(event["point"])),
    )
    if "distinct" in project.selection and not project.selection["distinct"].all():
        st.caption("At a hollow point, some communities only repeat others.")
    with st.container(horizontal=True):
        if project.choice is None or project.choice.pairs != project.pairs:
            st.button("Search over k", on_click=search_again, args=(workspace,))
        with st.popover("Seed", type="tertiary"):
            seed_setting(workspace)


def entropy(workspace: Workspace, view: View) -> None:
    result, network = view.result, view.result.network
    st.markdown("#### Who sits between communities")
    st.caption("Exponential entropy: 1 is wholly in one community, 2 is split evenly between two.")
    figures = st.container()
    part = part_picker(workspace, network, "entropy_part")
    with figures:
        chart(curves.entropy_figure(result, part, view.colours), "entropy")
    if (n := network.shape[part]) > _HISTOGRAM_FROM:
        st.caption(f"Above, the {curves.MAX_BARS} fuzziest; below, all {n:,}.")
        chart(curves.entropy_histogram(result, part), "entropy-distribution")
    elif n > curves.MAX_BARS:
        st.caption(f"The {curves.MAX_BARS} fuzziest of {n}. The Communities page lists all.")


def part_picker(workspace: Workspace, network: Network, key: str) -> int:
    return kept(
        workspace,
        st.segmented_control,
        "Part",
        key,
        0,
        options=range(len(network.shape)),
        required=True,
        label_visibility="collapsed",
        format_func=lambda p: markdown_text(network.part_names[p]),
    )
