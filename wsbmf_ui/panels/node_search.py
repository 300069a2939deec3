"""Choosing a node by its name."""

from __future__ import annotations

import streamlit as st

from wsbmf_core.network import Network
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text

_MAX_LISTED = 3000
_MAX_MATCHES = 30


def matching_nodes(network: Network, text: str) -> list[int]:
    """The positions whose names contain `text`: whole names first, then the best linked."""
    wanted, names = text.strip().casefold(), network.node_names
    found = [position for position, name in enumerate(names) if wanted in name.casefold()]
    return sorted(found, key=lambda p: (names[p].casefold() != wanted, -network.degrees[p]))


def node_picker(workspace: Workspace, label: str, key: str) -> int | None:
    """A searchable list; for a network too large to list, a search box and its best matches."""
    network = workspace.project.network
    key = f"{key}_{id(network.names)}"
    if network.n_nodes <= _MAX_LISTED:
        positions = range(network.n_nodes)
        return st.selectbox(label, positions, None, network.label, key, placeholder="Type a name")
    if not (text := st.text_input(label, key=key, placeholder="Type a name and press Enter")):
        return None
    matches = workspace.remember(label, (network, text), lambda: matching_nodes(network, text))
    if not matches:
        st.caption(f"No name contains “{markdown_text(text)}”.")
        return None
    return st.selectbox(
        f"Matches for {label}",
        matches[:_MAX_MATCHES],
        0,
        network.label,
        label_visibility="collapsed",
    )
