"""The Explore page's buttons. What a button opens is drawn only while it is open."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from wsbmf_ui.panels import pins, settings
from wsbmf_ui.state.workspace import Workspace


def toolbar(workspace: Workspace) -> None:
    with st.container(
        key="toolbar", horizontal=True, vertical_alignment="center", gap="xsmall", width="content"
    ):
        settings.weights_switch(workspace)
        _folded(workspace, "From a file", 400, pins.from_files)
        _folded(workspace, "Settings", 260, settings.settings)
        st.button("Undo", on_click=workspace.undo, disabled=not workspace.past)
        st.button("Redo", on_click=workspace.redo, disabled=not workspace.future)


def _folded(
    workspace: Workspace, label: str, width: int, panel: Callable[[Workspace], None]
) -> None:
    popover = st.popover(label, key=f"open_{label}", on_change="rerun")
    if popover.open:
        with popover, st.container(width=width, gap="xsmall"):
            panel(workspace)
