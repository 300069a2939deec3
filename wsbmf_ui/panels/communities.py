"""The communities one by one: cards, the table of nodes, the sorted matrix, known labels."""

from __future__ import annotations

from functools import partial

import numpy as np
import streamlit as st

from wsbmf_core.analysis.description.labels import compare_with_labels, with_known_labels
from wsbmf_core.analysis.trust.stability import KEPT_SHARE
from wsbmf_core.figures.matrices import matrix_key, sorted_matrix_figure
from wsbmf_core.project.additions import with_labels_file
from wsbmf_core.project.measuring import RESAMPLES, with_stability
from wsbmf_core.writing.cards import CARD_STYLE, cards_html
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.on_request import measure_on_request
from wsbmf_ui.panels.pins import pin_selection
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept

_MAX_LISTED = 2000
_MAX_UNBOXED = 8
_MAX_ROWS = 5000


def cards(workspace: Workspace, view: View) -> None:
    html = workspace.remember("cards", view.result, partial(cards_html, view.result, _MAX_LISTED))
    # Many cards scroll in a box, so that the rest of the page can still be found.
    box = st.container(height=600 if view.result.k > _MAX_UNBOXED else "content", border=False)
    box.html(f"<style>{CARD_STYLE}</style>{html}")


def node_table(workspace: Workspace, view: View) -> None:
    result = view.result
    table = workspace.remember("nodes", result, result.to_frame).copy(deep=False)
    table.insert(5, "links", result.network.degrees)
    table.insert(3, "name", np.array([*view.titles, ""], dtype=object)[result.labels])
    st.markdown("#### Every node")
    with st.container(horizontal=True, vertical_alignment="center"):
        text = kept(
            workspace,
            st.text_input,
            "Search",
            "node_search",
            "",
            placeholder="Search the names",
            label_visibility="collapsed",
            width=220,
        )
        role = kept(
            workspace,
            st.segmented_control,
            "Role",
            "role",
            "all",
            options=["all", "overlap", "outlier"],
            required=True,
            label_visibility="collapsed",
            format_func={"all": "All", "overlap": "Overlapping", "outlier": "Outliers"}.get,
        )
        titles = dict(sorted(zip(result.numbers.tolist(), view.titles, strict=True)))
        number = kept(
            workspace,
            st.selectbox,
            "In community",
            "in_community",
            -1,
            options=[-1, *titles],
            format_func=lambda n: f"{n}: {titles[n]}" if n >= 0 else "All communities",
            label_visibility="collapsed",
            width=260,
        )
        project = workspace.project
        stability, work = project.stability, partial(with_stability, project)
        measure_on_request(workspace, "stability", "Measure stability", work, stability is not None)
        if stability is not None:
            table.insert(7, "stability", stability)
    # The labels go before the strengths, of which there may be dozens.
    strengths = table.filter(regex=r"^strength_\d+$")
    table = with_known_labels(table, result.network).drop(columns=strengths.columns).join(strengths)
    wanted = table["node"].str.contains(text.strip(), case=False, regex=False)
    if number >= 0:
        wanted &= result.membership[:, result.numbers.tolist().index(number)]
    table = table[wanted & ((table["role"] == role) | (role == "all"))]
    decimals = {
        name: st.column_config.NumberColumn(format="%.2f") for name in table.select_dtypes(float)
    }
    bar = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    # A selection is of rows, so it has to end when the rows change.
    selected = st.dataframe(
        table.head(_MAX_ROWS),
        hide_index=True,
        column_config=decimals | {"stability": bar},
        on_select="rerun",
        selection_mode="multi-row",
        key=f"nodes_{hash(table.index.to_numpy().tobytes())}_{id(result.network.names)}",
    ).selection.rows
    pin_selection(workspace, table.index[selected].tolist())
    shown = f"The first {_MAX_ROWS:,} of " * (len(table) > _MAX_ROWS)
    said = f"{shown}{len(table):,} rows. Tick some to put them in a community."
    if stability is not None:
        said += (
            f" Stability is how often a node keeps its communities in {RESAMPLES} refits on a "
            f"random {KEPT_SHARE:.0%} of the links; the mean is {stability.mean():.0%}."
        )
        if project.series:
            said += " Those refits are of this period alone."
    st.caption(said)


def sorted_matrices(workspace: Workspace, view: View) -> None:
    network = view.result.network
    st.markdown("#### The links, sorted by community")
    for block in range(len(network.links)):
        rows, columns = map(markdown_text, network.part_names[block : block + 2])
        st.caption(f"Rows: {rows}. Columns: {columns}. {matrix_key(network, block)}")
        draw = partial(sorted_matrix_figure, view.result, block, view.colours)
        chart(workspace.remember(f"matrix {block}", view, draw), f"matrix-{block + 1}")


def known_labels(workspace: Workspace, view: View) -> None:
    network = workspace.project.network

    def add() -> None:
        if upload := st.session_state["labels_file"]:
            project, titles = with_labels_file(workspace.project, upload)
            workspace.edit(project)
            workspace.choices["labels"] = titles[0]

    st.markdown("#### Compare with labels that you know")
    left, right = st.columns([1, 2], gap="large")
    left.file_uploader(
        "A CSV file with a column of names and a column of labels",
        key="labels_file",
        on_change=guarded(workspace, add),
    )
    if not (titles := list(network.attributes)):
        return
    with left:
        title = kept(workspace, st.selectbox, "Labels", "labels", titles[0], options=titles)
    table, score = compare_with_labels(view.result, network.attributes[title])
    right.markdown(
        f"**NMI {score:.3f}** over the {table.to_numpy().sum():,} labelled nodes, by their main "
        "communities. 1 is a perfect match, and 0 is no relation."
    )
    right.dataframe(table)
