"""Run the starts of a method for one k, or for as many as it takes to choose one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from wsbmf_core.method import paper, refined, selection
from wsbmf_core.method.candidate import Candidate, Starts
from wsbmf_core.method.density import partition_density
from wsbmf_core.method.weights import Weights
from wsbmf_core.parallel import Progress, no_progress, run_tasks

Runner = Callable[[Weights, Starts], tuple[Candidate, list[float]]]

# Side-by-side starts pay while the array is narrow and stays in the cache.
_BATCH_COLUMNS = 64
_BATCH_CELLS = 60_000


@dataclass
class Trial:
    """The best of the starts at one k, and the partition density of each."""

    best: Candidate
    densities: list[float]


@dataclass
class Search:
    """The trials of one method on one A and L."""

    weights: Weights
    method: str
    seed: int
    n_init: int | None = None
    n_jobs: int | None = None
    progress: Progress = no_progress
    trials: dict[int, Trial] = field(default_factory=dict)
    _share_done: float = 0.0

    def settle_k(self, given: int | None, largest: int) -> tuple[int, str]:
        """Try the `given` k, or values up to `largest` until one stands out; return it, and why."""
        if given is not None:
            self.trials = self._run(self.method, [given], share=1.0)
            return given, f"k = {given} was given."
        k, reason = 1, ""
        while ks := selection.next_to_try(self.trials, k, largest):
            self.trials |= self._run(self.method, ks, share=0.35)
            k, reason = self._choice()
        if k == selection.MAX_COMMUNITIES:
            reason = f"The search stops at k = {k} with the curve still rising. Set k to go on."
        if self.method == "refined":
            # The curve to report is the published method's, whichever method chooses.
            for tried, trial in self._run("curve", sorted(self.trials), share=1.0).items():
                self.trials[tried].densities = trial.densities
        return k, reason

    def fall_back(self, k: int) -> Candidate:
        return refined.fill_empty(self._run("factors", [k], share=1.0)[k].best)

    def table(self) -> pd.DataFrame:
        ks = sorted(self.trials)
        columns: dict[str, list] = {
            "density": [np.mean(self.trials[k].densities) for k in ks],
            "density_std": [selection.spread(self.trials[k].densities) for k in ks],
        }
        if self.method == "refined":
            columns["evidence"] = [self.trials[k].best.quality for k in ks]
            columns["distinct"] = [refined.is_distinct(self.trials[k].best) for k in ks]
        return pd.DataFrame(columns, index=pd.Index(ks, name="k"))

    def _choice(self) -> tuple[int, str]:
        trials = self.trials
        if len(trials) > 1 and any(p.firm and p.kind == "absence" for p in self.weights.pairs):
            trials = {k: trial for k, trial in trials.items() if k > 1}
        if self.method == "paper":
            return selection.by_density({k: trial.densities for k, trial in trials.items()})
        return selection.by_evidence(
            {
                k: trial.best.quality
                for k, trial in trials.items()
                if k == min(trials) or refined.is_distinct(trial.best)
            }
        )

    def _run(self, runner: str, ks: Sequence[int], share: float) -> dict[int, Trial]:
        """Run all starts for `ks`, which takes up `share` of the progress that is left."""
        batches = [batch for k in ks for batch in self._batches(runner, k)]
        tasks = [partial(_RUNNERS[runner], self.weights, batch) for batch in batches]
        step = share * (1 - self._share_done) / len(batches)
        doing = "Trying" if runner == self.method else "Factorizing with"
        self.progress(self._share_done, f"{doing} k = {ks[0]}")
        trials: dict[int, Trial] = {}
        for (best, densities), batch in zip(run_tasks(tasks, self.n_jobs), batches, strict=True):
            trial = trials.setdefault(batch.k, Trial(best, []))
            trial.densities += densities
            trial.best = best if best.quality > trial.best.quality else trial.best
            self._share_done = min(self._share_done + step, 1.0)
            self.progress(self._share_done, f"{doing} k = {batch.k}")
        return trials

    def _batches(self, runner: str, k: int) -> list[Starts]:
        n = 1 if k == 1 else self.n_init or default_starts(self.weights, runner)
        size = max(min(_BATCH_COLUMNS, _BATCH_CELLS // self.weights.n_nodes) // k, 1)
        return [Starts(self.seed, k, range(s, min(s + size, n))) for s in range(0, n, size)]


def default_starts(weights: Weights, runner: str) -> int:
    """Fewer starts for a larger network, where they cost more and differ less."""
    cells = weights.links.nnz + 4 * len(weights.row) + 10 * weights.n_nodes
    budget, most = {"refined": (1e6, 4), "curve": (2e5, 20)}.get(runner, (1e6, 20))
    return int(np.clip(budget // cells, 2, most))


def _refined_starts(weights: Weights, starts: Starts) -> tuple[Candidate, list[float]]:
    candidates = refined.run_starts(weights, starts)
    best = max(candidates, key=lambda candidate: candidate.quality)
    return best, [partition_density(weights, c.membership) for c in candidates]


def _factor_starts(weights: Weights, starts: Starts) -> tuple[Candidate, list[float]]:
    return refined.from_factors_alone(weights, starts), []


_RUNNERS: dict[str, Runner] = {
    "paper": paper.run_starts,
    "curve": paper.run_starts,
    "refined": _refined_starts,
    "factors": _factor_starts,
}
