"""Buttons that download the work as it is at the click, which another tab may have changed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.project.annotations import pairs_on, pins_on
from wsbmf_core.project.set_aside import inner_work
from wsbmf_core.project.work import Project
from wsbmf_core.writing.constraints import constraints_bytes, pins_bytes
from wsbmf_core.writing.export import check_workbook, export_bytes, file_stem
from wsbmf_core.writing.tables import subject
from wsbmf_ui.download import download_button
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text

_POLL_SECONDS = 1.0


@st.fragment(run_every=_POLL_SECONDS)
def follow_edits(workspace: Workspace, shown: Project) -> None:
    """Draw the page again when the work changes, so that it says what its files will hold."""
    if workspace.project is not shown:
        st.rerun()


def project_file(workspace: Workspace) -> None:
    name = f"{file_stem(workspace.project.name)}.wsbmf"
    _button(workspace, "Project file", name, partial(export_bytes, suffix=".wsbmf"))


def export(workspace: Workspace, label: str, suffix: str, part: int | None = None) -> None:
    """A file of the result, in one of the formats of ``write_result``."""
    project, problem = workspace.project, ""
    if suffix == ".xlsx":
        problem = workspace.remember(
            "workbook", (project, part), partial(_too_large, project, part)
        )

    def make(latest: Project) -> bytes:
        if latest.outdated:
            latest = latest.refit(split_anyway=True)
        return export_bytes(latest, suffix, part)

    stem = file_stem(subject(project, one_period=suffix in (".graphml", ".gexf")))
    _button(
        workspace, label, f"{stem}-communities{suffix}", make, not (project.outdated or problem)
    )
    if problem:
        st.caption(problem)


def constraints_and_pins(workspace: Workspace) -> None:
    """By the names as they were read, so those of nodes that are left out or merged are in too."""
    project = workspace.project
    stem = file_stem(subject(project))

    def constraints(latest: Project) -> bytes:
        return constraints_bytes(latest.as_read, pairs_on(latest.as_read, latest.all_pairs))

    def pins(latest: Project) -> bytes:
        return pins_bytes(latest.as_read, pins_on(latest.as_read, latest.scope.annotations.pins))

    with st.container(horizontal=True):
        name = f"{stem}-constraints.csv"
        _button(workspace, "Constraints CSV", name, constraints, bool(project.all_pairs))
        _button(
            workspace, "Pins CSV", f"{stem}-pins.csv", pins, bool(project.scope.annotations.pins)
        )
    said = []
    if project.scope.all_steps:
        said.append("They go by the names as read, and include nodes that are left out.")
    if inner := inner_work(project):
        said.append(f"What you did inside communities ({inner}) is only in the project file.")
    if said:
        st.caption(markdown_text(" ".join(said)))


def _too_large(project: Project, part: int | None) -> str:
    try:
        check_workbook(project, part)
    except InputError as error:
        return str(error)
    return ""


def _button(
    workspace: Workspace,
    label: str,
    name: str,
    make: Callable[[Project], bytes],
    ready: bool = True,
) -> None:
    download_button(label, lambda: make(workspace.to_take_away()), name, disabled=not ready)
