"""The published method from end to end: starts for each k, of which density picks one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.published.candidate import Candidate
from wsbmf_core.method.published.factorize import normalise_rows
from wsbmf_core.method.published.search import Runner, Search, Trial, density_table
from wsbmf_core.method.published.selection import spread
from wsbmf_core.method.published.starts import raise_gammas, run_starts
from wsbmf_core.method.steering.enforce import enforced
from wsbmf_core.parallel import stage


def find(matrices: Matrices, request: Request, degrees: np.ndarray) -> Answer:
    """`matrices` has the pairs that the pins imply, and `degrees` says what a repair costs."""
    trials, k, reason = Search(matrices, request).settle_k(Runner(run_starts), _choose)
    best, gammas = raise_gammas(matrices, trials[k].best)
    strength = normalise_rows(best.factors.astype(float))
    membership, names = enforced(
        best.membership,
        strength,
        degrees,
        request.pairs,
        request.pins,
        stage(request.progress, 1, 1),
    )
    splits = {n: trial for n, trial in trials.items() if n > 1}
    return Answer(
        membership=membership,
        strength=strength,
        selection=density_table(trials),
        reason=reason,
        gammas=gammas,
        names=names,
        notes=_empty_communities(best),
        levels=() if request.k else (k,),
        k_to_try=_choose(splits)[0] if k == 1 and splits else None,
        threshold=best.threshold,
        start=best.start,
    )


def _choose(trials: Mapping[int, Trial]) -> tuple[int, str]:
    return by_density({k: trial.densities for k, trial in trials.items()})


def by_density(densities: Mapping[int, Sequence[float]]) -> tuple[int, str]:
    """The smallest k whose mean density is within two standard errors of the peak."""
    means = {k: np.mean(values) for k, values in sorted(densities.items())}
    peak = max(means, key=means.__getitem__)
    error = spread(densities[peak]) / np.sqrt(len(densities[peak]))
    k = next(k for k, mean in means.items() if mean >= means[peak] - 2 * error)
    if k == peak == max(means) and len(means) > 1:
        return k, f"Partition density is highest at k = {k}, the last k tried."
    if k == peak:
        return k, f"Partition density peaks at k = {k}."
    return k, (
        f"k = {k} is the smallest whose partition density is within two standard errors of "
        f"the highest, at k = {peak}."
    )


def _empty_communities(candidate: Candidate) -> tuple[str, ...]:
    empty = int((~candidate.membership.any(axis=0)).sum())
    k = candidate.membership.shape[1]
    return (f"The threshold leaves {empty} of the {k} communities empty.",) if empty else ()
