"""Long work on the result that waits for a button, and shows its progress and a Cancel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from wsbmf_core.parallel import Progress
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
    *,
    again: bool = False,
) -> T | None:
    """What `work` gave, once it has run. With `again`, the button stays."""

    def start() -> None:
        workspace.stop(name)
        workspace.jobs[name] = Job(work)

    job, value = workspace.jobs.get(name), finished(workspace, name)
    if job and job.running:
        progress(job, name.replace(" ", "_"))
        return None
    if value is None or again:
        st.button(label, on_click=start, disabled=workspace.project.outdated)
    if job and job.error:
        st.error(markdown_text(job.error))
    return value


def finished(workspace: Workspace, name: str) -> Any:
    """The value of the job of this name, or None. A change of result does away with the job."""
    job = workspace.jobs.get(name)
    return job.value if job and not job.running else None
