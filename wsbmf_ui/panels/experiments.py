"""Start an experiment of the Benchmarks page, and show it while it runs and once it has ended."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

import pandas as pd
import streamlit as st

from wsbmf_core.parallel import Progress
from wsbmf_core.writing.spreadsheets import csv_bytes
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text


class Experiment(Protocol):
    """Calling it does the work, which adds a row for each fit."""

    title: str
    rows: list[dict[str, Any]]

    @property
    def n_runs(self) -> int: ...

    def __call__(self, n_jobs: int, progress: Progress, /) -> None: ...


def start(workspace: Workspace, name: str, run: Experiment) -> None:
    workspace.stop(name)
    workspace.choices[name] = run
    workspace.jobs[name] = Job(run)


def watch(workspace: Workspace, name: str, show: Callable[[Job, Any], None], about: str) -> None:
    """`show` the experiment every second while it runs. Until it has been started, say `about`."""
    if (job := workspace.jobs.get(name)) is None:
        st.info(about)
        return
    live = job.running

    def so_far() -> None:
        if live and not job.running:
            st.rerun()
        show(job, workspace.choices[name])

    st.fragment(so_far, run_every=1.0 if live else None)()


def state_line(job: Job, run: Experiment, file_name: str) -> pd.DataFrame:
    """Name the experiment and say how far it is. Returns its rows so far."""
    running, table = job.running, pd.DataFrame(run.rows[:])
    st.markdown(f"**{markdown_text(run.title)}**")
    with st.container(horizontal=True, vertical_alignment="center"):
        if running:
            st.progress(job.share, f"{job.text}…")
            st.button("Cancel", on_click=job.cancel)
        else:
            ended = "Cancelled" if job.cancelled else "Finished"
            said = f"{ended}: {len(table)} of {run.n_runs} fits."
            st.markdown(markdown_text(job.error) or said, width="stretch")
            st.download_button("Download CSV", csv_bytes(table), file_name, disabled=table.empty)
    return table
