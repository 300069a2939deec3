"""The method, the weights, and the settings that are folded away."""

from __future__ import annotations

import streamlit as st

from wsbmf_core.settings import most_communities
from wsbmf_ui.stage.actions import change_settings
from wsbmf_ui.stage.choice import least_k
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.widgets import bound, kept

METHOD_WORDS = {"refined": "Refined", "paper": "As published"}


def method_switch(workspace: Workspace) -> None:
    bound(
        st.segmented_control,
        "Method",
        "method",
        workspace.project.method,
        lambda method: change_settings(workspace, method=method),
        options=list(METHOD_WORDS),
        format_func=METHOD_WORDS.get,
        required=True,
        label_visibility="collapsed",
    )


def weights_switch(workspace: Workspace) -> None:
    if workspace.project.network.has_weights:
        bound(
            st.toggle,
            "Use weights",
            "weighted",
            workspace.project.weighted,
            lambda weighted: change_settings(workspace, weighted=weighted),
        )


def settings(workspace: Workspace) -> None:
    project, least = workspace.project, least_k(workspace.project)
    bound(
        st.number_input,
        "Communities, k",
        "k",
        project.k,
        lambda k: change_settings(workspace, k=k),
        min_value=min(least, project.k or least),
        max_value=most_communities(project.network),
        step=1,
        placeholder="Chosen for you",
    )
    if project.k:
        st.button("Choose k for me", on_click=lambda: change_settings(workspace, k=None))
    # The refined method's starts need no seed. One that a file brought can still be taken back.
    if project.method == "paper" or project.seed:
        bound(
            st.number_input,
            "Seed of the random starts",
            "seed",
            project.seed,
            lambda seed: change_settings(workspace, seed=int(seed or 0)),
            min_value=0,
            step=1,
        )
    explained = "A firm constraint always holds. The links may outvote a soft one."
    if kept(workspace, st.toggle, "Make new constraints soft", "soft", False, help=explained):
        label = "Their weight γ; a link has 1"
        kept(workspace, st.number_input, label, "gamma", 1.0, min_value=0.0, step=1.0)
