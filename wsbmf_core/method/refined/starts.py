"""The full fit at one k: the survey's start, then seeded ones, then one from what is known."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wsbmf_core.method.interface import Request
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.steering import (
    as_pins,
    forecast,
    forecasts_against,
    known_groups,
    misplaced,
)
from wsbmf_core.method.refined.survey import Survey
from wsbmf_core.parallel import Progress, run_tasks

# The links that all starts may visit together, and their most.
_BUDGET, _MOST_STARTS = 100_000, 4
_MOST_ROUNDS = 30
# A seeded start must beat the survey's by this many nats and this share, or else the seed would
# pick among answers that are as good as each other.
_CLEARLY_MORE, _CLEARLY_SHARE = 3.0, 0.01
# A steered start must place this many more of the known nodes, so that one click moves little.
_CLEARLY_FEWER = 2
# With this many examples of every community, it may also lose a little evidence in a tie.
_EXAMPLES_EACH, _AS_GOOD = 3, 0.05
# The examples' forecast stays in each node's score, or EM would drift back. The more evidence a
# node has, the more the model overrates it, so the forecast weighs 1 at this many nats a node.
_EVEN_HOLD, _MOST_HOLD = 5.5, 10.0
# With this share of the known nodes still misplaced, the user has another split in mind.
_ANOTHER_SPLIT, _HOLD_AGAINST = 0.2, 3.0


@dataclass(frozen=True, eq=False)
class Run:
    """A start, and how it is polished."""

    labels: np.ndarray
    overlap: str
    number: int = 0
    effort: int = 1

    def fit(self, survey: Survey, k: int, known: Knowledge) -> Fit:
        return survey.polish(
            self.labels, k, min(self.effort * survey.full_rounds, _MOST_ROUNDS), known, self.overlap
        )


def best_fit(
    survey: Survey, k: int, known: Knowledge, request: Request, progress: Progress
) -> tuple[Fit, Run]:
    key = request.seed, request.n_init
    fit, run = survey.memo(("unsteered", k), key, lambda: _unsteered(survey, k, request, progress))
    if not known:
        return fit, run
    progress(0.8, "Fitting the constraints")
    return _steered(survey, fit, run, known, request.n_jobs), run


def _steered(survey: Survey, plain: Fit, run: Run, known: Knowledge, n_jobs: int | None) -> Fit:
    """The fit that meets what is known unforced beats one that only has more evidence."""
    k, groups = plain.k, known_groups(known, plain.k)
    if (n_known := sum(map(len, groups))) <= _CLEARLY_FEWER:
        return run.fit(survey, k, known)
    known = as_pins(known, groups)
    hold = np.minimum((survey.evidence_for_each(plain) / _EVEN_HOLD) ** 2, _MOST_HOLD)

    def following(scores: np.ndarray, hold: np.ndarray) -> Callable[[], Fit]:
        start = replace(run, labels=scores.argmax(axis=1), effort=2)
        return partial(start.fit, survey, k, replace(known, leaning=hold[:, None] * scores))

    taught = len(groups) == k and min(map(len, groups)) >= _EXAMPLES_EACH
    tasks: list[Callable[[], Fit]] = [
        partial(run.fit, survey, k, known),
        following(forecast(survey, groups, plain.labels, k).scores, hold * taught),
    ]
    kept, turned = run_tasks(tasks, n_jobs)
    wrong, turned_wrong = (misplaced(groups, fit.unforced, k) for fit in (kept, turned))
    fewer, gain = wrong - turned_wrong, turned.quality - kept.quality
    allowed = -_AS_GOOD * (1 + fewer) * abs(kept.evidence) if taught else _CLEARLY_MORE
    turns = fewer >= _CLEARLY_FEWER or (fewer >= 0 and gain > allowed)
    best, least = (turned, turned_wrong) if turns else (kept, wrong)
    if len(groups) == k and least and wrong >= max(_ANOTHER_SPLIT * n_known, _CLEARLY_FEWER):
        others = forecasts_against(survey, groups, plain.labels, k)
        firm = np.maximum(hold, _HOLD_AGAINST)
        tasks = [following(other.scores, firm) for other in others if other.wrong < wrong]
        for other in run_tasks(tasks, n_jobs):
            if (n := misplaced(groups, other.unforced, k)) <= min(
                wrong / 2, least - _CLEARLY_FEWER
            ):
                best, least = other, n
    return best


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
