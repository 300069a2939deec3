"""The Explore page: see the communities, and steer them by clicking nodes."""

import streamlit as st

from wsbmf_ui.panels.headline import headline, status, subject
from wsbmf_ui.panels.toolbar import toolbar
from wsbmf_ui.shell import open_page
from wsbmf_ui.stage.component import stage

workspace = open_page("Explore")

with st.container(key="explore", gap=None):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        subject(workspace)
        toolbar(workspace)
    headline(workspace)
    # The height is fixed so that a message never shifts the nodes under the pointer.
    with st.container(height=38, border=False, key="status", gap=None):
        status(workspace, with_changes=True)
    if workspace.view:
        stage(workspace, workspace.view)
