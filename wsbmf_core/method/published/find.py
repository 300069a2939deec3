"""The published method from end to end: starts for each k, of which density picks one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.interface import Finding, Request
from wsbmf_core.method.published.starts import raise_gammas, run_starts
from wsbmf_core.method.search import Runner, Search, Trial, density_table
from wsbmf_core.method.selection import spread


def find(request: Request) -> Finding:
    if request.matrices.pins:
        request = replace(request, matrices=request.with_pins())
    trials, k, reason = Search(request).settle_k(Runner(run_starts), _choose)
    best, gammas = raise_gammas(request.matrices, trials[k].best)
    notes = _empty_communities(best)
    splits = {n: trial for n, trial in trials.items() if n > 1}
    return Finding(
        best=best,
        selection=density_table(trials),
        reason=reason,
        gammas=gammas,
        notes=notes,
        levels=() if request.k else (k,),
        k_to_try=_choose(splits)[0] if k == 1 and splits else None,
    )


def _choose(trials: Mapping[int, Trial]) -> tuple[int, str]:
    return by_density({k: trial.densities for k, trial in trials.items()})


def by_density(densities: Mapping[int, Sequence[float]]) -> tuple[int, str]:
    """The smallest k whose mean density is within two standard errors of the peak."""
    means = {k: np.mean(values) for k, values in sorted(densities.items())}
    peak = max(means, key=means.__getitem__)
    error = spread(densities[peak]) / np.sqrt(len(densities[peak]))
    k = next(k for k, mean in means.items() if mean >= means[peak] - 2 * error)
    if k == peak:
        return k, f"Partition density peaks at k = {k}."
    return k, (
        f"k = {k} is the smallest whose partition density is within two standard errors of "
        f"the peak, at k = {peak}."
    )


def _empty_communities(candidate: Candidate) -> tuple[str, ...]:
    empty = int((~candidate.membership.any(axis=0)).sum())
    k = candidate.membership.shape[1]
    return (f"The threshold leaves {empty} of the {k} communities empty.",) if empty else ()
