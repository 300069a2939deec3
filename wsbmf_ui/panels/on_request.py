"""Long work on the result that waits for a button, and shows its progress and a Cancel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import progress

T = TypeVar("T")


def on_request(
    workspace: Workspace,
    name: str,
    label: str,
    work: Callable[[int, Progress], T],
) -> T | None:
    """What `work` gave, once it has run."""

    def start() -> None:
        workspace.stop(name)
        workspace.jobs[name] = Job(work)

    job, value = workspace.jobs.get(name), _finished(workspace, name)
    if job and job.running:
        progress(job, name.replace(" ", "_"))
        return None
    if value is None:
        st.button(label, on_click=start, disabled=workspace.project.outdated)
    if job and job.error:
        st.error(markdown_text(job.error))
    return value


def _finished(workspace: Workspace, name: str) -> Any:
    """The value of the job of this name, or None. A change of result does away with the job."""
    job = workspace.jobs.get(name)
    return job.value if job and not job.running else None


def measure_on_request(
    workspace: Workspace,
    name: str,
    label: str,
    work: Callable[[int, Progress], Project],
    is_known: bool,
) -> None:
    """The same for a measurement, which the workspace takes into its project as it ends."""
    if name not in workspace.jobs and is_known:
        return
    if on_request(workspace, name, label, work) and "fit" not in workspace.jobs:
        # It has ended since this run of the page began.
        st.rerun()
