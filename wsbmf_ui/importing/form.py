"""Show how the input was read, with each guess beside the control that overrides it."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

import streamlit as st

from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.options import OPTION_NAMES, hinted_options
from wsbmf_core.network import Network
from wsbmf_ui.importing.controls import Controls
from wsbmf_ui.importing.corner import file_corner, network_corner
from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.questions import draw_arrangement, draw_node_table, draw_question
from wsbmf_ui.importing.wording import LABELS, in_form_words
from wsbmf_ui.text import markdown_text

_PAPER_SHARE = 0.3
_PER_ROW = 3


def preview(draft: Draft) -> Network | None:
    """Draw the form. Returns the network, or None while there is no input or it has an error."""
    if not draft.inputs:
        return None
    with st.spinner("Reading…"):
        linked, result = draft.linked(), draft.result()
        attempts = list(linked.values())
    with st.container():
        if draft.arranged in (None, "chain") or draft.node_table is not None:
            draw_node_table(draft, attempts)
        for index, attempt in linked.items():
            draw_question(draft, index, attempt)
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
            unread = ", ".join(attempt.reading.name for attempt in attempts if attempt.error)
            st.warning(markdown_text(f"Not read yet: {unread}. See its tab for the way out."))
    networks = [attempt.network for attempt in attempts if attempt.network]
    with st.container():
        _filters(draft, networks)
        if isinstance(result, Network):
            own = tuple(note for network in networks for note in network.notes)
            _remarks([note for note in result.notes if not note.endswith(own)])
    if len(attempts) == 1:
        _file(Controls(draft, *next(iter(linked.items()))))
    else:
        tabs = st.tabs([markdown_text(attempt.reading.name) for attempt in attempts])
        for tab, (index, attempt) in zip(tabs, linked.items(), strict=True):
            with tab:
                _file(Controls(draft, index, attempt))
    if any(draft.overrides.values()) or draft.filters or draft.node_table is not None:
        st.button(
            "Back to the guesses",
            on_click=draft.forget_choices,
            type="tertiary",
            icon=":material/undo:",
        )
    if not isinstance(result, Network):
        return None
    return replace(result, notes=(*map(in_form_words, result.notes), *doubted))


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
    st.error(markdown_text(in_form_words(message)), icon=":material/error:")


def _remarks(notes: tuple[str, ...] | list[str]) -> None:
    if notes:
        lines = (f":material/info: {markdown_text(in_form_words(note))}" for note in notes)
        st.markdown("  \n".join(lines))


def _file(controls: Controls) -> None:
    attempt, reading = controls.attempt, controls.reading
    applying = [name for name in OPTION_NAMES if name in reading.settled or name in controls.chosen]
    if "threshold" in applying:
        # Its control is for the whole network, and stands above.
        applying.remove("threshold")
    if "node_table" in applying and "node_table" not in reading.choices:
        # It is another upload, and was chosen above.
        applying.remove("node_table")
    ways_out = [name for name in hinted_options(attempt.error or "") if name in applying]
    # Containers keep what follows in its place, so that an open expander stays open.
    with st.container():
        if attempt.error:
            _error(attempt.error)
            _grid(controls, ways_out)
    guesses = {
        option: " ".join(note.fact for note in reading.notes if note.option == option)
        for option in dict.fromkeys(note.option for note in reading.notes)
        if option in applying and option not in ways_out
    }
    # Looking for a range in the file takes the whole width.
    wide = attempt.network is None and reading.corner
    data, choices = (st.container(), st.container()) if wide else st.columns([2, 3], gap="medium")
    with data:
        _corners(attempt)
    with choices:
        for option, fact in guesses.items():
            control, text = st.columns(2, vertical_alignment="center")
            text.caption(markdown_text(in_form_words(fact)))
            with control:
                controls.draw(str(option))
    with st.container():
        _remarks(
            [note.text for note in reading.notes if note.option not in (*applying, "node_table")]
        )
    if others := [name for name in applying if name not in guesses and name not in ways_out]:
        with st.expander("More ways to read it"):
            _grid(controls, others)


def _grid(controls: Controls, options: list[str]) -> None:
    for row in zip_longest(*[iter(options)] * _PER_ROW):
        for place, option in zip(st.columns(_PER_ROW), row, strict=True):
            if option:
                with place:
                    controls.draw(option)


def _corners(attempt: Attempt) -> None:
    if attempt.network:
        as_links = attempt.reading.settled.get("layout") != "matrix"
        st.caption("The first links, as read" if as_links else "The first cells, as read")
        st.dataframe(network_corner(attempt.network, as_links), hide_index=as_links)
    elif attempt.reading.corner:
        st.caption("The first cells, as they stand in the file")
        st.dataframe(file_corner(attempt.reading), height=300)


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
                LABELS["threshold"],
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
                LABELS["max_unknown"],
                key="import_max_unknown",
                on_change=keep,
                args=("max_unknown",),
                help="The paper's rule: a node with so many unknown cells says too little.",
            )
