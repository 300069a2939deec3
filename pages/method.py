"""The Method page: watch the method work on the current network, step by step."""

import streamlit as st

from wsbmf_core.figures.matrices import window_of
from wsbmf_ui.panels.headline import require_result
from wsbmf_ui.panels.method_steps import STEPS, replay
from wsbmf_ui.shell import open_page
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept, progress

workspace = open_page("Method")
result = require_result(workspace).result
if workspace.project.outdated:
    st.stop()

if "walkthrough" not in workspace.jobs:
    window = window_of(result.network, result.pairs, result.pins)
    workspace.jobs["walkthrough"] = Job(lambda _, report: replay(result, window, report))
    workspace.jobs["walkthrough"].wait(1.0)
job = workspace.jobs["walkthrough"]

if job.running:
    progress(job, "walkthrough")
elif job.value is None:
    st.warning(markdown_text(job.error or "The replay was cancelled."))
    st.button("Replay the method", on_click=workspace.stop, args=("walkthrough",))
else:
    step = kept(
        workspace,
        st.segmented_control,
        "Step",
        "step",
        next(iter(STEPS)),
        options=list(STEPS),
        required=True,
        label_visibility="collapsed",
        width="stretch",
    )
    STEPS[step](workspace, job.value)
    if (shown := len(job.value.positions)) < result.network.n_nodes:
        st.caption(
            f"These pictures show {shown} of the {result.network.n_nodes:,} nodes: "
            "those constrained last, and those with the most links."
        )
