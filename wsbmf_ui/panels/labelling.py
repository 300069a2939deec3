"""Known labels: add those of a table, see how they matched, and remove them again."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.project.additions import with_label_table, without_label
from wsbmf_core.project.work import Project
from wsbmf_core.reading.label_tables import LabelTable, label_table
from wsbmf_core.reading.labels import Matched
from wsbmf_core.reading.source import unpacked_file
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound, guarded

_ANY_PART = "Each name's own side"


def add_labels(workspace: Workspace) -> None:
    """Draw an uploader for labels, what the upload would give, and a way to remove each label.

    Adding and removing are edits of `workspace`, which Undo takes back. After adding,
    ``workspace.choices["labels"]`` is the first new title.
    """
    # A new key empties the uploader once its file has been used.
    generation = workspace.choices.get("labels_generation", 0)
    upload = st.file_uploader(
        "**Labels that you know:** a table with a column of names and columns of labels",
        key=f"labels_file_{generation}",
        help="CSV, Excel, OpenDocument, Parquet, R, Stata, SPSS or JSON records.",
    )
    if upload:
        try:
            table = workspace.remember(
                "label upload",
                upload.file_id,
                lambda: label_table(unpacked_file(upload.name, upload.getvalue())),
            )
            _, part = offer_labels(workspace, workspace.project, table, f"side_{upload.file_id}")
        except InputError as error:
            st.error(markdown_text(str(error)), icon=":material/error:")
        else:
            add = guarded(workspace, partial(_add, workspace, table, part))
            st.button("Add these labels", type="primary", on_click=add)
    _removal(workspace)


def offer_labels(
    workspace: Workspace, project: Project, table: LabelTable, key: str
) -> tuple[Project, str | None]:
    """Say how `table` matches, under a choice of side.

    Returns the project with its labels, and the part that was chosen, if one was.
    Raises InputError if the table names no node of that part.
    """

    def matched_to(part: str | None) -> tuple[Project, Matched, list[str]]:
        find = partial(with_label_table, project, table, part)
        return workspace.remember(f"labels of {table.name}, {part}", (project, table), find)

    guess, names = matched_to(None)[1], project.as_read.part_names
    is_spread = sum(map(bool, guess.counts)) > 1
    likeliest = _ANY_PART if is_spread else names[guess.part]
    sides = [*names, _ANY_PART] if is_spread else [*names]
    side = workspace.choices.get(key)
    side = side if side in sides else likeliest
    bound(
        st.radio,
        f"The names in {markdown_text(table.name)} are those of",
        key,
        side,
        lambda new: workspace.choices.update({key: new}),
        options=sides,
        format_func=markdown_text,
        horizontal=True,
    )
    part = None if side == likeliest else side
    labelled, _, (given, *problems) = matched_to(part)
    st.markdown(f":material/info: {markdown_text(given)}")
    for problem in problems:
        st.warning(markdown_text(problem), icon=":material/warning:")
    return labelled, part


def _add(workspace: Workspace, table: LabelTable, part: str | None) -> None:
    project, matched, sentences = with_label_table(workspace.project, table, part)
    workspace.edit(project)
    workspace.notice = f"{sentences[0]} {workspace.notice}".strip()
    workspace.choices["labels"] = next(iter(matched.labels))
    workspace.choices["labels_generation"] = workspace.choices.get("labels_generation", 0) + 1


def _removal(workspace: Workspace) -> None:
    def remove(title: str) -> None:
        workspace.edit(without_label(workspace.project, title))

    titles = [title for title in workspace.project.as_read.attributes if title != KIND_OF_LINK]
    with st.container(horizontal=True, gap="small"):
        for index, title in enumerate(titles):
            st.button(
                f"Remove “{markdown_text(title)}”",
                key=f"remove_label_{index}",
                on_click=guarded(workspace, remove),
                args=(title,),
                type="tertiary",
                icon=":material/close:",
            )
