"""Send the stage to the browser, and take in what the user did there."""

from __future__ import annotations

import secrets
from functools import cache
from importlib.resources import files

import streamlit as st

from wsbmf_ui.chart import note_plotly
from wsbmf_ui.shell import shows_its_network
from wsbmf_ui.stage import scene, steering
from wsbmf_ui.stage.actions import act
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.widgets import guarded

_SCRIPTS = (
    *("dom", "graph", "camera", "shapes", "labels", "drawing", "gestures", "saving"),
    *("weights", "search", "legend", "inspector", "constraints", "bars", "stage"),
)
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
            elif shows_its_network(workspace):
                guarded(workspace, act)(workspace, event)
            else:
                workspace.error = "Another tab has opened this network, so your click was not used."

    key = remember("graph key", view.placement, lambda: secrets.token_hex(8))
    data = {
        "done": state.get(_DONE, 0),
        "subject": str(id(view.result.network.names)),
        "graphKey": key,
        # The nodes and links may take megabytes, and outlast many refits.
        "graph": scene.graph(view) if state.get(_SENT) != key else None,
        "found": remember("found", view, lambda: scene.found(view)),
        "steering": steering.steering(workspace, view),
    }
    state[_SENT] = key
    mount = st.components.v2.component(
        "wsbmf_stage", js=_read(*_SCRIPTS), css=_read("stage", suffix="css"), isolate_styles=False
    )
    mount(key=_KEY, data=data, on_events_change=take_events)


@cache
def _read(*names: str, suffix: str = "js") -> str:
    folder = files("wsbmf_ui.stage") / "browser"
    return "\n".join((folder / f"{name}.{suffix}").read_text(encoding="utf-8") for name in names)
