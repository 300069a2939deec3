"""The Save page: every way to take the work away."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from wsbmf_core.writing.constraints import constraints_bytes, pins_bytes
from wsbmf_core.writing.export import export_bytes, file_stem
from wsbmf_ui.panels.headline import headline, status
from wsbmf_ui.panels.paper_figure import paper_figure
from wsbmf_ui.shell import open_page
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

workspace = open_page("Save")
project, network = workspace.project, workspace.project.roster
pairs, pins = project.knowledge.on(network)
series = project.series
headline(workspace)
status(workspace)


def download(label: str, ending: str, make: Callable[[], bytes], ready: bool = True) -> None:
    name = file_stem(project.title) + ending
    st.download_button(
        label, make, name, on_click="ignore", icon=":material/download:", disabled=not ready
    )


def export(label: str, suffix: str, part: int | None = None) -> None:
    make = partial(export_bytes, project, suffix, part)
    download(label, f"-communities{suffix}", make, ready=not project.outdated)


left, right = st.columns(2)

with left.container(border=True):
    st.markdown("**Project.** All of your work, in one file that the Data page opens.")
    download("Project file", ".wsbmf", partial(export_bytes, project, ".wsbmf"))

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
        export("CSV", ".csv", part if part >= 0 else None)
        export("Excel", ".xlsx", part if part >= 0 else None)

with left.container(border=True):
    st.markdown("**Constraints and pins.** They read back on the Data page and the command line.")
    with st.container(horizontal=True):
        make = partial(constraints_bytes, network, pairs)
        download("Constraints CSV", "-constraints.csv", make, ready=bool(pairs))
        make = partial(pins_bytes, network, pins)
        download("Pins CSV", "-pins.csv", make, ready=bool(pins))

with right.container(border=True):
    st.markdown("**Report.** The figures and tables in one file that opens offline.")
    export("HTML report", ".html")

with right.container(border=True):
    what = f"Period {markdown_text(series.period)}" if series else "Network"
    st.markdown(f"**{what} with its communities,** for Gephi, Cytoscape or igraph.")
    with st.container(horizontal=True):
        export("GraphML", ".graphml")
        export("GEXF", ".gexf")

with right.container(border=True):
    st.markdown("**Python script** that repeats this result, and needs no other file.")
    export("Script", ".py")

with st.container(border=True):
    st.markdown("**Figure for a paper,** at the size and in the type that you choose.")
    # It takes a second or two on a large network, so it waits to be asked for.
    if kept(workspace, st.toggle, "Make a figure", "figure_shown", False) and workspace.view:
        paper_figure(workspace, workspace.view)
