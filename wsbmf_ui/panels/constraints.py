"""Adding constraints, and the list of those that stand."""

from __future__ import annotations

from typing import Any

import streamlit as st

from wsbmf_core.analysis.suggest import suggest_pairs
from wsbmf_core.constraints import KINDS, Constraint, Pair
from wsbmf_core.figures.drawing import KIND_WORDS
from wsbmf_core.reading.constraints import read_constraints
from wsbmf_ui.panels.node_search import node_picker
from wsbmf_ui.shell import shows_its_network
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import guarded, kept

_EXPLAINED = {
    "existence": "They will share a community (an existence constraint).",
    "absence": "They will share no community (an absence constraint).",
    "ignore": "Their link, or the lack of one, will not count (L = 0).",
}
_MAX_ROWS = 25


def constrain(workspace: Workspace, a: int, b: int, kind: str | None = None) -> None:
    """Add a constraint with the chosen tool and firmness."""
    if not shows_its_network(workspace):
        workspace.error = "Another tab has opened this network, so your click was not used."
        return
    choices = workspace.choices
    kind = kind or choices.get("tool", KINDS[0])
    gamma = choices.get("gamma", 1.0) if choices.get("soft") and kind != "ignore" else None
    guarded(workspace, lambda: workspace.constrain([Constraint(a, b, kind, gamma)]))()


def clicked_pair(workspace: Workspace, event: dict) -> None:
    constrain(workspace, *event["pair"])


def tools(workspace: Workspace) -> None:
    with st.container(gap="xsmall"):
        tool = kept(
            workspace,
            st.segmented_control,
            "**Click two nodes** to say what you know",
            "tool",
            KINDS[0],
            options=KINDS,
            format_func=lambda kind: KIND_WORDS[kind].capitalize(),
            required=True,
            width="stretch",
        )
        st.caption(_EXPLAINED[tool])
        with st.container(horizontal=True, gap="xsmall"):
            with st.popover("By name", width="stretch"):
                _by_name(workspace)
            soft, gamma = workspace.choices.get("soft"), workspace.choices.get("gamma", 1.0)
            with st.popover(f"γ = {gamma}" if soft else "Firm", width="stretch", key="firmness"):
                _firmness(workspace)
            with st.popover("From CSV", width="stretch"):
                _from_file(workspace)


def _by_name(workspace: Workspace) -> None:
    with st.container(width=320):
        a = node_picker(workspace, "First node", "first")
        b = node_picker(workspace, "Second node", "second")
        st.button(
            "Add the constraint",
            type="primary",
            disabled=a is None or b is None,
            on_click=constrain,
            args=(workspace, a, b),
        )


def _firmness(workspace: Workspace) -> None:
    st.markdown("A firm constraint always holds. The links may outvote a soft one.")
    if kept(workspace, st.toggle, "Make new constraints soft", "soft", False):
        kept(
            workspace,
            st.number_input,
            "Weight γ; a link has 1",
            "gamma",
            1.0,
            min_value=0.0,
            step=1.0,
        )


def _from_file(workspace: Workspace) -> None:
    def add() -> None:
        if upload := st.session_state["constraints_file"]:
            workspace.constrain(read_constraints(upload, workspace.project.network))

    st.file_uploader(
        "A table with the columns a, b, kind and, if you like, gamma",
        key="constraints_file",
        on_change=guarded(workspace, add),
    )


def constraint_list(workspace: Workspace) -> None:
    pairs = workspace.project.pairs
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"**Constraints ({len(pairs):,})**")
        st.button("Undo", on_click=workspace.undo, disabled=not workspace.past)
        st.button("Redo", on_click=workspace.redo, disabled=not workspace.future)
        st.button("Clear", on_click=workspace.remove_constraints, args=pairs, disabled=not pairs)
    if not pairs:
        return
    result = workspace.project.result
    gammas = dict(zip(result.pairs, result.gammas, strict=True)) if result else {}
    broken = set(result.broken) if result else set()
    height: Any = 190 if len(pairs) > 3 else "content"
    with st.container(height=height, border=False, gap="xsmall", key="constraint_list"):
        for pair in sorted(pairs, key=lambda pair: pair in broken)[::-1][:_MAX_ROWS]:
            _row(workspace, pair, gammas.get(pair), pair in broken)
        if len(pairs) > _MAX_ROWS:
            st.caption(f"{len(pairs) - _MAX_ROWS:,} more; the report on the Save page has all.")


def _row(workspace: Workspace, pair: Pair, gamma: float | None, broken: bool) -> None:
    a, b = (markdown_text(workspace.project.network.label(node)) for node in (pair.a, pair.b))
    if gamma is None:
        state = ":gray-badge[waiting]"
    elif pair.kind == "ignore":
        state = "· L = 0"
    else:
        badge = ":red-badge[broken]" if broken else ":green-badge[held]"
        state = f"· {'firm' if pair.firm else 'soft'}, γ = {gamma:g} {badge}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"{a} and {b}  \n:small[{KIND_WORDS[pair.kind]} {state}]", width="stretch")
        st.button(
            "Remove",
            key=f"remove_{pair.a}_{pair.b}",
            type="tertiary",
            on_click=workspace.remove_constraints,
            args=(pair,),
        )


def question(workspace: Workspace, view: View) -> None:
    """Ask about the pair whose answer would help the most."""
    result = view.result
    skipped = workspace.remember("skipped", result.network, set[int])
    offered = workspace.remember(
        "questions", (result, len(skipped)), lambda: suggest_pairs(result, len(skipped) + 1)
    )
    pair = next((pair for pair in offered if pair[0] not in skipped), None)
    if pair is None or result.k == 1:
        return
    a, b = (markdown_text(result.network.label(node)) for node in pair)
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"Do **{a}** and **{b}** belong together?")
        with st.container(horizontal=True, gap="xsmall"):
            waiting = workspace.project.outdated
            for answer, kind in (("Yes", "existence"), ("No", "absence")):
                st.button(
                    answer, on_click=constrain, args=(workspace, *pair, kind), disabled=waiting
                )
            st.button("Skip", on_click=skipped.add, args=(pair[0],))
