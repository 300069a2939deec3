"""Setting up a benchmark, and watching its curves fill in."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from wsbmf_core.experiments.sweep import BENCHMARKS, Sweep, levels_between, summarise
from wsbmf_core.figures.curves import sweep_figure
from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_core.wording import counted
from wsbmf_ui.chart import chart
from wsbmf_ui.panels.experiments import start, state_line
from wsbmf_ui.shell import explore
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.widgets import kept

_LEVELS = 5
_STARTS = 3


@dataclass
class Run:
    """A sweep, and the rows that it has made so far."""

    title: str
    sweep: Sweep
    rows: list[dict[str, Any]] = field(default_factory=list)

    @property
    def n_runs(self) -> int:
        return self.sweep.n_runs

    def __call__(self, n_jobs: int, progress: Progress) -> None:
        with closing(self.sweep.run(n_jobs)) as rows:
            for row in rows:
                self.rows.append(row)
                done, total = len(self.rows), self.sweep.n_runs
                progress(done / total, f"{done} of {total} fits")


def sweep_form(workspace: Workspace) -> Sweep:
    name = kept(
        workspace,
        st.selectbox,
        "Generator",
        "benchmark",
        next(iter(BENCHMARKS)),
        options=list(BENCHMARKS),
        format_func=lambda name: BENCHMARKS[name].title,
    )
    benchmark = BENCHMARKS[name]
    low, high = kept(
        workspace,
        st.slider,
        benchmark.difficulty,
        f"range_{name}",
        benchmark.usual,
        min_value=benchmark.limits[0],
        max_value=benchmark.limits[1],
        step=benchmark.step,
    )
    share = kept(
        workspace,
        st.slider,
        "Pairs given as constraints",
        "share",
        5,
        min_value=0,
        max_value=20,
        format="%d%%",
        help="A random share of the first part's pairs.",
    )
    repeats = kept(workspace, st.number_input, "Repeats", "repeats", 5, min_value=1, max_value=100)
    give_k = kept(workspace, st.toggle, "Give the methods the true k", "give_k", False)
    levels = levels_between(benchmark, low, high, _LEVELS)
    sweep = Sweep(name, levels, repeats, share / 100, give_k, _STARTS)

    named = (
        f"{benchmark.title}: {benchmark.symbol} from {low:g} to {high:g}, "
        f"{counted(repeats, 'repeat')}, {share}% of the pairs known, "
        f"k {'given' if give_k else 'chosen by each method'}"
    )
    run = workspace, "sweep", Run(named, sweep)
    st.button(f"Run {sweep.n_runs} fits", type="primary", on_click=start, args=run, width="stretch")
    return sweep


def open_generated(workspace: Workspace, sweep: Sweep) -> None:
    benchmark = BENCHMARKS[sweep.benchmark]
    with st.popover("Explore one network", width="stretch"):
        level = st.selectbox(benchmark.symbol, sweep.levels, len(sweep.levels) // 2)
        repeat = st.selectbox("Repeat", range(sweep.repeats))
        if st.button("Open in Explore", type="primary"):
            title = f"{benchmark.title}, {benchmark.symbol} = {level:g}, repeat {repeat}"
            explore(
                workspace, Project.new(sweep.network(level, repeat).network, title, k=benchmark.k)
            )


def sweep_results(job: Job, run: Run) -> None:
    sweep, table = run.sweep, state_line(job, run, "benchmark.csv")
    if table.empty:
        return
    benchmark, summary = BENCHMARKS[sweep.benchmark], summarise(table)
    titles = {"score": benchmark.score, "k": f"Communities found (true: {benchmark.k})"}
    for column, (name, title) in zip(st.columns(2), titles.items(), strict=True):
        with column:
            figure = sweep_figure(summary, name, sweep.contenders, benchmark.difficulty, title)
            chart(figure, f"benchmark-{name}")
    st.caption(
        f"Means with standard errors; each factorization has {sweep.n_init} starts. Constraints "
        "are firm for the refined method, and have γ = 1 for the published one. A projection is "
        "scored on its own part only."
    )
    projections = table[table["method"].str.contains("projection")]
    if n := int((projections["k"] <= 1).sum()):
        st.markdown(
            f"**Why do the projections lie at 0?** {n} of their {len(projections)} fits found just "
            "one community, which tells nothing and so scores 0. A projection links two nodes if "
            "they share any neighbour. In these networks most pairs do, whatever their "
            "communities, so little is left to divide."
        )
