"""Send the stage to the browser, and take in what the user did there."""

from __future__ import annotations

import secrets
import zlib
from pathlib import Path

import streamlit as st

from wsbmf_core.network import Network
from wsbmf_ui.chart import note_plotly
from wsbmf_ui.scripts import component
from wsbmf_ui.shell import shows_its_network
from wsbmf_ui.stage import scene, steering
from wsbmf_ui.stage.actions import act
from wsbmf_ui.stage.choice import choice
from wsbmf_ui.stage.curve import levels_so_far, rerun_after, selection_so_far
from wsbmf_ui.stage.overview import overview
from wsbmf_ui.stage.packing import Data
from wsbmf_ui.stage.proposal import proposal
from wsbmf_ui.stage.worth import worth
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.widgets import guarded

_BROWSER = Path(__file__).with_name("browser")
_KEY, _DONE, _SENT = "stage", "stage_done", "stage_sent"


def stage(workspace: Workspace, view: View) -> None:
    """The browser repeats each event until it is told that it is done, so that none is lost."""
    state, remember = st.session_state, workspace.remember

    def take_events() -> None:
        for event in state[_KEY].events or ():
            if event["id"] <= state.get(_DONE, 0):
                continue
            state[_DONE] = event["id"]
            if event.get("plotly"):
                note_plotly()
            if event["do"] == "resend":
                state.pop(_SENT, None)
            elif _is_meant(workspace, event):
                guarded(workspace, act)(workspace, event)
            else:
                workspace.error = (
                    "The network has changed, here or in another tab, so your click was not used."
                )

    asked = steering.question(workspace, view.result)
    if asked and not view.early:
        view = workspace.view = view.showing([asked["a"], asked["b"]])
    # Looked at first: a job that ended after its preview was read would never be shown.
    previewing = workspace.jobs.get("proposal")
    awaited = previewing if previewing and previewing.running else None
    drawn = view.placement, view.result.network, view.series and view.series.fit
    key = remember("graph key", drawn, lambda: secrets.token_hex(8))
    selection, curve = selection_so_far(workspace, view)
    levels, finer = levels_so_far(workspace, view, wait=bool(curve))
    scores, scoring = worth(workspace, view)
    about = workspace.studied, None if view.early else workspace.project.stability
    data = {
        "done": state.get(_DONE, 0),
        "subject": _subject(workspace, view.result.network),
        "graphKey": key,
        # The nodes and links may take megabytes, and outlast many refits.
        "graph": scene.graph(view) if state.get(_SENT) != key else None,
        "found": remember("found", (view, *about), lambda: scene.found(view, *about)),
        "worth": scores,
        "overview": overview(workspace, view),
        "steering": steering.steering(workspace, view),
        "proposal": proposal(workspace, view),
        "choice": choice(workspace.project, view, selection, bool(curve), levels),
    }
    state[_SENT] = key
    mount = component("wsbmf_stage", _BROWSER / "stage.js", _BROWSER / "stage.css")
    mount(key=_KEY, data=data, on_events_change=take_events)
    unfinished = awaited or scoring or curve or finer
    if unfinished:
        rerun_after(unfinished)


def _subject(workspace: Workspace, network: Network) -> str:
    """A mark of the nodes and their order, which a restarted server arrives at too."""
    names = network.names
    return workspace.remember("subject", names, lambda: str(zlib.crc32(ascii(names).encode())))


def _is_meant(workspace: Workspace, event: Data) -> bool:
    """Whether the nodes are still those that the browser showed. The slider may run ahead."""
    if event["do"] == "period":
        return workspace.project.series is not None
    subject = _subject(workspace, workspace.project.network)
    return shows_its_network(workspace) and event.get("subject", subject) == subject
