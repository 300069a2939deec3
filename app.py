"""The Explore page: see the communities, and steer them by clicking nodes."""

import streamlit as st

from wsbmf_ui.panels.headline import headline, status, subject
from wsbmf_ui.panels.settings import method_switch
from wsbmf_ui.panels.toolbar import toolbar
from wsbmf_ui.shell import open_page
from wsbmf_ui.stage.component import stage

workspace = open_page("Explore")

with st.container(key="explore", gap=None):
    top = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    middle = st.container(key="verdict", horizontal=True, vertical_alignment="center", gap="xsmall")
    # The height is fixed so that a message never shifts the nodes under the pointer.
    remarks = st.container(height=32, border=False, key="status", gap=None)
    # The drawing is sent first, since that is where the user is looking.
    if workspace.view:
        stage(workspace, workspace.view)

with middle:
    headline(workspace)
    method_switch(workspace)
with remarks:
    status(workspace, with_changes=True)
with top:
    subject(workspace)
    toolbar(workspace)
