"""What lies behind the drawing: the choice of k, and the entropy."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from wsbmf_core.figures import curves
from wsbmf_core.network import Network
from wsbmf_core.project.work import STOPPED_EARLY
from wsbmf_ui.chart import chart, load_plotly
from wsbmf_ui.panels.settings import search_again, show_k
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept, progress

_HISTOGRAM_FROM = 100
_PATIENCE = 0.5


def evidence(workspace: Workspace) -> None:
    if (view := workspace.view) is None or view.early:
        st.caption("The curves come when the search has ended.")
        return
    load_plotly("evidence")
    _choice_of_k(workspace, view)
    _entropy(workspace, view)


def _choice_of_k(workspace: Workspace, view: View) -> None:
    project, choice = workspace.project, workspace.project.choice
    st.markdown("##### How many communities")
    stale = choice is None or (choice.pairs, choice.pins) != (project.pairs, project.pins)
    if choice is None:
        st.caption(f"k = {view.result.k} is shown, and no other has been tried.")
    else:
        earlier = " The curves are from before the latest constraints." * stale
        st.caption(f"{markdown_text(project.reason)}{earlier} Click a point to see that k.")
    selection = _selection(workspace)
    if not selection.empty:
        figure = curves.selection_figure(selection, view.result.k).update_layout(height=190)
        chart(figure, "k", lambda event: show_k(workspace, int(event["point"])))
    with st.container(horizontal=True, vertical_alignment="center"):
        if "distinct" in selection and not selection["distinct"].all():
            st.caption("At a hollow point, some communities only repeat others.")
        if stale or project.reason == STOPPED_EARLY:
            st.button("Search over k", on_click=search_again, args=(workspace,))


def _selection(workspace: Workspace) -> pd.DataFrame:
    """The table over k. The density curve is begun when it is first looked for, and joins later."""
    project = workspace.project
    if "density" in project.selection or project.selection.empty:
        return project.selection

    def begin() -> Job[pd.DataFrame]:
        workspace.stop("curve")
        job = workspace.jobs["curve"] = Job(project.full_selection)
        job.wait(_PATIENCE)
        return job

    job = workspace.remember("curve", project.choice or project.fitted, begin)
    if job.running:
        progress(job, "curve")
    elif job.value is None:
        st.caption(markdown_text(job.error or "The density curve was cancelled."))
        if st.button("Compute the density curve"):
            workspace.remember("curve", None, lambda: None)
            st.rerun()
    return project.selection if job.value is None else job.value


def _entropy(workspace: Workspace, view: View) -> None:
    result, network = view.result, view.result.network
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### Who sits between communities")
        part = _part_picker(workspace, network)
    n = network.shape[part]
    chosen = f" Of {n:,}, these have the most links to split." * (n > curves.MAX_BARS)
    st.caption(f"1 is wholly in one community, and 2 is split evenly between two.{chosen}")
    chart(curves.entropy_figure(result, part, view.colours), "entropy")
    if n > _HISTOGRAM_FROM:
        chart(curves.entropy_histogram(result, part), "entropy-distribution")


def _part_picker(workspace: Workspace, network: Network) -> int:
    return kept(
        workspace,
        st.segmented_control,
        "Part",
        "entropy_part",
        0,
        options=range(len(network.shape)),
        required=True,
        label_visibility="collapsed",
        format_func=lambda p: markdown_text(network.part_names[p]),
    )
