"""Show the input and how it was read, with a control for each thing that was guessed."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.options import ABOUT
from wsbmf_core.network import Network
from wsbmf_core.wording import counted
from wsbmf_ui.importing.controls import Controls
from wsbmf_ui.importing.corner import network_corner
from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.questions import draw_arrangement, draw_node_table, draw_question
from wsbmf_ui.importing.table_form import draw_table
from wsbmf_ui.text import markdown_text

_PAPER_SHARE = 0.3
_PER_ROW = 3
_HELP = {"unlisted": "It is unknown if each person saw only some of the items, as with ratings."}
_PICKERS = ("member", "sheet")
# In a table, these are set by its rows, roles and meanings.
_MARKED = (
    *("cells", "header", "header_rows", "row_names", "nodes", "spread", "labels", "weight"),
    *("kind", "period", "link", "no_link", "unknown", "scale", "blank"),
)


def preview(draft: Draft, warn_in: DeltaGenerator | None = None) -> Network | None:
    """Draw the form. Returns the network, or None while there is no input or it has an error.

    The reader's warnings come first, or go into `warn_in`, beside the button that accepts them.
    """
    with st.spinner("Reading…"):
        attempts = draft.attempts()
        result = draft.result() if attempts else None
    if not attempts:
        return None
    with warn_in or st.container():
        _warnings(attempts)
    with st.container():
        if draft.arranged in (None, "chain") or draft.node_table is not None:
            draw_node_table(draft, attempts)
        for attempt in attempts:
            draw_question(draft, attempt)
        _remarks(
            [
                f"{a.reading.name} is read as {a.like} is, since their titles are the same."
                for a in attempts
                if a.like
            ]
        )
        draw_arrangement(draft)
    doubted = doubts(result, result.has_weights) if isinstance(result, Network) else []
    with st.container():
        if isinstance(result, Network):
            result = _counts_and_names(draft, result)
            for doubt in doubted:
                st.warning(markdown_text(doubt), icon=":material/warning:")
        elif result:
            _error(result)
        elif len(attempts) > 1:
            unread = ", ".join(attempt.reading.name for attempt in attempts if not attempt.network)
            st.warning(markdown_text(f"Not read yet: {unread}. See its tab for the way out."))
    networks = [attempt.network for attempt in attempts if attempt.network]
    if len(attempts) == 1:
        _file(Controls(draft, attempts[0]))
    else:
        tabs = st.tabs([markdown_text(attempt.reading.name) for attempt in attempts])
        for tab, attempt in zip(tabs, attempts, strict=True):
            with tab:
                _file(Controls(draft, attempt))
    with st.container():
        _filters(draft, networks)
        if isinstance(result, Network):
            own = tuple(note for network in networks for note in network.notes)
            _remarks([note for note in result.notes if not note.endswith(own)])
    if draft.choices or draft.filters or draft.node_table is not None:
        st.button(
            "Back to the guesses",
            on_click=draft.forget_choices,
            type="tertiary",
            icon=":material/undo:",
        )
    if not isinstance(result, Network):
        return None
    return replace(result, notes=(*result.notes, *doubted))


def _warnings(attempts: list[Attempt]) -> None:
    for attempt in (attempt for attempt in attempts if attempt.network):
        source = f"{attempt.reading.name}: " if len(attempts) > 1 else ""
        for note in (note for note in attempt.reading.notes if note.is_warning):
            st.warning(markdown_text(source + note.text), icon=":material/warning:")


def _counts_and_names(draft: Draft, network: Network) -> Network:
    """Show the counts; returns the network with the parts named as the user likes."""
    renamed = draft.renamed(network)
    counts = [*zip(renamed.part_names, network.shape, strict=True), ("links", network.n_links)]
    if periods := draft.periods():
        counts.append(("periods", len(periods)))
    if network.n_unknown:
        counts.append(("unknown cells", network.n_unknown))
    with st.container(horizontal=True, gap="large", vertical_alignment="bottom"):
        for what, count in counts:
            st.metric(markdown_text(what), f"{count:,}", width="content")
        with st.container(horizontal=True):
            for p, read in enumerate(network.part_names):
                _part_name(draft, read, f"import_part_{p}")
    return renamed


def _part_name(draft: Draft, read: str, key: str) -> None:
    st.session_state[key] = draft.part_names.get(read, "")
    st.text_input(
        f"Another name for “{markdown_text(read)}”",
        key=key,
        on_change=lambda: draft.part_names.update({read: st.session_state[key].strip()}),
        width=200,
    )


def _error(message: str) -> None:
    st.error(markdown_text(message), icon=":material/error:")


def _remarks(notes: tuple[str, ...] | list[str]) -> None:
    if notes:
        lines = (f":material/info: {markdown_text(note)}" for note in notes)
        st.markdown("  \n".join(lines))


def _file(controls: Controls) -> None:
    attempt, reading = controls.attempt, controls.reading
    is_table = reading.table.grid is not None and len(reading.table.grid) > 0
    options = _applying(controls, is_table)
    # Containers keep what follows in its place, so that the table keeps the focus.
    with st.container():
        if is_table:
            pickers = [name for name in _PICKERS if len(reading.choices.get(name, ())) > 1]
            options = [name for name in options if name not in _PICKERS]
            draw_table(controls, pickers)
    with st.container():
        _outcome(controls)
    if not (attempt.network or is_table):
        # Where a graph cannot be read, any control may be the way out.
        _grid(controls, options)
        return
    facts = {
        option: " ".join(note.fact for note in reading.notes if note.option == option)
        for option in options
        if option not in ("layout", "format")
    }
    shown = [option for option, fact in facts.items() if fact or option in ("unlisted", "split")]
    data, choices = st.columns([2, 3], gap="medium")
    if attempt.network:
        as_links = reading.settled.get("layout") != "matrix"
        data.caption("The first links, as read" if as_links else "The first cells, as read")
        data.dataframe(network_corner(attempt.network, as_links), hide_index=as_links)
    with choices if attempt.network else data:
        for option in shown:
            control, text = st.columns(2, vertical_alignment="bottom")
            text.caption(markdown_text(facts[option] or _HELP.get(option, "")))
            with control:
                controls.draw(option)
        if not controls.choices.lacking:
            told = (None, "weight", "period") if is_table else (None,)
            notes = [n for n in reading.notes if n.option in told and n.option not in shown]
            notes = [n for n in notes if not n.is_warning and n.fact not in reading.table.unlinked]
            _remarks([note.text for note in notes])
    if others := [name for name in options if name not in shown]:
        with st.expander("More ways to read it"):
            _grid(controls, others)


def _applying(controls: Controls, is_table: bool) -> list[str]:
    """The options that have a control of their own for this file."""
    reading, chosen = controls.reading, controls.choices.options
    names = [name for name in ABOUT if name in reading.settled or name in chosen]
    # The threshold is one for all files, and a table of nodes may be another upload.
    hidden = {"threshold", "scale", *(_MARKED if is_table else ())}
    if "node_table" not in reading.choices:
        hidden.add("node_table")
    if not reading.settled.get("split"):
        hidden.add("split")
    has_repeats = any(note.fact.endswith("too few to be weights.") for note in reading.notes)
    if reading.settled.get("weight") in (True, False) and (has_repeats or chosen.get("weight")):
        hidden.discard("weight")
    return [name for name in names if name not in hidden]


def _outcome(controls: Controls) -> None:
    """What went wrong, or else what was lost."""
    attempt, reading = controls.attempt, controls.reading
    if controls.choices.lacking:
        st.info(controls.choices.lacking, icon=":material/info:")
    elif attempt.error:
        _error(attempt.error)
    else:
        if (lines := reading.table.lines) is not None:
            total = f"The table has {counted(len(lines), 'row')} of data."
            lost = reading.table.unlinked or ["Each gave a link."]
            if controls.draft.filters:
                lost = [*lost, "That is before the filters below."]
            st.markdown(markdown_text(" ".join([total, *lost])))


def _grid(controls: Controls, options: list[str]) -> None:
    for row in zip_longest(*[iter(options)] * _PER_ROW):
        for place, option in zip(st.columns(_PER_ROW), row, strict=True):
            if option:
                with place:
                    controls.draw(option)


def _filters(draft: Draft, networks: list[Network]) -> None:
    """Offered where they could change anything."""

    def keep(option: str) -> None:
        value = st.session_state[f"import_{option}"]
        others = {name: v for name, v in draft.filters.items() if name != option}
        draft.filters = others | (
            {option: _PAPER_SHARE if value is True else value} if value else {}
        )

    weights = [block.data for network in networks for block in network.weights]
    low, high = (
        min((w.min() for w in weights), default=0),
        max((w.max() for w in weights), default=0),
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        if low < high or "threshold" in draft.filters:
            st.session_state["import_threshold"] = draft.filters.get("threshold")
            st.number_input(
                ABOUT["threshold"].label,
                min_value=0.0,
                value=None,
                step=1.0,
                format="%g",
                placeholder=f"Any, from {low:g} to {high:g}",
                key="import_threshold",
                on_change=keep,
                args=("threshold",),
                width=300,
            )
        if any(network.n_unknown for network in networks) or "max_unknown" in draft.filters:
            st.session_state["import_max_unknown"] = "max_unknown" in draft.filters
            st.checkbox(
                ABOUT["max_unknown"].label,
                key="import_max_unknown",
                on_change=keep,
                args=("max_unknown",),
                help="The paper's rule: a node with so many unknown cells says too little.",
            )
