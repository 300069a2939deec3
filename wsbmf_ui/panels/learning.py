"""The experiment on what answers are worth, for the network that is open."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import product
from typing import Any

import streamlit as st

from wsbmf_core.experiments.answering import WAYS_TO_ASK, answering
from wsbmf_core.experiments.truth import Truth
from wsbmf_core.figures.curves import learning_figure
from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_core.wording import counted
from wsbmf_core.writing.tables import subject
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.experiments import start, state_line
from wsbmf_ui.panels.settings import METHOD_WORDS
from wsbmf_ui.state import scoring
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept


@dataclass
class Curves:
    """Both methods under both ways to ask, from a `project` without answers."""

    title: str
    project: Project
    truth: Truth
    n_answers: int
    wrong: float
    rows: list[dict[str, Any]] = field(default_factory=list)

    @property
    def n_runs(self) -> int:
        return len(METHOD_WORDS) * len(WAYS_TO_ASK) * (self.n_answers + 1)

    def __call__(self, _: int, progress: Progress) -> None:
        def report(*_: object) -> None:
            progress(len(self.rows) / self.n_runs, f"{len(self.rows)} of {self.n_runs} fits")

        def add(method: str, ask: str, project: Project) -> None:
            score, n = self.truth.score(project.fitted), len(project.pairs)
            row = {"method": METHOD_WORDS[method], "questions": ask, "answers": n}
            self.rows.append(row | {"score": score, "k": project.fitted.k})
            report()

        starts = {
            method: self.project.with_settings(method=method).refit(1, report, split_anyway=True)
            for method in METHOD_WORDS
        }
        curves = {}
        for method, ask in product(starts, WAYS_TO_ASK):
            add(method, ask, starts[method])
            curves[method, ask] = answering(starts[method], self.truth, ask, self.wrong, 1, report)
        # The four curves grow together, so that a cancelled run still compares them.
        for _, ((method, ask), curve) in product(range(self.n_answers), curves.items()):
            if answered := next(curve, None):
                add(method, ask, answered)


def learning_form(workspace: Workspace) -> None:
    project, titles = workspace.project, scoring.titles(workspace)
    if scoring.is_hidden(workspace):
        st.markdown("This exercise hides its truth, so nothing answers from it for you.")
        return
    if not titles:
        st.markdown(
            f"{markdown_text(project.title)} has no known label with classes. Add one on the Data "
            "page, or open the sample **Writers and their subjects**."
        )
        return
    first = scoring.chosen_title(workspace) or titles[0]
    title = kept(workspace, st.selectbox, "The truth", "curve_truth", first, options=titles)
    n = kept(workspace, st.number_input, "Answers", "curve_answers", 40, min_value=1, max_value=200)
    limits = {"min_value": 0, "max_value": 50, "step": 5, "format": "%d%%"}
    wrong = kept(workspace, st.slider, "Answers that are wrong", "curve_wrong", 0, **limits)
    network = project.network
    said = f"{subject(project, one_period=True)} against “{title}”: {counted(n, 'answer')}"
    said += f", {wrong}% of them wrong" * bool(wrong)
    said += f", with k = {project.k}" * bool(project.k)
    bare = Project.new(network, **vars(project.inputs.settings))
    truth = Truth.of_label(title, network.attributes[title])
    run = Curves(said, bare, truth, n, wrong / 100)
    st.button(
        "Draw the curves",
        type="primary",
        width="stretch",
        on_click=start,
        args=(workspace, "curves", run),
    )


def learning_results(job: Job, run: Curves) -> None:
    table = state_line(job, run, "answers.csv")
    if table.empty:
        return
    chart(learning_figure(table, run.truth.measure), "learning")
    st.caption(
        "Each curve starts without your own constraints and pins, and is one run. Every answer is "
        "firm and followed by a refit. The score covers every labelled node, those that were asked "
        "about too. As published, k is held while it can meet the answers."
    )
    with st.expander("As a table"):
        wide = table.assign(curve=table["method"] + ", " + table["questions"])
        st.dataframe(wide.pivot(index="answers", columns="curve", values="score").round(3))
