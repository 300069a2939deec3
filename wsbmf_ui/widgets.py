"""Widgets whose values live in the workspace, since a page switch resets Streamlit's own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace

_POLL_SECONDS = 0.25


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    on_change: Callable[[Any], object],
    **options: Any,
) -> Any:
    """A widget that shows `value` and reports each change to `on_change`."""
    st.session_state[key] = value
    return widget(label, key=key, on_change=lambda: on_change(st.session_state[key]), **options)


def kept(
    workspace: Workspace,
    widget: Callable[..., Any],
    label: str,
    key: str,
    first: Any,
    **options: Any,
) -> Any:
    """A widget that starts at `first`, and goes back there if its value is no longer offered."""
    value = workspace.choices.get(key, first)
    if "options" in options and value not in options["options"]:
        value = first
    return bound(
        widget, label, key, value, lambda new: workspace.choices.update({key: new}), **options
    )


def guarded(workspace: Workspace, action: Callable[..., object]) -> Callable[..., None]:
    """`action` as a callback: bad input becomes a message, and the work stays as it was."""

    def run(*arguments: object) -> None:
        try:
            action(*arguments)
        except InputError as error:
            workspace.error = str(error)

    return run


@st.fragment(run_every=_POLL_SECONDS)
def progress(job: Job, key: str, shown: object = None) -> None:
    """A bar and a Cancel button. The page is redrawn when `job` ends, or improves on `shown`."""
    if not job.running or (job.early and job.early is not shown):
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(min(job.share, 1.0), f"{'Still working: ' * bool(job.early)}{job.text}…")
        st.button(
            "Cancel",
            key=f"cancel_{key}",
            on_click=job.cancel,
            help="Stop here, and keep the result that you see" if job.early else None,
        )
