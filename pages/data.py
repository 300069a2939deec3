"""The Data page: bring a network or a project, or pick a sample."""

from functools import partial

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.project.file import is_project, read_project
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File
from wsbmf_core.samples import catalogue
from wsbmf_ui.importing import paste_source, preview, upload_source
from wsbmf_ui.shell import explore, open_page, sample_project
from wsbmf_ui.text import markdown_text

workspace = open_page("Data")
draft = workspace.draft

st.markdown("#### Open your own network, or a saved project")
upload, paste = st.columns(2, gap="large")
with upload:
    upload_source(draft)
with paste, st.expander("Or paste cells from a spreadsheet", expanded=bool(draft.text)):
    paste_source(draft)

action = st.container(horizontal=True, vertical_alignment="center")
project = None
if saved := next((File(*file) for file in draft.files if is_project(*file)), None):
    try:
        project = workspace.remember("saved", saved, partial(read_project, saved))
        st.markdown(f"**{markdown_text(project.title)}** · {markdown_text(project.describe())}")
    except InputError as error:
        st.error(markdown_text(str(error)))
elif network := preview(draft):
    project = Project(network, draft.name, weighted=network.has_weights)

if project:
    if action.button("Open this project" if saved else "Use this network", type="primary"):
        explore(workspace, project)
    action.caption(f"It replaces {markdown_text(workspace.project.title)}; Undo brings that back.")

st.markdown("#### Or pick a sample")
for name, sample in catalogue().items():
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            st.markdown(f"**{sample.title}.** {sample.about} *Try this:* {sample.to_try}")
            st.caption(markdown_text(f"{sample.source} Licence: {sample.licence}"))
        if st.button("Open", key=f"sample_{name}"):
            explore(workspace, sample_project(name))
