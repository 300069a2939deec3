"""What comes before the guesses: the reader's questions, and which upload lists the nodes."""

from __future__ import annotations

import streamlit as st

from wsbmf_core.building.options import ABOUT
from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.marking import with_answer
from wsbmf_ui.importing.wording import ARRANGEMENTS
from wsbmf_ui.text import markdown_text


def draw_question(draft: Draft, attempt: Attempt) -> None:
    """A few whole readings with their counts. The rest of the form shows the one that is picked."""
    if not (question := attempt.question):
        return
    answers, key = attempt.readings, f"import_{attempt.key}_answer"
    texts = [markdown_text(f"{a.words[0].upper()}{a.words[1:]} — {a.counts}") for a in answers]
    st.session_state[key] = attempt.answer and texts[answers.index(attempt.answer)]

    def record() -> None:
        answer = answers[texts.index(st.session_state[key])]
        draft.choose(attempt.key, with_answer(attempt.choices, attempt.asked_with, answer.options))

    label = question.problem
    if question.after_failure:
        label = f"{attempt.reading.name}: the first table cannot be read as it is, but these can."
    with st.container(border=True):
        st.radio(f"**{markdown_text(label)}**", texts, index=None, key=key, on_change=record)


def draw_node_table(draft: Draft, attempts: list[Attempt]) -> None:
    names = [name for place, (name, _) in enumerate(draft.files) if place not in draft.aside]
    if len(names) < 2:
        return
    key, used = "import_node_table", (a.reading.settled.get("node_table") for a in attempts)
    st.session_state[key] = draft.node_table or next((n for n in used if n in names), False)
    st.selectbox(
        ABOUT["node_table"].label,
        [False, *names],
        format_func=lambda name: name or "None",
        key=key,
        on_change=lambda: setattr(draft, "node_table", st.session_state[key]),
        help="A file with a row for each node, which gives its name, its side or its labels.",
        width=300,
    )


def draw_arrangement(draft: Draft) -> None:
    if not (offered := draft.arrangements()):
        return
    key = "import_arrangement"
    st.session_state[key] = draft.arranged
    with st.container(border=True):
        st.radio(
            "**These files are**",
            offered,
            format_func=ARRANGEMENTS.__getitem__,
            key=key,
            on_change=lambda: setattr(draft, "arrangement", st.session_state[key]),
        )
