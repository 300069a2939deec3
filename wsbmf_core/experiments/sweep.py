"""The paper's experiments: every method on generated networks of rising difficulty."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.scores import nmi, overlapping_nmi
from wsbmf_core.constraints import resolve
from wsbmf_core.experiments import generators
from wsbmf_core.experiments.brim import BRIM
from wsbmf_core.experiments.generators import Planted
from wsbmf_core.experiments.projection import ProjectionSBMF
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.parallel import run_tasks
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings


@dataclass(frozen=True)
class Benchmark:
    """A generator, and the difficulty that is its first argument."""

    title: str
    generate: Callable[..., Planted]
    difficulty: str
    limits: tuple[float, float]
    usual: tuple[float, float]
    step: float
    k: int
    score: str = "NMI"

    @property
    def symbol(self) -> str:
        return self.difficulty.rpartition(" ")[2]


BENCHMARKS = {
    "non_overlapping": Benchmark(
        title="Separate communities",
        generate=generators.non_overlapping,
        difficulty="Links that leave a community, Z_out",
        limits=(0, 12),
        usual=(4, 8),
        step=1,
        k=4,
    ),
    "overlapping": Benchmark(
        title="Overlapping communities",
        generate=generators.overlapping,
        difficulty="Nodes that neighbouring communities share, t",
        limits=(0, 32),
        usual=(0, 16),
        step=1,
        k=4,
        score="Overlapping NMI",
    ),
    "barber": Benchmark(
        title="Barber's",
        generate=generators.barber,
        difficulty="Outside against inside link probability, α",
        limits=(0.0, 1.0),
        usual=(0.0, 0.4),
        step=0.05,
        k=5,
    ),
}

CONTENDERS = (
    "Refined",
    "Refined + constraints",
    "As published",
    "As published + constraints",
    "BRIM",
    "SBMF, first projection",
    "SBMF, second projection",
)


@dataclass(frozen=True)
class Sweep:
    """Which networks to generate, and what the methods are told about them."""

    benchmark: str
    levels: tuple[float, ...]
    repeats: int
    known_share: float = 0.05
    give_k: bool = False
    n_init: int | None = None

    @property
    def contenders(self) -> list[str]:
        return [name for name in CONTENDERS if self.known_share or "constraints" not in name]

    @property
    def n_runs(self) -> int:
        return len(self.levels) * self.repeats * len(self.contenders)

    def network(self, level: float, repeat: int) -> Planted:
        return BENCHMARKS[self.benchmark].generate(level, random_state=repeat)

    def run(self, n_jobs: int | None = None) -> Generator[dict[str, Any], None, None]:
        """Yield a row for each fit; every level gets its first repeat before any its second."""
        tasks = [
            partial(self._row, contender, level, repeat)
            for repeat in range(self.repeats)
            for level in self.levels
            for contender in self.contenders
        ]
        # Small fits spend their time in Python, where threads would only take turns.
        return run_tasks(tasks, n_jobs, prefer="processes")

    def _row(self, contender: str, level: float, repeat: int) -> dict[str, Any]:
        planted = self.network(level, repeat)
        result, nodes = self._fit(contender, planted, repeat)
        if BENCHMARKS[self.benchmark].score == "NMI":
            score = nmi(planted.labels[nodes], result.labels)
        else:
            score = overlapping_nmi(planted.membership[nodes], result.membership)
        k = int(result.membership.any(axis=0).sum())
        return {"method": contender, "level": level, "repeat": repeat, "score": score, "k": k}

    def _fit(self, contender: str, planted: Planted, repeat: int) -> tuple[Result, slice]:
        """The result, and the nodes that it covers."""
        network, k = planted.network, planted.membership.shape[1] if self.give_k else None
        if contender == "BRIM":
            return BRIM(k).fit(network).result_, slice(None)
        if contender.startswith("SBMF"):
            part = int("second" in contender)
            model = ProjectionSBMF(k, part, n_init=self.n_init)
            return model.fit(network).result_, network.slices[part]
        # The published method gets the paper's γ = 1, and the refined one firm constraints.
        method, gamma = ("refined", None) if contender.startswith("Refined") else ("paper", 1.0)
        known = planted.known_pairs(self.known_share * ("constraints" in contender), gamma, repeat)
        pairs = resolve(network, known)
        result = find_communities(network, Settings(method, k, n_init=self.n_init), pairs)
        return result, slice(None)


def levels_between(benchmark: Benchmark, low: float, high: float, most: int) -> tuple[float, ...]:
    """Up to `most` evenly spread difficulties, on the benchmark's own steps."""
    steps = np.unique(np.round(np.linspace(low, high, most) / benchmark.step))
    return tuple(round(int(n) * benchmark.step, 6) for n in steps)


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean and standard error of score and k, by method and level."""
    return rows.groupby(["method", "level"])[["score", "k"]].agg(["mean", "sem"]).fillna(0)
