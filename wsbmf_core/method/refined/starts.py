"""The full fit at one k: the survey's start, then seeded ones, then one from what is known."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wsbmf_core.method.interface import Request
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.steering import known_groups, misplaced, steered_start
from wsbmf_core.method.refined.survey import Survey
from wsbmf_core.parallel import Progress, run_tasks

# The links that all starts may visit together, and their most.
_BUDGET, _MOST_STARTS = 100_000, 4
# A seeded start must beat the survey's by this many nats and this share, or else the seed would
# pick among answers that are as good as each other.
_CLEARLY_MORE, _CLEARLY_SHARE = 3.0, 0.01
# A steered start must place this many more of the known nodes, so that one click moves little.
_CLEARLY_FEWER = 2
_EXAMPLES_EACH = 3


@dataclass(frozen=True, eq=False)
class Run:
    """A start, and how it is polished."""

    labels: np.ndarray
    overlap: str
    number: int = 0

    def fit(self, survey: Survey, k: int, known: Knowledge) -> Fit:
        return survey.polish(self.labels, k, survey.full_rounds, known, self.overlap)


def best_fit(
    survey: Survey, k: int, known: Knowledge, request: Request, progress: Progress
) -> tuple[Fit, Run]:
    key = k, request.seed, request.n_init
    fit, run = survey.memo("unsteered", key, lambda: _unsteered(survey, k, request, progress))
    if not known:
        return fit, run
    groups, plain = known_groups(known, k), fit.labels
    progress(0.8, "Fitting the constraints")
    if sum(map(len, groups)) <= _CLEARLY_FEWER:
        return run.fit(survey, k, known), run
    runs = run, replace(run, labels=steered_start(survey.embedding, groups, plain, k))
    kept, turned = run_tasks([partial(r.fit, survey, k, known) for r in runs], request.n_jobs)
    fewer = misplaced(groups, kept.unforced, k) - misplaced(groups, turned.unforced, k)
    taught = len(groups) == k and min(map(len, groups)) >= _EXAMPLES_EACH
    better = taught or turned.quality > kept.quality + _CLEARLY_MORE
    wins = fewer >= _CLEARLY_FEWER or (fewer >= 0 and better)
    return (turned, runs[1]) if wins else (kept, run)


def _unsteered(survey: Survey, k: int, request: Request, progress: Progress) -> tuple[Fit, Run]:
    n = request.n_init or int(np.clip(_BUDGET // survey.chain.n_links, 1, _MOST_STARTS))
    first = survey.best_start(k, int(np.clip(survey.rounds // 3, 2, 8)))
    runs = [Run(first, "late")] + [Run(first, "early")] * (n > 1 and survey.items is None)
    for number in range(1, n):
        rng = np.random.default_rng([request.seed, k, number])
        runs.append(Run(survey.clustered(k, int(rng.integers(k, 2 * k + 3)), rng), "late", number))
    tasks = [partial(run.fit, survey, k, Knowledge()) for run in runs]
    best: tuple[Fit, Run] | None = None
    for done, found in enumerate(zip(run_tasks(tasks, request.n_jobs), runs, strict=True), 1):
        progress(0.8 * done / len(runs), f"Polishing k = {k}")
        if best is None or _beats(found, best):
            best = found
    assert best is not None
    return best


def _beats(found: tuple[Fit, Run], best: tuple[Fit, Run]) -> bool:
    (fit, run), (held, holder) = found, best
    margin = max(_CLEARLY_MORE, _CLEARLY_SHARE * held.evidence) * (run.number > 0 == holder.number)
    return (fit.distinct, fit.evidence) > (held.distinct, held.evidence + margin)
