"""The communities one by one: cards, the table of nodes, the sorted matrix, known labels."""

from __future__ import annotations

from functools import partial
from html import escape

import numpy as np
import streamlit as st

from wsbmf_core.analysis.labels import compare_with_labels, core_members
from wsbmf_core.analysis.stability import KEPT_SHARE, node_stability
from wsbmf_core.figures.matrices import fits_as_cells, sorted_matrix_figure
from wsbmf_core.figures.style import GREY
from wsbmf_core.network import Network
from wsbmf_core.reading.labels import read_labels
from wsbmf_ui.chart import chart
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept, progress

_CORE = 6
_MAX_ROWS = 5000
_RESAMPLES = 20


def cards(view: View) -> None:
    result, network = view.result, view.result.network
    groups = [(f"Community {c}", view.colours[c], core_members(result, c)) for c in range(result.k)]
    others = [
        (title, GREY, positions[np.argsort(-network.degrees[positions])])
        for title, role in (("In several communities", "overlap"), ("In none", "outlier"))
        if len(positions := np.flatnonzero(result.roles == role))
    ]
    for row, most in ((groups, _CORE), (others, 3 * _CORE)):
        if inner := "".join(_card(network, most, *group) for group in row):
            st.html(f'<div class="cards">{inner}</div>')


def _card(network: Network, most: int, title: str, colour: str, positions: np.ndarray) -> str:
    lines = []
    for p, part in enumerate(network.part_names):
        if len(members := positions[network.node_parts[positions] == p]):
            names = ", ".join(network.node_names[member] for member in members[:most])
            more = ", …" * (len(members) > most)
            lines.append(
                f"<p><b>{escape(part)} ({len(members):,})</b><br>{escape(names)}{more}</p>"
            )
    body = f"<h5>{title}</h5>{''.join(lines)}"
    return f'<div class="card" style="border-top-color: {colour}">{body}</div>'


def node_table(workspace: Workspace, view: View) -> None:
    result = view.result
    table = workspace.remember("nodes", result, result.to_frame).copy(deep=False)
    table.insert(5, "links", result.network.degrees)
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
        if (stability := _stability(workspace, view)) is not None:
            table.insert(6, "stability", stability)
    wanted = table["node"].str.contains(text.strip(), case=False, regex=False)
    table = table[wanted & ((table["role"] == role) | (role == "all"))]
    decimals = {
        name: st.column_config.NumberColumn(format="%.2f") for name in table.select_dtypes(float)
    }
    bar = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    st.dataframe(
        table.head(_MAX_ROWS), hide_index=True, column_config=decimals | {"stability": bar}
    )
    shown = f"The first {_MAX_ROWS:,} of " * (len(table) > _MAX_ROWS)
    said = f"{shown}{len(table):,} rows."
    if stability is not None:
        said += (
            f" Stability is how often a node keeps its communities in {_RESAMPLES} refits on a "
            f"random {KEPT_SHARE:.0%} of the links; the mean is {stability.mean():.0%}."
        )
    st.caption(said)


def _stability(workspace: Workspace, view: View) -> np.ndarray | None:
    def start() -> None:
        workspace.jobs["stability"] = Job(partial(node_stability, view.result, _RESAMPLES))

    job = workspace.jobs.get("stability")
    if job and job.running:
        progress(job, "stability")
    elif job and job.value is not None:
        return job.value
    else:
        st.button("Measure stability", on_click=start, disabled=workspace.project.outdated)
        if job and job.error:
            st.error(markdown_text(job.error))
    return None


def sorted_matrices(workspace: Workspace, view: View) -> None:
    network = view.result.network
    st.markdown("#### The links, sorted by community")
    for block in range(len(network.links)):
        rows, columns = map(markdown_text, network.part_names[block : block + 2])
        meaning = (
            "A coloured cell is a link inside a community, a grey one a link between two."
            if fits_as_cells(network, block)
            else "With too many nodes to draw, each cell counts the links of two communities."
        )
        st.caption(f"Rows: {rows}. Columns: {columns}. {meaning}")
        draw = partial(sorted_matrix_figure, view.result, block, view.colours)
        chart(workspace.remember(f"matrix {block}", view, draw), f"matrix-{block + 1}")


def known_labels(workspace: Workspace, view: View) -> None:
    network = workspace.project.network

    def add() -> None:
        if upload := st.session_state["labels_file"]:
            labels = read_labels(upload, network)
            workspace.edit(workspace.project.with_labels(labels))
            workspace.choices["labels"] = next(iter(labels))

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
