"""What every page does first: set itself up, find the user's workspace, and draw the menu."""

from __future__ import annotations

import atexit
import re
import secrets
from contextlib import suppress
from html import escape
from pathlib import Path

import scipy.optimize  # noqa: F401 (the core imports it late, which would slow the first click)
import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.project.carry import entered_in
from wsbmf_core.project.work import Project
from wsbmf_core.samples import catalogue, load_periods, load_sample
from wsbmf_ui.chart import BROWSER_COOKIE, load_browser_support
from wsbmf_ui.state.autosave import Autosave
from wsbmf_ui.state.saves import Saves, default_folder
from wsbmf_ui.state.shares import Share, Shares
from wsbmf_ui.state.store import Store
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text

PAGES = {
    "Explore": ("app.py", "hub"),
    "Communities": ("pages/communities.py", "groups"),
    "Compare": ("pages/compare.py", "compare_arrows"),
    "Data": ("pages/data.py", "upload_file"),
    "Save": ("pages/save.py", "download"),
    "Method": ("pages/method.py", "function"),
    "Benchmarks": ("pages/benchmarks.py", "monitoring"),
}
TOKEN_PARAMETER, SHARE_PARAMETER = "w", "copy"
_SHOWN, _WORKSPACE, _NOTICE, _WARNED = "shown_names", "workspace", "notice", "warned_of_saving"
_HEARTBEAT_SECONDS = 60
# As text it travels in the page; Streamlit would fetch a Material icon from Google.
_ICON = Path(__file__).with_name("icon.svg").read_text("utf-8")

opening_project: Project | None = None
"""What a new workspace starts with, if `wsbmf app FILE` has named something."""
work_folder: Path | None = default_folder()
"""Where every edit is saved; None keeps the work in memory only."""


def open_page(title: str) -> Workspace:
    """Pages call this in place of st.navigation, which a deep link into pages/ would skip."""
    st.set_page_config(f"{title} · wSBMF", _ICON, "wide", "collapsed")
    st.html(Path(__file__).with_name("shell.css"))
    workspace = _workspace()
    workspace.share = _share_of(workspace)
    # An edit is saved while its refit runs, and the result afterwards.
    store().keep(workspace)
    with (menu := st.container(horizontal=True, vertical_alignment="center", key="menu")):
        st.markdown("**wSBMF**", width="content")
        for name, (script, icon) in PAGES.items():
            query = {TOKEN_PARAMETER: workspace.token}
            st.page_link(script, label=name, icon=f":material/{icon}:", query_params=query)
        load_browser_support(workspace.owner, plotly=title != "Explore")
    workspace.catch_up()
    store().keep(workspace)
    # Keeping gives a new token if another server has edited the same work.
    if st.query_params.get(TOKEN_PARAMETER) != workspace.token:
        st.query_params[TOKEN_PARAMETER] = workspace.token
    if SHARE_PARAMETER in st.query_params:
        del st.query_params[SHARE_PARAMETER]
    with menu:
        _saving_status(workspace)
    with st.container(key="task"):
        if workspace.share and (task := workspace.share.handout.task):
            st.html(f'<p class="task" tabindex="0"><b>Task:</b> {escape(task)}</p>')
    st.session_state[_SHOWN] = workspace.project.network.names
    # One toast has all that there is to say. shell.css gives it a place where it covers nothing.
    with st.container(key="toasts"):
        messages = workspace.error, st.session_state.pop(_NOTICE, ""), workspace.notice
        if said := " ".join(filter(None, messages)):
            icon = ":material/error:" if workspace.error else ":material/info:"
            st.toast(markdown_text(said), icon=icon, duration="long")
    workspace.error = workspace.notice = ""
    return workspace


def explore(workspace: Workspace, project: Project, *, continues: bool = False) -> None:
    """Replace the work, which undo can take back, and go to the Explore page.

    Unless `project` continues it, the old work also stays in the list of recent work.
    """
    if not continues and not _is_bare_sample(workspace.project):
        store().set_aside(workspace)
    if not continues:
        workspace.choices.pop("truth", None)
    if project.studied:
        workspace.choices["studied"] = project.studied
    workspace.edit(project)
    switch_to(workspace)


def switch_to(workspace: Workspace) -> None:
    """Show `workspace` in this tab, on the Explore page."""
    st.session_state[_WORKSPACE] = workspace
    st.switch_page(PAGES["Explore"][0], query_params={TOKEN_PARAMETER: workspace.token})


def notify(text: str) -> None:
    """Say this when the next page is drawn."""
    st.session_state[_NOTICE] = text


def shows_its_network(workspace: Workspace) -> bool:
    """False if another tab has replaced the network since this one was drawn."""
    return st.session_state.get(_SHOWN) is workspace.project.network.names


def sample_project(name: str) -> Project:
    sample, network = catalogue()[name], load_sample(name)
    if sample.has_periods:
        return Project.of_periods(load_periods(name), sample.title, weighted=network.has_weights)
    return Project.new(network, sample.title, weighted=network.has_weights)


@st.cache_resource(show_spinner=False)
def store() -> Store:
    if work_folder is None:
        return Store()
    autosave = Autosave(Saves(work_folder))
    atexit.register(autosave.close)
    return Store(autosave=autosave)


@st.cache_resource(show_spinner=False)
def shares() -> Shares:
    found = Shares(work_folder)
    found.tidy()
    return found


def _share_of(workspace: Workspace) -> Share | None:
    """Looking it up counts as a use, so a copy stays for as long as anyone works on it."""
    if token := workspace.choices.get("exercise"):
        with suppress(InputError):
            share = shares().find(token)
            if share is None:
                del workspace.choices["exercise"]
                notify(
                    "The exercise was withdrawn, with its task and score. Your work is still yours."
                )
            return share if share and share.covers(workspace.project) else None
    return None


def _workspace() -> Workspace:
    workspace = st.session_state.get(_WORKSPACE)
    if workspace is None:
        workspace = _at_this_address()
    elif store().was_deleted(workspace):
        workspace = _new_workspace(workspace.owner)
    st.session_state[_WORKSPACE] = workspace
    return workspace


def _at_this_address() -> Workspace:
    browser = str(st.context.cookies.get(BROWSER_COOKIE, ""))
    if not re.fullmatch("[0-9a-f]{32}", browser):
        browser = secrets.token_hex(16)
    if shared := st.query_params.get(SHARE_PARAMETER, ""):
        return _from_share(shared, browser)
    if not (token := st.query_params.get(TOKEN_PARAMETER, "")):
        if store().recent(browser):
            notify("Your recent work is on the Data page.")
        return _new_workspace(browser)
    try:
        return store().open(token, browser) or _new_workspace(
            browser,
            "The work at this address has expired or was deleted, or the server was restarted "
            "without it. A saved project opens on the Data page.",
        )
    except InputError as error:
        return _new_workspace(browser, str(error))


def _from_share(token: str, browser: str) -> Workspace:
    try:
        share = shares().find(token)
    except InputError as error:
        return Workspace(_first_sample(), browser, error=str(error))
    if share is None:
        gone = "The shared copy at this address was withdrawn, or has expired. This is a sample."
        return Workspace(_first_sample(), browser, error=gone)
    truth = "" if share.handout.hidden else share.handout.truth
    return Workspace(share.project, browser, choices={"exercise": token, "truth": truth})


def _new_workspace(browser: str, error: str = "") -> Workspace:
    return Workspace(opening_project or _first_sample(), browser, error=error)


@st.fragment(run_every=_HEARTBEAT_SECONDS)
def _saving_status(workspace: Workspace) -> None:
    """Say so if the work is not being saved.

    A page with a timer also runs again as soon as it finds a restarted server. Without one it
    would wait for a click, and that click would be lost.
    """
    problem = store().problem(workspace)
    if problem:
        message = markdown_text(
            f"Your work is not saved ({problem}). Download it on the Save page. "
            "You can go on, and the server keeps trying."
        )
        st.badge("Not saved", icon=":material/warning:", color="red", help=message)
        if not st.session_state.get(_WARNED):
            st.toast(message, icon=":material/error:", duration="long")
    st.session_state[_WARNED] = bool(problem)


def _is_bare_sample(project: Project) -> bool:
    samples = {sample.title for sample in catalogue().values()}
    return project.name in samples and not entered_in(project.scopes.values())


@st.cache_resource(show_spinner=False)
def _first_sample() -> Project:
    return sample_project("southern_women").refit(split_anyway=True)
