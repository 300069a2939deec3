"""What the Data page makes of its input: a network, a project, labels, constraints or pins."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wsbmf_core.errors import InputError
from wsbmf_core.project.additions import Addition, recognise, with_additions
from wsbmf_core.project.carry import Carried, carry_over, entered_in
from wsbmf_core.project.storage.file import is_project, read_project
from wsbmf_core.project.work import Project
from wsbmf_core.reading.label_tables import LabelTable, label_table
from wsbmf_core.reading.source import File, unpacked_file
from wsbmf_ui.importing import preview
from wsbmf_ui.importing.label_files import likely_labels
from wsbmf_ui.panels.labelling import offer_labels
from wsbmf_ui.panels.shaping import merge_offer
from wsbmf_ui.shell import explore, notify
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text


def use_input(workspace: Workspace) -> None:
    """Show what the input holds, under the button that takes it into the work."""
    action = st.container(horizontal=True, vertical_alignment="center")
    warnings, remarks = st.container(gap="xsmall"), st.container(gap="xsmall")
    draft = workspace.draft
    projects = {i: File(*file) for i, file in enumerate(draft.files) if is_project(*file)}
    try:
        with remarks:
            additions = _additions(workspace)
            taken = frozenset({*additions, *projects})
            labels = _label_tables(workspace, taken, has_project=bool(projects))
        draft.aside = taken | {*labels}
        extras = _Extras(workspace, [*additions.values()], [*labels.values()], remarks)
        if projects:
            _offer_project(workspace, next(iter(projects.values())), extras, action)
        elif len(draft.aside) < len(draft.inputs):
            _offer_network(workspace, extras, action, warnings)
        elif draft.aside:
            project = extras.added_to(workspace.project)
            if action.button("Add to my work", type="primary"):
                workspace.draft.clear()
                explore(workspace, project, continues=True)
            action.caption(f"They go into {markdown_text(project.title)}; Undo takes them out.")
    except InputError as error:
        remarks.error(markdown_text(str(error)), icon=":material/error:")


@dataclass(frozen=True)
class _Extras:
    """The uploads that are added to a network, and the place where the page tells of them."""

    workspace: Workspace
    additions: list[Addition]
    labels: list[LabelTable]
    remarks: DeltaGenerator

    def added_to(self, project: Project) -> Project:
        with self.remarks:
            for index, table in enumerate(self.labels):
                key = f"side_{index}_{table.name}"
                project, _ = offer_labels(self.workspace, project, table, key)
            try:
                project, held = with_additions(project, self.additions)
            except InputError as error:
                raise InputError(f"{error} (It was checked against {project.title}.)") from None
            for sentence in held:
                st.markdown(f":material/info: {markdown_text(sentence)}")
        return project


def _label_tables(
    workspace: Workspace, taken: frozenset[int], has_project: bool
) -> dict[int, LabelTable]:
    """The tables of labels, by their place in the input. Beside a project, every table is one."""
    draft, known = workspace.draft, workspace.project.as_read
    inputs = draft.inputs
    places = [place for place in range(len(inputs)) if place not in taken]
    if not has_project:
        with st.spinner("Reading…"):
            key = inputs, taken, draft.choices, known.names
            find = partial(likely_labels, draft, taken, known)
            places = workspace.remember("label files", key, find)
        places = [place for place in places if not _is_read_as_links(inputs[place][0], place)]

    def load() -> dict[int, LabelTable]:
        return {place: label_table(unpacked_file(*inputs[place])) for place in places}

    return workspace.remember("label tables", (inputs, places), load)


def _is_read_as_links(name: str, place: int) -> bool:
    return st.toggle(
        f"Read {markdown_text(name)} as links, and not as labels", key=f"links_{place}_{name}"
    )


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


def _offer_project(
    workspace: Workspace, saved: File, extras: _Extras, action: DeltaGenerator
) -> None:
    project = workspace.remember("saved", saved, partial(read_project, saved))
    st.markdown(f"**{markdown_text(project.title)}** · {markdown_text(project.describe())}")
    project = extras.added_to(project)
    if action.button("Open this project", type="primary"):
        explore(workspace, project)
    action.caption(_replaces(workspace))


def _offer_network(
    workspace: Workspace, extras: _Extras, action: DeltaGenerator, warnings: DeltaGenerator
) -> None:
    draft = workspace.draft
    if not (network := preview(draft, warnings)):
        return
    if periods := draft.periods():
        new = Project.of_periods(
            periods, draft.name, weighted=any(n.has_weights for n in periods.values())
        )
    else:
        new = Project.new(network, draft.name, weighted=network.has_weights)
    reading = draft.result(), network.part_names
    with extras.remarks:
        carried = _carried(workspace, new, reading)
    project = extras.added_to(carried.project)
    with extras.remarks:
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
    tables = (attempt.reading.table for attempt in workspace.draft.attempts())
    columns = {title for table in tables for title in table.titles.values()}
    carried = workspace.remember("carried", (old, reading), partial(carry_over, old, new, columns))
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
