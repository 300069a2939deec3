"""The communities explained: what they are, what sets each apart, how they relate, how sure."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from wsbmf_core.analysis.description.label_tables import are_codes, label_frame
from wsbmf_core.analysis.description.labels import compare_with_labels, numbered_titles
from wsbmf_core.analysis.description.part_view import PartView
from wsbmf_core.analysis.description.relations import bridge_frame
from wsbmf_core.analysis.description.sizes import outlier_frame
from wsbmf_core.analysis.description.subject import studied_part
from wsbmf_core.figures.markers import markers_figure, markers_key
from wsbmf_core.figures.overview import overview_figure, overview_key
from wsbmf_core.project.additions import with_labels_file
from wsbmf_core.project.measuring import with_stability
from wsbmf_core.writing import explanations
from wsbmf_core.writing.cards import CARD_STYLE, cards_html, in_none, mean_stability
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.on_request import measure_on_request
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import bound, guarded, kept

_MAX_UNBOXED = 12
_BRIDGES, _MAX_ROWS = 50, 2000
_PERCENT = st.column_config.NumberColumn(format="percent")


def studied(workspace: Workspace) -> int:
    """The part that the user is studying, or until they say, a guess."""
    network, name = workspace.project.all_nodes, workspace.choices.get("studied")
    if name in network.part_names:
        return network.part_names.index(name)
    return workspace.remember("studied", network, partial(studied_part, network))


def groups(workspace: Workspace, view: View) -> None:
    result, part, names = view.result, studied(workspace), view.result.network.part_names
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
    html = workspace.remember("cards", (result, part, stability is None), cards)
    # Many cards scroll in a box, so that the rest of the page can still be found.
    box = st.container(height=700 if result.k > _MAX_UNBOXED else "content", border=False)
    box.html(f"<style>{CARD_STYLE}</style>{html}")
    table = workspace.remember("outliers", (result, part), partial(outlier_frame, result, part))
    if said := in_none(table, names[part]):
        with st.expander(markdown_text(said)):
            shares = {
                f"share_{n}": st.column_config.NumberColumn(f"into {n}", format="percent")
                for n in result.numbers
            }
            st.dataframe(table.head(_MAX_ROWS).round(2), hide_index=True, column_config=shares)


def what_sets_them_apart(workspace: Workspace, view: View) -> None:
    result, part = view.result, studied(workspace)
    st.markdown("#### What sets each apart")
    figure = workspace.remember("markers", (result, part), partial(markers_figure, result, part))
    if len(figure.data[0].x):
        st.caption(markdown_text(markers_key(result, part)))
        chart(figure, "markers")
    else:
        st.markdown("No node sets a community apart from the rest.")
    _known_labels(workspace, view)


def how_they_relate(workspace: Workspace, view: View) -> None:
    result, part = view.result, studied(workspace)
    if result.k == 1:
        return
    st.markdown("#### How they relate")
    st.caption(markdown_text(overview_key(result, part)))
    draw = partial(overview_figure, result, part, width=1100)
    chart(workspace.remember("overview", (result, part), draw), "overview")

    st.markdown("#### Who bridges them")
    titles = numbered_titles(result)
    between = st.multiselect(
        "Only between these two",
        titles,
        format_func=titles.__getitem__,
        max_selections=2,
        key=f"between_{result.numbers.tolist()}",
        placeholder="Any communities",
        width=600,
    )
    pair = between if len(between) == 2 else None
    find = partial(bridge_frame, result, _BRIDGES, part, pair)
    table = workspace.remember("bridges", (result, part, pair), find)
    if table.empty:
        st.markdown(f"None of the {markdown_text(result.network.part_names[part])} bridges them.")
        return
    height = min(38 + 35 * len(table), 320)
    st.dataframe(explanations.titled_bridges(result, table), hide_index=True, height=height)
    st.caption(explanations.BRIDGES_NOTE)


def how_sure(workspace: Workspace, view: View) -> None:
    project, result = workspace.project, view.result
    st.markdown("#### How sure is that")
    work, stability = partial(with_stability, project), project.stability
    measure_on_request(workspace, "stability", "Measure stability", work, stability is not None)
    if stability is None:
        st.caption("It refits with some links left out, and counts who stays.")
        return
    st.markdown(explanations.stability_note(project))
    part = studied(workspace)
    table = pd.DataFrame(
        {
            "community": numbered_titles(result).values(),
            "stability": mean_stability(result, part, stability),
        }
    )
    bar = st.column_config.ProgressColumn(format="percent", min_value=0, max_value=1, color="blue")
    shown = table[PartView(result, part).sizes > 0].round(2)
    st.dataframe(shown, hide_index=True, column_config={"stability": bar}, width=700)


def _known_labels(workspace: Workspace, view: View) -> None:
    result, attributes = view.result, workspace.project.network.attributes

    def add() -> None:
        if upload := st.session_state["labels_file"]:
            project, titles = with_labels_file(workspace.project, upload)
            workspace.edit(project)
            workspace.choices["labels"] = titles[0]

    left, right = st.columns([1, 2], gap="large")
    left.file_uploader(
        "**Labels that you know:** a CSV file with a column of names and a column of labels",
        key="labels_file",
        on_change=guarded(workspace, add),
    )
    if not (titles := [*attributes]):
        return
    with left:
        title = kept(workspace, st.selectbox, "Labels", "labels", titles[0], options=titles)
    labels = attributes[title]
    table = workspace.remember(
        "label table", (result, title), lambda: label_frame(result, title, None, are_codes(labels))
    )
    if "value" in table:
        compare = partial(compare_with_labels, result, labels)
        counts, score = workspace.remember("label score", (result, title), compare)
        right.markdown(
            f"**NMI {score:.3f}** over the {counts.to_numpy().sum():,} labelled nodes, by their "
            "main communities. 1 is a perfect match, and 0 is no relation."
        )
    table = table.assign(community=table["community"].map(numbered_titles(result))).head(_MAX_ROWS)
    shares = dict.fromkeys(["share", "share_elsewhere", "sum_share"], _PERCENT)
    right.dataframe(table.round(2), hide_index=True, column_config=shares)
