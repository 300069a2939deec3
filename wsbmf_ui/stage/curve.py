"""What a refined search leaves for after the drawing: the density curve, and a finer level."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import pandas as pd
import streamlit as st

from wsbmf_core.parallel import Progress
from wsbmf_core.project import measuring
from wsbmf_core.project.work import Project
from wsbmf_ui.state.jobs import LONG_AFTER, Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace

T = TypeVar("T")

_POLL_SECONDS = 0.5
# Such work rests this long after each run of the page, which leaves the processor to the drawing.
_REST_SECONDS = 0.4


class Afterwards(Job[T]):
    """Work on the outcome of a `search`. It takes one core, and waits while a click is answered."""

    def __init__(self, workspace: Workspace, search: object, task: Callable[[Progress], T]) -> None:
        self.search = search
        self._jobs, self._waited_for = workspace.jobs, workspace.jobs.get("fit")
        self.rest()

        def work(_: int, progress: Progress) -> T:
            def report(share: float, text: str) -> None:
                self._stand_by()
                progress(share, text)

            return task(report)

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
    project = workspace.project
    if view.early or (project.outdated and project.expected_k is None):
        workspace.stop("curve")
        return view.result.selection if view.early else measuring.selection(project), None
    project = _searched(workspace)
    known = measuring.selection(project)
    if "density" in known or known.empty:
        workspace.stop("curve")
        return known, None
    search = project.search or known
    job = running_afterwards(
        workspace, "curve", search, lambda report: measuring.full_selection(project, 1, report)
    )
    if job.running:
        return known, job
    return known if job.value is None else job.value, None


def levels_so_far(
    workspace: Workspace, view: View, wait: bool
) -> tuple[tuple[int, ...], Job | None]:
    """The levels, and the job that is still looking for a finer one. With `wait`, none starts."""
    project, search = workspace.project, workspace.project.search
    searched = search and not search.was_stopped and project.method == "refined"
    if view.early or wait or not searched or (project.outdated and project.expected_k is None):
        workspace.stop("levels")
        return () if view.early else measuring.levels(project), None
    job = running_afterwards(workspace, "levels", search, partial(measuring.full_levels, project))
    if job.running:
        return measuring.levels(project), job
    return job.value or measuring.levels(project), None


def running_afterwards(
    workspace: Workspace, name: str, search: object, task: Callable[[Progress], T]
) -> Job[T]:
    """The job of this name for this search, which is started if there is none."""
    job = workspace.jobs.get(name)
    if not isinstance(job, Afterwards) or job.search is not search:
        workspace.stop(name)
        job = workspace.jobs[name] = Afterwards(workspace, search, task)
        job.wait(0.01)  # enough for what the project knows already
    job.rest()
    return job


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
