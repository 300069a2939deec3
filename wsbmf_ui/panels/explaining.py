"""The communities explained: what they are, what sets each apart, and how they relate."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.analysis.description.labels import numbered_titles
from wsbmf_core.analysis.description.relations import bridge_frame, tie_bridges
from wsbmf_core.figures.markers import markers_figure, markers_key
from wsbmf_core.figures.overview import overview_figure, overview_key
from wsbmf_core.writing import explanations
from wsbmf_core.writing.cards import CARD_STYLE, cards_html, in_none
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.known_labels import known_labels
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound

_MAX_UNBOXED = 12
_BRIDGES, _MAX_ROWS = 50, 2000
_PERCENT = st.column_config.NumberColumn(format="percent")


def groups(workspace: Workspace, view: View) -> None:
    result, part, names = view.result, workspace.studied, view.result.network.part_names
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("#### The groups of", width="content")
        bound(
            st.selectbox,
            "The part that you are studying",
            "studied",
            names[part],
            lambda name: workspace.choices.update(studied=name),
            options=names,
            label_visibility="collapsed",
            width=220,
        )
    stability = workspace.project.stability
    cards = partial(cards_html, result, part, stability)
    html = workspace.remember("cards", (result, part, stability), cards)
    # Many cards scroll in a box, so that the rest of the page can still be found.
    box = st.container(height=700 if result.k > _MAX_UNBOXED else "content", border=False)
    box.html(f"<style>{CARD_STYLE}</style>{html}")
    table = workspace.remember(
        "outliers", (result, part), partial(explanations.titled_outliers, result, part)
    )
    if said := in_none(table, names[part]):
        with st.expander(markdown_text(said)):
            shares = {
                f"into {n}": st.column_config.NumberColumn(
                    format="percent", help=markdown_text(title)
                )
                for n, title in numbered_titles(result).items()
            }
            st.dataframe(table.head(_MAX_ROWS).round(2), hide_index=True, column_config=shares)


def what_sets_them_apart(workspace: Workspace, view: View) -> None:
    result, part = view.result, workspace.studied
    st.markdown("#### What sets each apart")
    figure = workspace.remember("markers", (result, part), partial(markers_figure, result, part))
    if len(figure.data[0].x):
        st.caption(markdown_text(markers_key(result, part)))
        chart(figure, "markers")
    else:
        st.markdown("No node sets a community apart from the rest.")
    known_labels(workspace, view)


def how_they_relate(workspace: Workspace, view: View) -> None:
    result, part = view.result, workspace.studied
    if result.k == 1:
        return
    st.markdown("#### How they relate")
    between_key = f"between_{result.numbers.tolist()}"

    def choose(numbers: list[int]) -> None:
        st.session_state[between_key] = numbers

    height = 400 if result.k <= _MAX_UNBOXED else 600
    draw = partial(overview_figure, result, part, width=1100, height=height)
    figure = workspace.remember("overview", (result, part), draw)
    lines = "Click a line for its bridges." if len(figure.data) > 1 else "Here there is none."
    st.caption(f"{markdown_text(overview_key(result, part))} {lines}")
    chart(figure, "overview", choose)

    st.markdown("#### Who bridges them")
    titles = numbered_titles(result)
    between = st.multiselect(
        "Only between these two",
        titles,
        format_func=titles.__getitem__,
        max_selections=2,
        key=between_key,
        placeholder="Any communities",
        width=600,
    )
    pair = between if len(between) == 2 else None
    find = partial(bridge_frame, result, _BRIDGES, part)
    if pair:
        find = partial(tie_bridges, result, _BRIDGES, part, pair)
    table = workspace.remember("bridges", (result, part, pair), find)
    if table.empty:
        who = "No node" if pair else f"None of the {result.network.part_names[part]}"
        st.markdown(f"{markdown_text(who)} bridges them.")
        return
    height = min(38 + 35 * len(table), 320)
    st.dataframe(explanations.titled_bridges(result, table), hide_index=True, height=height)
    st.caption(explanations.BRIDGES_NOTE)
