"""Setting up a benchmark, and watching its curves fill in."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from wsbmf_core.experiments.sweep import BENCHMARKS, Sweep, levels_between, summarise
from wsbmf_core.figures.curves import sweep_figure
from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_core.writing.spreadsheets import csv_bytes
from wsbmf_ui.chart import chart
from wsbmf_ui.shell import explore
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.workspace import Workspace
from wsbmf_ui.text import markdown_text
from wsbmf_ui.widgets import kept

_LEVELS = 5
_STARTS = 3


@dataclass
class Run:
    """A sweep, and the rows that it has made so far."""

    sweep: Sweep
    rows: list[dict[str, Any]] = field(default_factory=list)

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

    def start() -> None:
        workspace.stop("sweep")
        run = workspace.choices["sweep"] = Run(sweep)
        workspace.jobs["sweep"] = Job(run)

    st.button(f"Run {sweep.n_runs} fits", type="primary", on_click=start, width="stretch")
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


def sweep_results(workspace: Workspace) -> None:
    if (job := workspace.jobs.get("sweep")) is None:
        st.info(
            "Every method runs on networks whose communities are planted, from easy to hard. "
            "Press Run, and the curves fill in as the fits finish."
        )
        return
    live = job.running
    st.fragment(_curves, run_every=1.0 if live else None)(job, workspace.choices["sweep"], live)


def _curves(job: Job, run: Run, live: bool) -> None:
    if live and not job.running:
        st.rerun()
    sweep, table = run.sweep, pd.DataFrame(run.rows[:])
    with st.container(horizontal=True, vertical_alignment="center"):
        if live:
            st.progress(job.share, f"{job.text}…")
            st.button("Cancel", on_click=job.cancel)
        else:
            ended = "Finished" if len(table) == sweep.n_runs else "Cancelled"
            said = markdown_text(job.error) or f"{ended}: {len(table)} of {sweep.n_runs} fits."
            st.markdown(said, width="stretch")
            st.download_button(
                "Download CSV", csv_bytes(table), "benchmark.csv", disabled=table.empty
            )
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
