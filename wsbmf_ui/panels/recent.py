"""This browser's saved work, to reopen or delete."""

from __future__ import annotations

import time

import streamlit as st

from wsbmf_core.errors import InputError
from wsbmf_core.wording import counted
from wsbmf_ui.shell import store, switch_to
from wsbmf_ui.state.saves import Recent
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded

_AT_FIRST = 3


def recent_work(workspace: Workspace) -> None:
    listed = store().recent(workspace.owner)
    with st.container(key="recent"):
        if not listed:
            return
        st.markdown("#### Or go on with your recent work")
        everything = st.session_state.get("all_recent")
        for recent in listed if everything else listed[:_AT_FIRST]:
            _row(workspace, recent)
        if len(listed) > _AT_FIRST:
            st.toggle(f"Show all {len(listed):,}", key="all_recent")


def _row(workspace: Workspace, recent: Recent) -> None:
    key = recent.folder.name
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(gap=None):
            here = " :blue-badge[open in this tab]" * (recent.token == workspace.token)
            when = age(time.time() - recent.saved_at)
            st.markdown(f"**{markdown_text(recent.title)}** · saved {when}{here}")
            st.caption(markdown_text(recent.about))
        if st.button("Reopen", key=f"reopen_{key}", disabled=not recent.token):
            _reopen(workspace, recent)
        with st.popover("Delete", type="tertiary", key=f"ask_{key}"):
            st.markdown("Its address stops working, and Undo cannot bring it back.")
            delete = guarded(workspace, store().delete)
            st.button("Delete for good", key=f"delete_{key}", on_click=delete, args=(recent,))


def _reopen(workspace: Workspace, recent: Recent) -> None:
    try:
        if found := store().open(recent.token, workspace.owner):
            switch_to(found)
        workspace.error = "That work is no longer there."
    except InputError as error:
        workspace.error = str(error)
    st.rerun()


def age(seconds: float) -> str:
    """In these words it needs no time zone."""
    for unit, length in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= length:
            return f"{counted(int(seconds // length), unit)} ago"
    return "just now"
