"""The evidence for each k that is worth a look."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.levels import knee
from wsbmf_core.method.refined.survey import Survey
from wsbmf_core.parallel import Progress, run_tasks

# Up to so many links, each k on the ladder is this much larger than the last.
_STEPS = ((30_000, 1.2), (300_000, 1.45), (np.inf, 2.0))
# The ladder is climbed this many rungs at a time, whatever the number of workers.
_RUNGS_AT_ONCE = 2
# It ends where two rungs in a row add less than this share of the evidence.
_LEAST_CLIMB = 0.02
_ALWAYS_UP_TO = 6
# In a network of up to so many links, a few overlapping nodes can decide k.
_OVERLAP_UP_TO = 5_000
# But where hubs meet nearly everyone, overlap only soaks up the misfit of a Poisson rate.
_SATURATED = 0.02


@dataclass(frozen=True, eq=False)
class Glance:
    """The best of the survey's starts at one k, after a few rounds."""

    labels: np.ndarray
    evidence: float
    distinct: bool


def glance(survey: Survey, k: int) -> Glance:
    """The starts run a short race, and the winner goes on."""

    def look() -> Glance:
        check_memory(survey.chain.n_nodes, k)
        small = survey.chain.n_links <= _OVERLAP_UP_TO
        overlap = small and survey.chain.saturation < _SATURATED
        first = survey.best_start(k, min(survey.rounds // 8, 3) * (survey.items is None or small))
        rounds = int(np.clip(survey.rounds // 6, 3, 6))
        fit = survey.polish(first, k, rounds, Knowledge(), "late" if overlap else "never")
        return Glance(fit.labels.astype(np.int32), fit.evidence, fit.distinct)

    return survey.memo(("glance", k), None, look)


def climb(
    survey: Survey,
    n_jobs: int | None,
    progress: Progress,
    seen: Callable[[dict[int, Glance]], object],
) -> dict[int, Glance]:
    """Glance at a ladder of k until the evidence levels off, and at the peaks of the trees."""
    found: dict[int, Glance] = {}

    def look_at(ks: list[int]) -> None:
        ks = [k for k in dict.fromkeys(ks) if k not in found and 2 <= k <= largest]
        tasks = [partial(glance, survey, k) for k in ks]
        for k, result in zip(ks, run_tasks(tasks, n_jobs), strict=True):
            found[k] = survey.memo(("glance", k), None, lambda: result)  # noqa: B023
            progress(1 - 0.88 ** len(found), f"Trying k = {k}")
        seen(found)

    largest, rungs = survey.chain.most_communities, ladder(survey.chain.n_links)
    while True:
        before = max((each.evidence for each in found.values()), default=-np.inf)
        look_at(ks := [next(rungs) for _ in range(_RUNGS_AT_ONCE)])
        best = max((each.evidence for each in found.values()), default=0.0)
        level = best - before <= _LEAST_CLIMB * abs(best) and ks[-1] >= _ALWAYS_UP_TO
        if level or ks[-1] >= largest:
            break
    if survey.items is None and found:
        # Many small communities show nothing at a small k, and have one exact number.
        look_at([tree.peak for tree in survey.trees] + [survey.trees[-1].size])
        while near := _untried_beside(found, largest):
            look_at(near)
    return dict(sorted(found.items()))


def ladder(n_links: int) -> Iterator[int]:
    k, step = 2, next(step for most, step in _STEPS if n_links <= most)
    while True:
        yield k
        k = max(k + 1, round(k * step))


def _untried_beside(found: dict[int, Glance], largest: int) -> list[int]:
    """Halfway from the knee to the nearest values tried on either side."""
    k = knee({k: each.evidence for k, each in found.items() if each.distinct or k == 2})
    below = max((other for other in found if other < k), default=k)
    above = min((other for other in found if other > k), default=min(k + 1, largest))
    return sorted({(below + k) // 2, (k + above + 1) // 2} - set(found))
