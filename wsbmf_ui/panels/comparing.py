"""The flow of nodes between communities: through the periods, and from one result to another."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from wsbmf_core.analysis.change.comparison import Comparison
from wsbmf_core.analysis.description.labels import numbered_titles
from wsbmf_core.errors import InputError
from wsbmf_core.figures.flow import comparison_figure, series_figure
from wsbmf_core.result import Result
from wsbmf_core.writing.export import file_stem
from wsbmf_core.writing.spreadsheets import csv_bytes
from wsbmf_core.writing.tables import subject
from wsbmf_ui.chart import chart
from wsbmf_ui.download import download_button
from wsbmf_ui.state.rereading import rereading
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept

_MAX_ROWS = 5000


def through_time(workspace: Workspace) -> None:
    periods = workspace.project.series
    if periods is None or (series := periods.fit) is None:
        return
    names = workspace.project.network.part_names
    st.markdown("#### Through time")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(markdown_text(" ".join([series.summary(), *periods.notes])))
        part = kept(
            workspace,
            st.selectbox,
            "Nodes in the diagram",
            "flow_part",
            -1,
            options=range(-1, len(names)),
            format_func=lambda p: names[p] if p >= 0 else "All parts",
            label_visibility="collapsed",
            width=200,
        )
    figure = partial(series_figure, series, part if part >= 0 else None)
    chart(workspace.remember("series figure", (series, part), figure), "periods")
    if len(series.events):
        st.dataframe(series.events[["period", "event", "nodes", "description"]], hide_index=True)


def two_results(workspace: Workspace, view: View) -> None:
    put_by, reread = workspace.project.kept, rereading(workspace)
    st.markdown("#### Two results")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Keep this result instead" if put_by else "Keep this result",
            on_click=guarded(workspace, workspace.keep_for_comparison),
            disabled=workspace.project.outdated,
            icon=":material/bookmark:",
        )
        if put_by:
            st.button("Forget", on_click=workspace.forget_comparison, type="tertiary")
        st.caption(
            markdown_text(f"Kept: {put_by.title} · {put_by.describe()}")
            if put_by
            else "Then change the method, k, the constraints or the file, and see here who moved."
        )
    # A file that has just been read is what the user came to see.
    if reread and (reread.is_fresh or not put_by) and not _prefers_kept(workspace, bool(put_by)):
        st.markdown(f"**{reread.comparison.summary()}**")
        side_by_side(workspace, reread.comparison, f"Before: {reread.title}")
    elif put_by and put_by.fitted.membership is view.result.membership:
        st.markdown("Now change something on the Explore or Data page, and come back.")
    elif put_by:
        results = put_by.fitted, view.result
        try:
            found = workspace.remember("comparison", results, lambda: Comparison(*results))
        except InputError as error:
            st.warning(markdown_text(str(error)), icon=":material/warning:")
        else:
            st.markdown(f"**{found.summary()}**")
            side_by_side(workspace, found, "Kept")


def table_with_download(table: pd.DataFrame, name: str, workspace: Workspace) -> None:
    numbers = {c: st.column_config.NumberColumn(format="%.2f") for c in table.select_dtypes(float)}
    st.dataframe(table.head(_MAX_ROWS), hide_index=True, column_config=numbers)
    download_button(
        f"Save all {len(table):,} rows" if len(table) > _MAX_ROWS else "Save the table",
        partial(csv_bytes, table),
        f"{file_stem(subject(workspace.project, one_period=True))}-{name}.csv",
        key=f"download_{name}",
    )


def _prefers_kept(workspace: Workspace, has_kept: bool) -> bool:
    return has_kept and kept(workspace, st.toggle, "Compare with the kept result", "to_kept", False)


def side_by_side(
    workspace: Workspace, found: Comparison, title: str, name: str = "comparison"
) -> None:
    """`title` is that of the other result, and `name` tells this from another on the page."""
    figure = partial(comparison_figure, found, (title, "Now"))
    chart(workspace.remember(f"{name} figure", (found, title), figure), name)
    before, after = _titles(found.before), _titles(found.after)
    with st.expander("Cross-table of the main communities, with the present ones in columns"):
        table = found.table.rename(index=before, columns=after)
        st.dataframe(table.rename_axis(index=None, columns=None))
    if len(changes := workspace.remember(f"{name} changes", found, found.to_frame)):
        spelt = _spelt(changes["before"], before), _spelt(changes["after"], after)
        table = changes.assign(before=spelt[0], after=spelt[1])
        if name == "comparison":
            table_with_download(table, "changes", workspace)
        else:
            table = table.rename(columns={"before": title, "after": "yours"})
            table_with_download(table, name, workspace)


def _titles(result: Result) -> dict[int, str]:
    return numbered_titles(result) | {-1: "No community"}


def _spelt(sets: pd.Series, titles: dict[int, str]) -> pd.Series:
    """From "0;2" to the communities' titles."""
    known = sets.dropna().unique()
    spelt = {s: " + ".join(titles[int(n or -1)] for n in s.split(";")) for s in known}
    return sets.map(spelt).fillna("Not there")
