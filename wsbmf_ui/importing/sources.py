"""The two ways in: the uploader and the paste box."""

from __future__ import annotations

import streamlit as st

from wsbmf_ui.importing.draft import Draft
from wsbmf_ui.text import markdown_text

_EXAMPLE = "person,event\nAnn,Picnic\nAnn,Dance\nBob,Dance"


def upload_source(draft: Draft) -> None:
    key = f"import_files_{draft.generation}"

    def keep() -> None:
        draft.set_files((upload.name, upload.getvalue()) for upload in st.session_state[key])

    shown = st.file_uploader(
        "A table (CSV, Excel, Parquet, R, Stata, SPSS) or a graph file",
        accept_multiple_files=True,
        key=key,
        on_change=keep,
        help="Also OpenDocument, JSON, NumPy, MATLAB, Pajek, Infomap, GraphML, GEXF, GML, Matrix "
        "Market, KONECT, UCINET DL, GMT and SIF, packed or not. Files that share the names of one "
        "side are joined into a chain of parts. Add any table of nodes or files of names that "
        "come with the links. Labels, constraints and pins are added to your work.",
    )
    if draft.files and not shown:
        # A page switch or a refresh empties the uploader, but not the draft.
        with st.container(horizontal=True, vertical_alignment="center"):
            names = markdown_text(", ".join(name for name, _ in draft.files))
            st.markdown(f":material/description: {names}", width="content")
            st.button("Remove", on_click=draft.clear, type="tertiary", icon=":material/close:")


def paste_source(draft: Draft) -> None:
    key = "import_text"
    st.session_state[key] = draft.text
    st.text_area(
        "Cells copied from a spreadsheet, or one link on each line",
        key=key,
        on_change=lambda: draft.set_text(st.session_state[key]),
        placeholder=_EXAMPLE,
        height=160,
    )
    # Leaving the box is what submits it; the button gives the user somewhere to go.
    st.button("Read the cells")
