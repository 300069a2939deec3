"""The density curve of a refined search, which fills in after the drawing."""

from __future__ import annotations

import time

import pandas as pd
import streamlit as st

from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_ui.state.jobs import LONG_AFTER, Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace

_POLL_SECONDS = 0.5
# The curve rests this long after each run of the page, which leaves the processor to the drawing.
_REST_SECONDS = 0.4


class _Curve(Job[pd.DataFrame]):
    """Takes one core, and stands still while a click is being answered."""

    def __init__(self, workspace: Workspace, project: Project) -> None:
        self.search = project.choice or project.selection
        self._jobs, self._waited_for = workspace.jobs, workspace.jobs.get("fit")
        self.rest()

        def work(_: int, progress: Progress) -> pd.DataFrame:
            def report(share: float, text: str) -> None:
                self._stand_by()
                progress(share, text)

            return project.full_selection(1, report)

        super().__init__(work)

    def rest(self) -> None:
        self._until = time.monotonic() + _REST_SECONDS

    def _stand_by(self) -> None:
        # Only once for each fit: a long one takes turns with this job, and would wait for it.
        if (fit := self._jobs.get("fit")) and fit is not self._waited_for:
            self._waited_for = fit
            fit.wait(LONG_AFTER)
        while (left := self._until - time.monotonic()) > 0:
            time.sleep(left)


def selection_so_far(workspace: Workspace, view: View) -> tuple[pd.DataFrame, Job | None]:
    """The table over k, and the job that is still adding the density to it."""
    project, job = workspace.project, workspace.jobs.get("curve")
    if view.early or (project.outdated and project.wanted_k is None):
        workspace.stop("curve")
        return (view.result if view.early else project).selection, None
    project = _searched(workspace)
    if "density" in project.selection or project.selection.empty:
        workspace.stop("curve")
        return project.selection, None
    if not isinstance(job, _Curve) or job.search is not (project.choice or project.selection):
        workspace.stop("curve")
        job = workspace.jobs["curve"] = _Curve(workspace, project)
        job.wait(0.01)  # enough for a curve that the project knows already
    job.rest()
    if job.running:
        return project.selection, job
    return project.selection if job.value is None else job.value, None


def _searched(workspace: Workspace) -> Project:
    """Periods keep no search once k is set, so their curves come from before that."""
    project = workspace.project
    if (series := project.series) and project.k:
        for old in reversed(workspace.past):
            alike = (old.method, old.weighted) == (project.method, project.weighted)
            if not (alike and old.series and old.series.pooled is series.pooled):
                break
            if not old.k and not old.outdated:
                return old.at_period(series.period)
    return project


@st.fragment(run_every=_POLL_SECONDS)
def rerun_after(job: Job) -> None:
    if not job.running:
        st.rerun()
