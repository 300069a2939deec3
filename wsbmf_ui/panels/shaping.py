"""Filter and merge the nodes of the network that is open, and take such steps back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from wsbmf_core.analysis.description.labels import coded
from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network, shaped
from wsbmf_core.project.reshaping import after_steps
from wsbmf_core.project.set_aside import set_aside
from wsbmf_core.project.work import Project
from wsbmf_core.shaping.filtering import filter_step
from wsbmf_core.shaping.merging import lookalikes, new_names
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted, quoted, some_of
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded

_MOST_LISTED = 5000
_VERBS = {"is": "drop_labels", "is not": "keep_labels"}


def shaping(workspace: Workspace) -> None:
    project = workspace.project
    made = f" ({counted(len(project.steps), 'step')} so far)" * bool(project.steps)
    label = f"Filter or merge the nodes of **{markdown_text(project.title)}**{made}"
    st.session_state["shaping"] = workspace.choices.get("shaping", False)
    box = st.expander(
        label,
        key="shaping",
        icon=":material/filter_alt:",
        on_change=lambda: workspace.choices.update(shaping=st.session_state["shaping"]),
    )
    if box.open:
        with box:
            _steps(workspace)
            left, right = st.columns([2, 1], gap="large")
            with left:
                _filter(workspace)
            with right:
                _merge(workspace)
    for sentence in set_aside(project):
        st.markdown(f":material/info: {markdown_text(sentence)}")
    if alike := _alike(workspace, project.all_nodes, "open"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f":material/info: {alike}")
            _button(workspace, "Merge them", "merge_alike", Project.merged_alike)


def merge_offer(workspace: Workspace, project: Project, reading: object) -> Callable[[], Project]:
    """For a network that is about to be used: one tick merges its lookalikes on the way in."""
    is_open = project.name == workspace.project.name
    alike = not is_open and _alike(workspace, project.all_nodes, "new", reading)
    wanted = alike and st.checkbox(f"{alike} **Merge them**", key="merge_new")
    return project.merged_alike if wanted else lambda: project


def _alike(workspace: Workspace, network: Network, name: str, key: object = None) -> str:
    found = workspace.remember(f"{name} lookalikes", key or network, partial(lookalikes, network))
    groups = [" / ".join(n for _, n in keys) for part in found.values() for keys in part.values()]
    if not groups:
        return ""
    listed = some_of([f"“{group}”" for group in groups], 3)
    return markdown_text(f"Some names differ only in case or spacing: {listed}.")


def _button(
    workspace: Workspace, label: str, key: str, change: Callable[[Project], Project], **looks: Any
) -> None:
    """It edits the project that was on the screen, and no other that a second tab has opened.

    A click also commits what was just typed, so `change` must read the form when it is called.
    """
    shown = workspace.project.all_nodes

    def edit() -> None:
        if workspace.project.all_nodes is not shown:
            raise InputError("Another tab has changed this network, so your click was not used.")
        if (project := change(workspace.project)) is not workspace.project:
            workspace.edit(project)

    st.button(label, key=key, on_click=guarded(workspace, edit), **looks)


def _key(workspace: Workspace, name: str) -> str:
    """A form starts afresh with each network."""
    return f"{name}_{id(workspace.project.all_nodes)}"


def _steps(workspace: Workspace) -> None:
    project = workspace.project
    for index, step in enumerate(project.steps):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            said = f"{step.rule}." if project.series else step.describe()
            st.markdown(f":material/check: {markdown_text(said)}")
            without = partial(Project.without_step, index=index)
            _button(workspace, "Take back", f"take_back_{index}", without, type="tertiary")
    if project.steps:
        st.caption(
            "The network as it was read is kept. A node that returns brings its constraints and "
            "pins with it."
        )


def _names(
    workspace: Workspace, label: str, name: str, part: int | None = None
) -> Callable[[], list[Any]]:
    """Nodes to choose from; of a large network the best linked, and any other can be typed.

    The function that it returns gives those that are chosen when it is called.
    """
    network = workspace.project.all_nodes

    def choices() -> dict[str, Key]:
        ranked = (-network.degrees).argsort(kind="stable")
        ranked = ranked if part is None else ranked[network.node_parts[ranked] == part]
        nodes = ranked[:_MOST_LISTED].tolist()
        return dict(zip(map(network.label, nodes), network.keys_at(nodes), strict=True))

    listed = workspace.remember(f"{name} choices", (network, part), choices)
    key = _key(workspace, f"{name}_{part}")
    st.multiselect(
        label, listed, key=key, placeholder="Type or choose names", accept_new_options=True
    )
    return lambda: [listed.get(text, text) for text in st.session_state[key]]


def _filter(workspace: Workspace) -> None:
    project, key = workspace.project, partial(_key, workspace)
    network = project.all_nodes
    st.markdown("**Leave nodes out**")
    among, few, many = st.columns(3, vertical_alignment="bottom")
    side = among.selectbox(
        "Among",
        range(-1, len(network.shape)),
        format_func=lambda p: "All parts" if p < 0 else network.part_names[p],
        key=key("filter_part"),
    )
    part = None if side < 0 else side
    few.number_input(
        "With fewer links than",
        min_value=1,
        value=None,
        key=key("min_links"),
        help="Repeated until it holds for every node that remains.",
    )
    many.number_input(
        "Linked to more than this % of the other side",
        min_value=0.0,
        max_value=100.0,
        value=None,
        step=5.0,
        format="%g",
        key=key("max_share"),
        help="For hubs, such as salt or a unanimous vote.",
    )
    by_name = _names(workspace, "By name", "drop", part)
    title = None
    if network.attributes:
        titles, verbs, values = st.columns([2, 1, 3], vertical_alignment="bottom")
        title = titles.selectbox("By known label", [*network.attributes], key=key("label"))
        offered = workspace.remember(
            "label values", (network, title), lambda: coded(network.attributes[title])[0]
        )
        verbs.selectbox("That", _VERBS, key=key("verb"))
        values.multiselect("One of", offered[:_MOST_LISTED], key=key(f"values_{title}"))

    def rules() -> dict[str, Any]:
        form = st.session_state
        share = form[key("max_share")]
        asked = {
            "part": part,
            "min_links": form[key("min_links")],
            "max_share": None if share is None else share / 100,
            "drop": by_name(),
        }
        if title is not None and form[key(f"values_{title}")]:
            asked[_VERBS[form[key("verb")]]] = {title: form[key(f"values_{title}")]}
        return asked

    try:
        if step := filter_step(network, **rules()):
            _preview(workspace, step, lambda shown: shown.filtered(**rules()))
    except InputError as error:
        st.warning(markdown_text(str(error)), icon=":material/warning:")


def _preview(workspace: Workspace, step: Step, change: Callable[[Project], Project]) -> None:
    project = workspace.project
    going = workspace.remember("going", (project.all_nodes, step), partial(_going, project, step))
    if going.empty:
        st.caption("No node would go.")
        return
    parts = ", ".join(f"{n:,} of {part}" for part, n in going["part"].value_counts().items())
    where = ", from some or all periods" * bool(project.series)
    with st.container(horizontal=True, vertical_alignment="center"):
        label = f"Leave out {counted(len(going), 'node')}"
        _button(workspace, label, "filter", change, type="primary")
        st.markdown(markdown_text(f"These would go{where}: {parts}."))
    st.dataframe(going.head(_MOST_LISTED), hide_index=True, height=min(38 + 35 * len(going), 250))


def _going(project: Project, step: Step) -> pd.DataFrame:
    """The nodes that `step` would leave out, the best linked first."""
    if project.series:
        after = after_steps(project.scope.networks, [*project.network.steps, step])
        changes = [(old, after.get(at)) for at, old in project.series.networks.items()]
    else:
        changes = [(project.network, shaped(project.network, [step]))]
    rows = []
    for old, new in changes:
        keys = old.keys_at(range(old.n_nodes))
        gone = np.flatnonzero(new.places(keys) < 0) if new else range(old.n_nodes)
        rows += [(*keys[node][::-1], old.degrees[node]) for node in gone]
    table = pd.DataFrame(rows, columns=["node", "part", "links"])
    table = table.groupby(["node", "part"], sort=False, as_index=False).sum()
    return table.sort_values("links", ascending=False, kind="stable")


def _merge(workspace: Workspace) -> None:
    st.markdown("**Make several nodes one**")
    nodes, key = _names(workspace, "Nodes", "merge"), _key(workspace, "merged_name")

    def first() -> str:
        return next((node if isinstance(node, str) else node[1] for node in nodes()), "")

    def merge(project: Project) -> Project:
        name = st.session_state[key].strip()
        if len(nodes()) < 2 and not name:
            raise InputError("Choose two nodes or more, or give the one a new name.")
        merged = project.merged({name or first(): nodes()})
        for new in set(new_names(merged.steps[-1]).values()):
            if project.as_read.has_node(new) and not project.all_nodes.has_node(new):
                raise InputError(
                    f"A node that is not shown is called {quoted(name)}. Choose another name."
                )
        return merged

    st.text_input("New name", key=key, placeholder=first())
    _button(workspace, "Merge", "merge", merge, disabled=not nodes())
    st.caption("Their links are joined, and weights add up.")
