"""The details behind the communities: the table of nodes, and the sorted matrix."""

from __future__ import annotations

from functools import partial

import numpy as np
import streamlit as st

from wsbmf_core.analysis.description.labels import numbered_titles, with_known_labels
from wsbmf_core.analysis.trust.unsure import in_words
from wsbmf_core.figures.matrices import matrix_key, sorted_matrix_figure
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.pins import pin_selection
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_MAX_ROWS = 5000


def node_table(workspace: Workspace, view: View) -> None:
    result, part = view.result, workspace.studied
    table = workspace.remember("nodes", result, result.to_frame).copy(deep=False)
    table["node"] = result.network.shown_names
    table.insert(5, "links", result.network.degrees)
    table.insert(3, "name", np.array([*view.titles, ""], dtype=object)[result.labels])
    st.markdown(f"#### All {markdown_text(result.network.part_names[part])}")
    with st.container(horizontal=True, vertical_alignment="center"):
        text = kept(
            workspace,
            st.text_input,
            "Search",
            "node_search",
            "",
            placeholder="Search all parts",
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
        titles = dict(sorted(numbered_titles(result).items()))
        number = kept(
            workspace,
            st.selectbox,
            "In community",
            "in_community",
            -1,
            options=[-1, *titles],
            format_func=lambda n: titles.get(n, "All communities"),
            label_visibility="collapsed",
            width=260,
        )
    if stability := workspace.project.stability:
        table = stability.beside_nodes(table)
        words = {numbers: in_words(numbers, titles) for numbers in set(stability.otherwise)}
        table["otherwise"] = table["otherwise"].map(words)
    # The labels go before the strengths, of which there may be dozens.
    strengths = table.filter(regex=r"^strength_\d+$")
    table = with_known_labels(table, result.network).drop(columns=strengths.columns).join(strengths)
    wanted = table["node"].str.contains(text.strip(), case=False, regex=False)
    if number >= 0:
        wanted &= result.membership[:, result.numbers.tolist().index(number)]
    wanted &= (table["role"] == role) | (role == "all")
    # A name that is searched for may be of any part.
    if not text.strip():
        wanted &= result.network.node_parts == part
    table = table[wanted]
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
    st.caption(f"{shown}{len(table):,} rows. Tick some to put them in a community.")


def sorted_matrices(workspace: Workspace, view: View) -> None:
    network = view.result.network
    st.markdown("#### The links, sorted by community")
    for block in range(len(network.links)):
        rows, columns = map(markdown_text, network.part_names[block : block + 2])
        st.caption(f"Rows: {rows}. Columns: {columns}. {matrix_key(network, block)}")
        draw = partial(sorted_matrix_figure, view.result, block, view.colours)
        chart(workspace.remember(f"matrix {block}", view, draw), f"matrix-{block + 1}")
