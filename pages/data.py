"""The Data page: shape the network; bring another, or what you know; reopen work or a sample."""

import streamlit as st

from wsbmf_core.samples import catalogue
from wsbmf_ui.importing import paste_source, upload_source
from wsbmf_ui.panels.labelling import add_labels
from wsbmf_ui.panels.recent import recent_work
from wsbmf_ui.panels.shaping import shaping
from wsbmf_ui.panels.uploads import use_input
from wsbmf_ui.shell import explore, open_page, sample_project
from wsbmf_ui.text import markdown_text

workspace = open_page("Data")
draft = workspace.draft

shaping(workspace)
if st.toggle("Add or remove known labels"):
    add_labels(workspace)

st.markdown("#### Open your own network, a saved project, or a file of labels, constraints or pins")
upload, paste = st.columns(2, gap="large")
with upload:
    upload_source(draft)
with paste, st.expander("Or paste cells from a spreadsheet", expanded=bool(draft.text)):
    paste_source(draft)

use_input(workspace)
recent_work(workspace)

st.markdown("#### Or pick a sample")
for name, sample in catalogue().items():
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            st.markdown(f"**{sample.title}.** {sample.about} *Try this:* {sample.to_try}")
            st.caption(markdown_text(f"{sample.source} Licence: {sample.licence}"))
        if st.button("Open", key=f"sample_{name}"):
            explore(workspace, sample_project(name))
