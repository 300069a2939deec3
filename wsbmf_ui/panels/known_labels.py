"""A known label against the communities, on the Communities page."""

from __future__ import annotations

from functools import partial

import streamlit as st

from wsbmf_core.analysis.description.label_tables import are_codes, label_frame, labels_in
from wsbmf_core.analysis.description.labels import label_agreement, numbered_titles
from wsbmf_core.figures.labels import label_figure, label_key
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.labelling import add_labels
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_MAX_ROWS = 2000
_PERCENT = st.column_config.NumberColumn(format="percent")


def known_labels(workspace: Workspace, view: View) -> None:
    result = view.result
    left, right = st.columns([1, 2], gap="large")
    # Those of the part that is studied come first.
    own = labels_in(result.network, workspace.studied)
    if titles := [*dict.fromkeys([*own, *result.network.attributes])]:
        with left:
            title = kept(workspace, st.selectbox, "Labels", "labels", titles[0], options=titles)
        with right:
            _against_communities(
                workspace, view, title, workspace.studied if title in own else None
            )
    with left:
        add_labels(workspace)


def _against_communities(workspace: Workspace, view: View, title: str, part: int | None) -> None:
    result, labels = view.result, view.result.network.attributes[title]
    asked = result, title, part
    table = workspace.remember(
        "label table", asked, lambda: label_frame(result, title, part, are_codes(labels))
    )
    if table.empty:
        st.markdown("No member of a community has this label.")
        return
    said = label_key(title, table)
    if "value" in table:
        n, score = workspace.remember("label score", asked, partial(label_agreement, *asked))
        said += (
            f" NMI {score:.3f} over the {n:,} labelled nodes: 1 is a perfect match, 0 no relation."
        )
    st.caption(markdown_text(said))
    chart(workspace.remember("label figure", asked, partial(label_figure, result, table)), "label")
    with st.expander("As a table"):
        shown = table.assign(community=table["community"].map(numbered_titles(result)))
        amounts = dict.fromkeys(
            ["sum", "mean", "median"], st.column_config.NumberColumn(format="%.6g")
        )
        shares = dict.fromkeys(["share", "share_elsewhere", "sum_share"], _PERCENT)
        st.dataframe(
            shown.head(_MAX_ROWS).round(dict.fromkeys(shares, 2)),
            hide_index=True,
            column_config=shares | amounts,
        )
