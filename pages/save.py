"""The Save page: every way to take the work away."""

import streamlit as st

from wsbmf_ui.panels.downloads import constraints_and_pins, export, follow_edits, project_file
from wsbmf_ui.panels.headline import headline, status, subject
from wsbmf_ui.panels.paper_figure import paper_figure
from wsbmf_ui.panels.sharing import share_a_copy
from wsbmf_ui.shell import open_page
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

workspace = open_page("Save")
network, series = workspace.project.all_nodes, workspace.project.series
with st.container(gap=None):
    subject(workspace)
    headline(workspace)
    status(workspace)
    follow_edits(workspace, workspace.project)

left, right = st.columns(2)

with left.container(border=True):
    st.markdown("**Project.** All of your work, in one file that the Data page opens.")
    project_file(workspace)

with left.container(border=True):
    each = "each node in each period" if series else "each node"
    st.markdown(f"**Memberships.** A row for {each}, with its communities, strengths and labels.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        part = kept(
            workspace,
            st.selectbox,
            "Nodes",
            "export_part",
            -1,
            width=200,
            options=range(-1, len(network.shape)),
            format_func=lambda p: network.part_names[p] if p >= 0 else "All parts",
        )
        export(workspace, "CSV", ".csv", part if part >= 0 else None)
        export(workspace, "Excel", ".xlsx", part if part >= 0 else None)

with left.container(border=True):
    st.markdown("**Constraints and pins.** They read back on the Data page and the command line.")
    constraints_and_pins(workspace)

with right.container(border=True):
    detail = (
        f" It covers every period, and {markdown_text(series.period)} in full." if series else ""
    )
    st.markdown(f"**Report.** The figures and tables in one file that opens offline.{detail}")
    export(workspace, "HTML report", ".html")

with right.container(border=True):
    what = f"Period {markdown_text(series.period)}" if series else "Network"
    st.markdown(f"**{what} with its communities,** for Gephi, Cytoscape or igraph.")
    with st.container(horizontal=True):
        export(workspace, "GraphML", ".graphml")
        export(workspace, "GEXF", ".gexf")

with right.container(border=True):
    st.markdown("**Python script** that repeats this result, and needs no other file.")
    export(workspace, "Script", ".py")

with st.container(border=True, key="sharing"):
    share_a_copy(workspace)

with st.container(border=True):
    st.markdown("**Figure for a paper,** at the size and in the type that you choose.")
    # It takes a second or two on a large network, so it waits to be asked for.
    if kept(workspace, st.toggle, "Make a figure", "figure_shown", False):
        if workspace.view and not workspace.view.early:
            paper_figure(workspace, workspace.view)
        else:
            st.caption("The figure is drawn once there is a result.")
