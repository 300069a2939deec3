"""What the Data page makes of its input: a network, a project, constraints or pins."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wsbmf_core.errors import InputError
from wsbmf_core.project.additions import Addition, recognise, with_additions
from wsbmf_core.project.carry import Carried, carry_over, entered_in
from wsbmf_core.project.storage.file import is_project, read_project
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File, unpacked_file
from wsbmf_ui.importing import Draft, preview
from wsbmf_ui.panels.shaping import merge_offer
from wsbmf_ui.shell import explore, notify
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text


def use_input(workspace: Workspace) -> None:
    """Show what the input holds, under the button that takes it into the work."""
    action = st.container(horizontal=True, vertical_alignment="center")
    remarks, draft = st.container(gap="xsmall"), workspace.draft
    with remarks:
        additions = _additions(workspace)
    if additions:
        others = tuple(file for i, file in enumerate(draft.inputs) if i not in additions)
        draft = workspace.remember("other files", others, lambda: Draft(files=others))
    try:
        if saved := next((File(*file) for file in draft.files if is_project(*file)), None):
            _offer_project(workspace, saved, [*additions.values()], action, remarks)
        elif draft.inputs:
            _offer_network(workspace, draft, [*additions.values()], action, remarks)
        elif additions:
            project = _added(workspace.project, [*additions.values()], remarks)
            if action.button("Add to my work", type="primary"):
                workspace.draft.clear()
                explore(workspace, project, continues=True)
            action.caption(f"They go into {markdown_text(project.title)}; Undo takes them out.")
    except InputError as error:
        remarks.error(markdown_text(str(error)), icon=":material/error:")


def _additions(workspace: Workspace) -> dict[int, Addition]:
    """The files of constraints and of pins, by their place in the input."""
    inputs = workspace.draft.inputs
    found = workspace.remember("additions", inputs, partial(_recognised, inputs))
    if not found:
        return {}
    alone = len(inputs) == 1
    doubtful = alone and found[0].may_be_a_network(workspace.project.all_nodes)
    names = markdown_text(", ".join(addition.file.name for addition in found.values()))
    kinds = " or ".join(dict.fromkeys(addition.kind for addition in found.values()))
    what = "a network" if alone else "links or labels"
    as_network = st.toggle(f"Read {names} as {what}, and not as {kinds}", doubtful)
    return {} if as_network else found


def _recognised(inputs: tuple[tuple[str, bytes], ...]) -> dict[int, Addition]:
    found = {}
    for index, upload in enumerate(inputs):
        # The form for networks says what is wrong with a file that cannot be unpacked.
        with suppress(InputError):
            if not is_project(*upload) and (addition := recognise(unpacked_file(*upload))):
                found[index] = addition
    return found


def _added(project: Project, additions: list[Addition], remarks: DeltaGenerator) -> Project:
    try:
        project, held = with_additions(project, additions)
    except InputError as error:
        raise InputError(f"{error} (It was checked against {project.title}.)") from None
    for sentence in held:
        remarks.markdown(f":material/info: {markdown_text(sentence)}")
    return project


def _offer_project(
    workspace: Workspace,
    saved: File,
    additions: list[Addition],
    action: DeltaGenerator,
    remarks: DeltaGenerator,
) -> None:
    project = workspace.remember("saved", saved, partial(read_project, saved))
    st.markdown(f"**{markdown_text(project.title)}** · {markdown_text(project.describe())}")
    project = _added(project, additions, remarks)
    if action.button("Open this project", type="primary"):
        explore(workspace, project)
    action.caption(_replaces(workspace))


def _offer_network(
    workspace: Workspace,
    draft: Draft,
    additions: list[Addition],
    action: DeltaGenerator,
    remarks: DeltaGenerator,
) -> None:
    if not (network := preview(draft)):
        return
    if periods := draft.periods():
        new = Project.of_periods(
            periods, draft.name, weighted=any(n.has_weights for n in periods.values())
        )
    else:
        new = Project.new(network, draft.name, weighted=network.has_weights)
    reading = draft.result(), network.part_names
    with remarks:
        carried = _carried(workspace, new, reading)
    project = _added(carried.project, additions, remarks)
    with remarks:
        finished = merge_offer(workspace, project, reading)
    if action.button("Use this network", type="primary"):
        notify(" ".join(carried.dropped))
        explore(workspace, finished(), continues=project.result is not None)
    action.caption(_replaces(workspace))


def _carried(workspace: Workspace, new: Project, reading: object) -> Carried:
    """Offer to keep what the user knows. For a file of the same name, that is the default."""
    old = workspace.project
    again, knowledge = old.name == new.name, entered_in(old.scopes.values())
    if not again and not knowledge:
        return Carried(new)
    carried = workspace.remember("carried", (old, reading), partial(carry_over, old, new))
    if not again and not entered_in(carried.project.scopes.values()):
        return Carried(new)
    what = f"{knowledge} and the settings" if knowledge else "the settings"
    if not st.checkbox(f"Keep {what} of {markdown_text(old.name)}", again):
        return Carried(new)
    for sentence in carried.dropped:
        st.warning(markdown_text(sentence), icon=":material/warning:")
    return carried


def _replaces(workspace: Workspace) -> str:
    return f"It replaces {markdown_text(workspace.project.name)}; Undo brings that back."
