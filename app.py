"""The Explore page: see the communities, and steer them by clicking pairs of nodes."""

import streamlit as st

from wsbmf_ui.panels import constraints, evidence
from wsbmf_ui.panels.drawing import drawing
from wsbmf_ui.panels.headline import headline, moved_sentence, status
from wsbmf_ui.panels.settings import settings
from wsbmf_ui.shell import open_page

workspace = open_page("Explore")
view = workspace.view

with st.container(key="explore"):
    picture, controls = st.columns([5, 2], gap="medium")

with controls:
    settings(workspace)
    constraints.tools(workspace)
    with st.container():
        if view:
            constraints.question(workspace, view)
    constraints.constraint_list(workspace)

with picture:
    headline(workspace)
    # The height is fixed so that a message never shifts the nodes under the pointer.
    with st.container(height=50, border=False, key="status", gap=None):
        status(workspace)
        if view and not workspace.project.outdated:
            st.markdown(moved_sentence(view))
    if view is None:
        st.stop()
    drawing(workspace, view)

evidence.weight_matrices(workspace, view)
left, right = st.columns(2, gap="medium")
with left:
    evidence.choice_of_k(workspace, view)
with right:
    evidence.entropy(workspace, view)
