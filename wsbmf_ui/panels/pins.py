"""Many pins or constraints at once: from a selection, a column of known labels, or a file."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.pins import pinned_names, pins_from_labels
from wsbmf_core.project.additions import with_constraints_file, with_pins_file
from wsbmf_core.project.work import Project
from wsbmf_core.wording import counted, some_of
from wsbmf_ui.stage.actions import pin_by_name
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept


def pin_selection(workspace: Workspace, positions: Sequence[int]) -> None:
    """Offer to pin the selected nodes to a community, or to a new name."""
    if not len(positions) or workspace.view is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            f"Put the {counted(len(positions), 'selected node')} in",
            workspace.view.titles,
            None,
            placeholder="Choose a community, or type a new name",
            accept_new_options=True,
            width=380,
        )
        st.button(
            "Pin",
            type="primary",
            disabled=not name,
            on_click=guarded(workspace, pin_by_name),
            args=(workspace, [int(position) for position in positions], name),
        )


def from_files(workspace: Workspace) -> None:
    def add_pins() -> None:
        if upload := st.session_state["pins_file"]:
            project, count = with_pins_file(workspace.project, upload)
            if not count:
                raise InputError(f"{upload.name} gives no node a community, so nothing is pinned.")
            _take(workspace, project)

    def add_pairs() -> None:
        if upload := st.session_state["constraints_file"]:
            _take(workspace, with_constraints_file(workspace.project, upload)[0])

    _from_labels(workspace)
    st.file_uploader(
        "**Pins:** a table with the columns node and community",
        key="pins_file",
        on_change=guarded(workspace, add_pins),
    )
    st.file_uploader(
        "**Pairs:** a table with the columns a, b, kind and, if you like, gamma",
        key="constraints_file",
        on_change=guarded(workspace, add_pairs),
    )


def _from_labels(workspace: Workspace) -> None:
    network = workspace.project.all_nodes
    attributes = network.attributes
    if not (titles := list(attributes)):
        return
    label = "**Known labels** that came with the network"
    title = kept(workspace, st.selectbox, label, "pin_labels", titles[0], options=titles)
    pins = pins_from_labels(attributes[title])
    st.button(
        f"Pin {counted(len(pins), 'node')} to {markdown_text(some_of(pinned_names(pins), 3))}",
        disabled=not pins,
        on_click=guarded(
            workspace, lambda: _take(workspace, workspace.project.annotated(network, pins=pins))
        ),
    )


def _take(workspace: Workspace, project: Project) -> None:
    """A file that says nothing new is no step for Undo."""
    old, new = workspace.project.scope.annotations, project.scope.annotations
    if (set(old.pairs), old.pins) != (set(new.pairs), new.pins):
        workspace.edit(project)
