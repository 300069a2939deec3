"""Place new nodes, from a file or picked link by link, in the communities that are shown."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from wsbmf_core.analysis.prediction.placing import named_frame, placed
from wsbmf_core.network import Network
from wsbmf_core.reading.inputs import as_network
from wsbmf_ui.importing import Draft, paste_source, preview, upload_source
from wsbmf_ui.panels.comparing import table_with_download
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_MOST_TO_PICK_FROM = 5000


def new_nodes(workspace: Workspace, view: View) -> None:
    result, network = view.result, view.result.network
    draft = workspace.choices.setdefault("newcomers", Draft())
    st.markdown("#### New nodes")
    st.caption("See where they would belong. Nobody else moves, and your work stays as it is.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        part = kept(
            workspace,
            st.selectbox,
            "They are",
            "new_part",
            0,
            options=range(len(network.shape)),
            format_func=lambda p: network.part_names[p],
            width=200,
        )
        new = None if draft.inputs else _picked(network, part)
    upload, paste = st.columns(2, gap="large")
    with upload:
        upload_source(draft)
    with paste, st.expander("Or paste cells from a spreadsheet", expanded=bool(draft.text)):
        paste_source(draft)
    outcome = st.container()
    if draft.inputs:
        with st.expander("How it was read", expanded=not isinstance(draft.result(), Network)):
            new = preview(draft)
    if new is None:
        return
    found = placed(result, new, part)
    with outcome:
        st.markdown(f"**{markdown_text(found.reason)}**")
        for note in found.notes:
            st.markdown(f":material/info: {markdown_text(note)}")
        table = named_frame(found, result)
        table.insert(3, "community_name", table.pop("community_name"))
        table_with_download(table, "placed", workspace)


def _picked(network: Network, part: int) -> Network | None:
    """One new node, with the links that the user picks. Each has a usual weight."""
    beside = network.beside(part)
    beside = beside[np.argsort(-network.degrees[beside], kind="stable")[:_MOST_TO_PICK_FROM]]
    names = st.multiselect(
        "Try one: pick its links",
        [*dict.fromkeys(network.node_names[node] for node in np.sort(beside))],
        key=f"new_links_{part}",
    )
    if not names:
        return None
    weight = np.median(np.concatenate([block.data for block in network.link_weights]))
    row = pd.DataFrame(weight, ["New node"], names)
    return as_network(row.rename_axis(index=network.part_names[part], columns="links"))
