"""The method, the number of communities and the seed."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from wsbmf_core.settings import most_communities
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.widgets import bound

_METHODS = {"refined": "Refined", "paper": "As published"}
_LARGEST_K_OFFERED = 100


def settings(workspace: Workspace) -> None:
    project = workspace.project
    largest = max(min(most_communities(project.network), _LARGEST_K_OFFERED), project.k or 1)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        bound(
            st.segmented_control,
            "Method",
            "method",
            project.method,
            lambda method: change_settings(workspace, method=method),
            options=list(_METHODS),
            format_func=_METHODS.get,
            required=True,
            help="Refined finds more of the overlapping nodes and outliers, and copes with hubs.",
        )
        bound(
            st.selectbox,
            "Communities, k",
            "k",
            project.k or 0,
            lambda k: change_settings(workspace, k=k or None),
            options=range(largest + 1),
            format_func=lambda k: str(k or "Auto"),
        )


def seed_setting(workspace: Workspace) -> None:
    bound(
        st.number_input,
        "Seed of the random starts",
        "seed",
        workspace.project.seed,
        lambda seed: change_settings(workspace, seed=int(seed or 0)),
        min_value=0,
        step=1,
    )


def change_settings(workspace: Workspace, **changes: object) -> None:
    project = workspace.project
    now = {"method": project.method, "k": project.k, "seed": project.seed}
    if now | changes != now:
        workspace.edit(project.with_settings(**now | changes))  # type: ignore[arg-type]


def search_again(workspace: Workspace) -> None:
    workspace.edit(replace(workspace.project, k=None, choice=None))
