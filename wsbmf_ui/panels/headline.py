"""The top of a page that shows a result: what it is of, what it says, and what is going on."""

from __future__ import annotations

import numpy as np
import streamlit as st

from wsbmf_core.analysis.scores import overlapping_nmi
from wsbmf_core.experiments.generators import planted_membership
from wsbmf_core.wording import some_of
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import progress


def headline(workspace: Workspace) -> None:
    project = workspace.project
    with st.container(key="headline", gap=None):
        about = markdown_text(project.network.describe())
        st.markdown(f"**{markdown_text(project.title)}** · {about}{_truth_score(workspace)}")
        st.markdown(f"#### {project.result.summary() if project.result else 'No result yet.'}")


def status(workspace: Workspace) -> None:
    """The run in progress, or else what the last one changed and what to beware of."""
    if job := workspace.jobs.get("fit"):
        progress(job, "fit")
    elif workspace.project.outdated:
        with st.container(horizontal=True, vertical_alignment="center"):
            had = "This result is from before your last change." if workspace.view else "Stopped."
            st.markdown(f":orange[:material/history: {had}]", width="content")
            st.button("Run", type="primary", on_click=lambda: setattr(workspace, "paused", False))
    elif view := workspace.view:
        searched = workspace.project.k is None and view.result.k == 1
        for note in [workspace.project.reason] * searched + [*view.result.notes]:
            st.markdown(f":orange[:material/warning: {markdown_text(note)}]")


def moved_sentence(view: View) -> str:
    if view.moved is None:
        return ""
    positions = np.flatnonzero(view.moved)
    if not len(positions):
        return "No node moved."
    names = [view.result.network.label(position) for position in positions[:1000]]
    listed = some_of(names) if len(positions) <= 1000 else f"{len(positions):,} nodes"
    return f"**Moved:** {markdown_text(listed)}."


def require_result(workspace: Workspace) -> View:
    """Head a page that needs a result, and end it here if there is none yet."""
    headline(workspace)
    status(workspace)
    if workspace.view is None:
        st.stop()
    return workspace.view


def _truth_score(workspace: Workspace) -> str:
    network, result = workspace.project.network, workspace.project.result
    truth = workspace.remember("truth", network, lambda: planted_membership(network))
    if truth is None or result is None:
        return ""
    score = overlapping_nmi(truth, result.membership)
    return f" · match with the planted truth **{score:.3f}** (overlapping NMI)"
