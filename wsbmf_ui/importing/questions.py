"""What comes before the guesses: the reader's questions, and which upload lists the nodes."""

from __future__ import annotations

import streamlit as st

from wsbmf_ui.importing.draft import Attempt, Draft
from wsbmf_ui.importing.wording import ARRANGEMENTS, LABELS
from wsbmf_ui.text import markdown_text


def draw_question(draft: Draft, index: int, attempt: Attempt) -> None:
    """Each answer with its counts. The rest of the form shows the one that is picked."""
    if not (question := attempt.question):
        return
    answers, key = question.answers, f"import_{index}_answer"
    texts = [markdown_text(f"{a.words[0].upper()}{a.words[1:]} — {a.counts}") for a in answers]
    st.session_state[key] = attempt.answer and texts[answers.index(attempt.answer)]

    def record() -> None:
        draft.answers = draft.answers | {index: answers[texts.index(st.session_state[key])].options}

    label = question.problem
    if question.after_failure:
        label = f"{attempt.reading.name}: the first table cannot be read as it is, but these can."
    with st.container(border=True):
        st.radio(f"**{markdown_text(label)}**", texts, index=None, key=key, on_change=record)


def draw_node_table(draft: Draft, attempts: list[Attempt]) -> None:
    names = [name for name, _ in draft.files]
    if len(names) < 2:
        return
    key, used = "import_node_table", (a.reading.settled.get("node_table") for a in attempts)
    st.session_state[key] = draft.node_table or next((n for n in used if n in names), False)
    st.selectbox(
        LABELS["node_table"],
        [False, *names],
        format_func=lambda name: name or "None",
        key=key,
        on_change=lambda: draft.set_node_table(st.session_state[key]),
        help="A file with a row for each node, which gives its name, its side or its labels.",
        width=300,
    )


def draw_arrangement(draft: Draft) -> None:
    if not (offered := draft.arrangements()):
        return
    key, attempts = "import_arrangement", draft.attempts()
    label = f"By its column “{attempts[0].period_column}”, this is"
    label = "These files are" if len(attempts) > 1 else label
    st.session_state[key] = draft.arranged
    with st.container(border=True):
        st.radio(
            f"**{markdown_text(label)}**",
            offered,
            format_func=ARRANGEMENTS.__getitem__,
            key=key,
            on_change=lambda: draft.arrange(st.session_state[key]),
        )
