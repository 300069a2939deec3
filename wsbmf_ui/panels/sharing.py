"""Share a copy of the work, as an exercise if the user likes, and list and withdraw such copies."""

from __future__ import annotations

import time
from dataclasses import replace
from html import escape
from urllib.parse import urljoin, urlsplit

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.experiments.truth import giving_away, possible_truths
from wsbmf_core.samples import catalogue
from wsbmf_core.wording import counted, quoted, some_of
from wsbmf_ui import shell
from wsbmf_ui.panels.recent import age
from wsbmf_ui.state import scoring
from wsbmf_ui.state.shares import Handout
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept

_LONGEST_TASK = 2000


def share_a_copy(workspace: Workspace) -> None:
    project = workspace.project
    st.markdown(
        "**Share a copy.** An address for the work as it is now, which your later edits do not "
        "change. Everyone who opens it gets a copy of their own."
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        label = "A task for them to see, if you like"
        kept(workspace, st.text_area, label, "share_task", "", max_chars=_LONGEST_TASK)
    with right:
        whole = project.as_read
        titles = workspace.remember("hidable", whole, lambda: possible_truths(whole))
        hidden = kept(
            workspace,
            st.selectbox,
            "Hide a label as the truth",
            "share_hidden",
            "",
            options=["", *titles],
            format_func=lambda title: title or "None",
        )
        st.caption(markdown_text(_what_is_hidden(workspace, hidden, bool(titles))))
    share = guarded(workspace, _share)
    st.button("Share a copy", on_click=share, args=(workspace, titles), icon=":material/link:")
    listed = shell.shares().listed(workspace.owner)
    for handout in listed:
        _row(workspace, handout)
    if listed:
        st.caption(_where_they_work())


def _share(workspace: Workspace, titles: list[str]) -> None:
    project, choices = workspace.latest(), workspace.choices
    if project.outdated:
        raise InputError("The result is not up to date. Share it once it has been fitted.")
    hidden = choices.get("share_hidden", "")
    hidden = hidden if hidden in titles else ""
    # Without the hidden label, the guess could fall on another part.
    project = replace(project, studied=project.all_nodes.part_names[workspace.studied])
    task, truth = choices.get("share_task", ""), hidden or scoring.chosen_title(workspace)
    shell.shares().add(project, workspace.owner, task, truth, bool(hidden))


def _what_is_hidden(workspace: Workspace, hidden: str, possible: bool) -> str:
    project = workspace.project
    if not possible:
        return "That takes a known label with classes. The Data page adds one."
    if not hidden:
        return "They then see their score against it, but never the label."
    said = ["They see their score against it, but never the label."]
    whole = project.as_read
    if twins := workspace.remember("twins", (whole, hidden), lambda: giving_away(whole, hidden)):
        said.append(
            f"But they can tell it from {some_of([*map(quoted, twins)])}, which the Data page "
            "can remove."
        )
    annotations = [scope.annotations for scope in project.scopes.values()]
    n_pairs, n_pins = (
        sum(len(getattr(own, name)) for own in annotations) for name in ("pairs", "pins")
    )
    if n_pairs or n_pins:
        said.append(
            f"Your answers go along: {counted(n_pairs, 'constraint')} and {counted(n_pins, 'pin')}."
        )
    names = {
        community.name
        for scope in project.scopes.values()
        for result in scope.results.values()
        for community in result.communities
    }
    if telling := sorted(names.intersection(project.as_read.attributes[hidden]) - {""}):
        said.append(
            f"Some communities are named after its classes, and stay so: {some_of(telling)}."
        )
    if project.put_by:
        said.append("The result that you kept for comparison is left out.")
    if project.name in (sample.title for sample in catalogue().values()):
        said.append("This is a sample, which anyone can also open with its labels.")
    elif shell.opening_project and hidden in shell.opening_project.as_read.attributes:
        said.append(
            "But the server was started with a file that has this label, and its front page opens "
            "that for anyone. Start it without the file."
        )
    return " ".join(said)


def _row(workspace: Workspace, handout: Handout) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container(gap="xsmall"):
            about = f"shared {age(time.time() - handout.made_at)}"
            if handout.hidden:
                about += f" · hides “{handout.truth}”"
            st.markdown(f"**{markdown_text(handout.title)}** · {markdown_text(about)}")
            if handout.task:
                st.html(f'<p class="task" tabindex="0">{escape(handout.task)}</p>')
            st.code(
                urljoin(st.context.url or "", f"./?{shell.SHARE_PARAMETER}={handout.token}"), None
            )
        with st.popover("Withdraw", type="tertiary", key=f"ask_{handout.token}"):
            st.markdown(
                "Its address stops working. Those who opened it keep their work, but not the task "
                "or a hidden truth's score."
            )
            withdraw = guarded(workspace, shell.shares().withdraw)
            key = f"withdraw_{handout.token}"
            st.button("Withdraw for good", key=key, on_click=withdraw, args=(handout,))


def _where_they_work() -> str:
    said = "They outlast a restart." if shell.work_folder else "They end when this server stops."
    if urlsplit(st.context.url or "").hostname in ("localhost", "127.0.0.1", "::1"):
        said += (
            " These addresses work on this machine only. For a class, put in the name by which "
            "the students reach it; the manual's page on serving a class says how."
        )
    return said
