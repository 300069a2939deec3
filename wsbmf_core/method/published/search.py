"""Run random starts for one k, or for as many values as it takes to choose one."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from wsbmf_core.method.interface import Request
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.published import selection
from wsbmf_core.method.published.candidate import Candidate, RandomStarts
from wsbmf_core.parallel import run_tasks

# Side-by-side starts pay while the array is narrow and stays in the cache.
_BATCH_COLUMNS = 64
_BATCH_CELLS = 60_000


@dataclass
class Trial:
    """The best of the starts at one k, and the partition density of each."""

    best: Candidate
    densities: list[float]


@dataclass(frozen=True)
class Runner:
    """A way to run starts, with the cells that they may visit in all, and their most."""

    run: Callable[[Matrices, RandomStarts], tuple[Candidate, list[float]]]
    budget: float = 1e6
    most: int = 20

    def default_starts(self, matrices: Matrices) -> int:
        """Fewer starts for a larger network, where they cost more and differ less."""
        cells = matrices.links.nnz + 4 * len(matrices.row) + 10 * matrices.n_nodes
        return int(np.clip(self.budget // cells, 2, self.most))


Chooser = Callable[[Mapping[int, Trial]], tuple[int, str]]


@dataclass
class Search:
    """The trials for one request, and how far its progress has come."""

    matrices: Matrices
    request: Request
    _share_done: float = 0.0

    def settle_k(self, runner: Runner, choose: Chooser) -> tuple[dict[int, Trial], int, str]:
        """Try the given k, or values until one stands out; return the trials, k, and why."""
        if (given := self.request.k) is not None:
            return self.run(runner, [given]), given, f"k = {given} was given."
        trials: dict[int, Trial] = {}
        k, reason, least = 1, "", min(self.request.least, self.request.largest)
        while ks := selection.next_to_try(trials, k, self.request.largest):
            trials |= self.run(runner, ks, share=0.35)
            if max(trials) < least:
                trials |= self.run(runner, [least], share=0.35)
            k, reason = choose({k: trial for k, trial in trials.items() if k >= least})
        if k == selection.MAX_COMMUNITIES:
            reason = f"The search stops at k = {k} with the curve still rising. Set k to go on."
        elif least > 1 and choose(trials)[0] < least:
            reason = (
                f"The constraints and pins need at least {least} communities. Of those k, "
                f"partition density chose {k}."
            )
        return trials, k, reason

    def run(self, runner: Runner, ks: Sequence[int], share: float = 1.0) -> dict[int, Trial]:
        """Run all starts for `ks`, which takes up `share` of the progress that is left."""
        request = self.request
        check_memory(self.matrices.n_nodes, max(ks))
        batches = [batch for k in ks for batch in self._batches(runner, k)]
        tasks = [partial(runner.run, self.matrices, batch) for batch in batches]
        step = share * (1 - self._share_done) / len(batches)
        request.progress(self._share_done, f"Trying k = {ks[0]}")
        trials: dict[int, Trial] = {}
        for (best, densities), batch in zip(run_tasks(tasks, request.n_jobs), batches, strict=True):
            trial = trials.setdefault(batch.k, Trial(best, []))
            trial.densities += densities
            trial.best = best if best.quality > trial.best.quality else trial.best
            self._share_done = min(self._share_done + step, 1.0)
            request.progress(self._share_done, f"Trying k = {batch.k}")
        return trials

    def _batches(self, runner: Runner, k: int) -> list[RandomStarts]:
        matrices, seed = self.matrices, self.request.seed
        n = 1 if k == 1 else self.request.n_init or runner.default_starts(matrices)
        size = max(min(_BATCH_COLUMNS, _BATCH_CELLS // matrices.n_nodes) // k, 1)
        return [RandomStarts(seed, k, range(s, min(s + size, n))) for s in range(0, n, size)]


def density_table(trials: Mapping[int, Trial]) -> pd.DataFrame:
    """The mean and the spread of the starts' partition density, by k."""
    ks = sorted(trials)
    columns = {
        "density": [np.mean(trials[k].densities) for k in ks],
        "density_std": [selection.spread(trials[k].densities) for k in ks],
    }
    return pd.DataFrame(columns, index=pd.Index(ks, name="k"))
