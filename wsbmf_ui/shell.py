"""What every page does first: set itself up, find the user's workspace, and draw the menu."""

from __future__ import annotations

import re
import secrets
from pathlib import Path

import scipy.optimize  # noqa: F401 (the core imports it late, which would slow the first click)
import streamlit as st

from wsbmf_core.project.work import Project
from wsbmf_core.samples import catalogue, load_sample
from wsbmf_ui.chart import BROWSER_COOKIE, load_browser_support
from wsbmf_ui.state.store import Store
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text

PAGES = {
    "Explore": ("app.py", "hub"),
    "Communities": ("pages/communities.py", "groups"),
    "Data": ("pages/data.py", "upload_file"),
    "Save": ("pages/save.py", "download"),
    "Method": ("pages/method.py", "function"),
    "Benchmarks": ("pages/benchmarks.py", "monitoring"),
}
TOKEN_PARAMETER = "w"
_SHOWN = "shown_names"
# As text it travels in the page; Streamlit would fetch a Material icon from Google.
_ICON = Path(__file__).with_name("icon.svg").read_text("utf-8")

opening_project: Project | None = None
"""What a new workspace starts with, if `wsbmf app FILE` has named something."""


def open_page(title: str) -> Workspace:
    """Pages call this in place of st.navigation, which a deep link into pages/ would skip."""
    st.set_page_config(f"{title} · wSBMF", _ICON, "wide", "collapsed")
    st.html(Path(__file__).with_name("shell.css"))
    workspace = _workspace()
    with st.container(horizontal=True, vertical_alignment="center", key="menu"):
        st.markdown("**wSBMF**", width="content")
        for name, (script, icon) in PAGES.items():
            query = {TOKEN_PARAMETER: workspace.token}
            st.page_link(script, label=name, icon=f":material/{icon}:", query_params=query)
        load_browser_support(workspace.owner)
    workspace.catch_up()
    _store().keep(workspace)
    st.session_state[_SHOWN] = workspace.project.network.names
    # A toast moves nothing on the page, so the next click still lands where it was aimed.
    with st.container(key="toasts"):
        if workspace.error:
            st.toast(markdown_text(workspace.error), icon=":material/error:", duration="long")
    workspace.error = ""
    return workspace


def explore(workspace: Workspace, project: Project) -> None:
    """Replace the work, which undo can take back, and go to the Explore page."""
    workspace.edit(project)
    st.switch_page(PAGES["Explore"][0], query_params={TOKEN_PARAMETER: workspace.token})


def shows_its_network(workspace: Workspace) -> bool:
    """False if another tab has replaced the network since this one was drawn."""
    return st.session_state.get(_SHOWN) is workspace.project.network.names


def sample_project(name: str) -> Project:
    network = load_sample(name)
    return Project(network, catalogue()[name].title, weighted=network.has_weights)


def _workspace() -> Workspace:
    if "workspace" not in st.session_state:
        browser = str(st.context.cookies.get(BROWSER_COOKIE, ""))
        if not re.fullmatch("[0-9a-f]{32}", browser):
            browser = secrets.token_hex(16)
        token = st.query_params.get(TOKEN_PARAMETER, "")
        workspace = _store().open(token, browser)
        if workspace is None:
            workspace = Workspace(opening_project or _first_sample(), browser)
            if token:
                workspace.error = (
                    "The work at this address has expired, or the server was restarted. "
                    "A saved project opens on the Data page."
                )
        st.session_state["workspace"] = workspace
    workspace = st.session_state["workspace"]
    if st.query_params.get(TOKEN_PARAMETER) != workspace.token:
        st.query_params[TOKEN_PARAMETER] = workspace.token
    return workspace


@st.cache_resource(show_spinner=False)
def _store() -> Store:
    return Store()


@st.cache_resource(show_spinner=False)
def _first_sample() -> Project:
    return sample_project("southern_women").refit(split_anyway=True)
