"""What a paper needs: a test against chance, roles, missing links, a figure and the methods."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.analysis.description.labels import with_shown_names
from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.analysis.prediction.links import missing_links
from wsbmf_core.figures.analyses import roles_figure, shuffles_figure
from wsbmf_core.project.account import account_of
from wsbmf_core.project.measuring import tested
from wsbmf_core.writing import explanations
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.on_request import measure_on_request, on_request
from wsbmf_ui.panels.paper_figure import paper_figure
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_SHUFFLES = (19, 99, 499, 999)
_MISSING = 100
_MAX_ROWS = 5000
_AT_ONCE_UP_TO_CELLS = 2_000_000


def for_a_paper(workspace: Workspace, view: View) -> None:
    panels = {
        "Against chance": _against_chance,
        "Roles": _roles,
        "Missing links": _missing_links,
        "Figure": paper_figure,
        "Methods paragraph": _methods,
    }
    st.markdown("#### For a paper")
    chosen = kept(
        workspace,
        st.segmented_control,
        "Analysis",
        "analysis",
        "Against chance",
        options=list(panels),
        required=True,
        label_visibility="collapsed",
    )
    with st.container(border=True):
        panels[chosen](workspace, view)


def _against_chance(workspace: Workspace, view: View) -> None:
    st.markdown(
        "Would chance give communities like these? The links are shuffled, with every node "
        "keeping its number of them, and each shuffle is fitted as your network was."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        n = kept(
            workspace,
            st.selectbox,
            "Shuffles",
            "shuffles",
            99,
            options=_SHUFFLES,
            format_func="{} shuffles".format,
            label_visibility="collapsed",
            width=150,
        )
        project = workspace.project
        found = None if project.outdated else project.significance
        is_known = found is not None and found.n_shuffles == n
        work = partial(tested, project, n)
        measure_on_request(workspace, "significance", "Test against shuffles", work, is_known)
    if found is None:
        return
    st.markdown(f"**{explanations.conclusion(found)}**")
    comparisons = explanations.comparisons(found)
    columns = st.columns(len(comparisons), gap="medium")
    for n, (sentence, comparison) in enumerate(comparisons.items()):
        with columns[n]:
            chart(shuffles_figure(comparison), f"shuffles-{n + 1}")
            st.markdown(markdown_text(sentence))
    st.caption(markdown_text(explanations.null_model_note(found, account_of(project))))


def _roles(workspace: Workspace, view: View) -> None:
    result = view.result
    roles = workspace.remember("roles", result, partial(node_roles, result))
    st.markdown(explanations.roles_note(roles))
    left, right = st.columns([4, 3], gap="large")
    with left:
        draw = partial(roles_figure, result, width=650)
        chart(workspace.remember("roles figure", result, draw), "roles")
    ranked = roles.assign(plain=roles["role"].isin(["peripheral", "outlier"]))
    ranked = ranked.sort_values(["plain", "z"], ascending=[True, False]).head(_MAX_ROWS)
    decimals = dict.fromkeys("cz", st.column_config.NumberColumn(format="%.2f"))
    shown = ranked[["node", "c", "z", "role", "community", "part"]]
    shown = with_shown_names(shown, result.network, "node")
    right.dataframe(shown, hide_index=True, column_config=decimals, height=460)


def _missing_links(workspace: Workspace, view: View) -> None:
    result, network = view.result, view.result.network
    find = partial(missing_links, result, _MISSING)
    if sum(block.shape[0] * block.shape[1] for block in network.links) <= _AT_ONCE_UP_TO_CELLS:
        table = workspace.remember("missing links", result, find)
    else:
        label = "Find the likeliest missing links"
        table = on_request(workspace, "missing links", label, lambda _, progress: find(progress))
    if table is None:
        return
    st.markdown(explanations.missing_links_note(table))
    if len(table):
        titles = (
            dict(zip("ab", network.part_names, strict=False)) if len(network.links) == 1 else {}
        )
        config = titles | {"score": st.column_config.NumberColumn(format="%.2f")}
        shown = with_shown_names(table, network, "a", "b").iloc[:, : 4 if titles else 6]
        st.dataframe(shown, hide_index=True, column_config=config)


def _methods(workspace: Workspace, view: View) -> None:
    if workspace.project.outdated:
        st.markdown("The paragraph is written once the result is up to date.")
        return
    found = workspace.project.significance
    st.code(methods_paragraph(workspace.project), language=None, wrap_lines=True)
    more = " Run “Against chance”, and its p-value is added." * (found is None)
    st.caption(f"Copy it with the button at its top right, and cut what you did not use.{more}")
