"""How sure the communities are: their stability, and the table and figure by k."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.analysis.description.labels import numbered_titles
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.analysis.trust.unsure import community_stability, unsure_nodes
from wsbmf_core.figures.curves import selection_figure
from wsbmf_core.project.account import account_of
from wsbmf_core.project.measuring import table_by_k, with_stability
from wsbmf_core.result import Result
from wsbmf_core.writing.explanations import stability_note, titled_selection
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.on_request import measure_on_request
from wsbmf_ui.stage.curve import rerun_after, selection_so_far
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text

_MOST_UNSURE, _HEIGHT = 500, 340
_BAR = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")


def how_sure(workspace: Workspace, view: View) -> None:
    project, found = workspace.project, workspace.project.stability
    st.markdown("#### How sure is that")
    work = partial(with_stability, project)
    measure_on_request(workspace, "stability", "Measure stability", work, found is not None)
    if found:
        st.markdown(stability_note(project))
        _stability_tables(view.result, workspace.studied, found)
    else:
        st.caption("It refits with some links left out, and counts who stays.")
    _by_k(workspace, view)


def _stability_tables(result: Result, part: int, found: Stability) -> None:
    name = markdown_text(result.network.part_names[part])
    left, right = st.columns([2, 3], gap="large")
    table = community_stability(result, part, found).dropna().round(2)
    table = table.rename(index=numbered_titles(result)).reset_index()
    left.caption(f"The {name} of each community")
    config = {"stability": _BAR, "community": st.column_config.TextColumn(width="medium")}
    left.dataframe(table, hide_index=True, column_config=config, height=_height(len(table)))
    unsure = unsure_nodes(result, part, found, _MOST_UNSURE)
    if unsure.empty:
        right.caption(f"None of the {name} is unsure.")
        return
    right.caption(f"The unsure {name}, the best linked first")
    config = {"stability": st.column_config.NumberColumn(format="percent")}
    titles = ["is in", "otherwise mostly in"]
    config |= dict.fromkeys(titles, st.column_config.TextColumn(width=180))
    right.dataframe(unsure, hide_index=True, column_config=config, height=_height(len(unsure)))


def _by_k(workspace: Workspace, view: View) -> None:
    project = workspace.project
    selection, curve = selection_so_far(workspace, view)
    if len(selection) < 2 or project.series:
        return
    table = table_by_k(project, selection)
    st.markdown(f"**Would another k do?** {markdown_text(account_of(project).why_k)}")
    left, right = st.columns([2, 1], gap="large")
    with left:
        chart(selection_figure(table, view.result.k), "by-k")
    config = {"stability": st.column_config.NumberColumn(format="percent")}
    shown = titled_selection(table).round({"score": 1, "evidence": 1, "stability": 2})
    right.dataframe(
        shown.round(4), column_config=config, height=_height(len(table)), placeholder=""
    )
    work = partial(with_stability, project, by_k=True)
    label = "Add the stability of each k"
    measure_on_request(workspace, "stability by k", label, work, "stability" in table)
    if curve:
        st.caption("The density is on its way.")
        rerun_after(curve)


def _height(n_rows: int) -> int:
    return min(38 + 35 * n_rows, _HEIGHT)
