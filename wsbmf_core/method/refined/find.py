"""The refined method from end to end: starts for each k, of which the evidence picks one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wsbmf_core.method.candidate import Candidate, Starts
from wsbmf_core.method.density import partition_density
from wsbmf_core.method.interface import Finding, Request
from wsbmf_core.method.matrices import Matrices, initial_gammas
from wsbmf_core.method.published.starts import run_starts
from wsbmf_core.method.refined import starts as refined
from wsbmf_core.method.refined.pieces import without_strays
from wsbmf_core.method.search import Runner, Search, Trial, density_table

# Where k equal communities are all real, the evidence grows like log k: 1% more of them adds
# 1/log k per cent. A larger k must add this share of that.
_KNEE = 0.45
_LEAST_GAIN = 3.0


def find(request: Request) -> Finding:
    search, matrices = Search(request), request.matrices
    trials, k, reason = search.settle_k(Runner(_starts, most=4), _choose)
    # The curve of a search is the published method's, whichever method chooses.
    curve = trials if request.k else search.run(Runner(run_starts, budget=2e5), sorted(trials))
    table = density_table(curve)
    table["evidence"] = [trials[tried].best.quality for tried in table.index]
    table["distinct"] = [refined.is_distinct(trials[tried].best) for tried in table.index]
    best, notes = _finish_refined(search, trials[k].best, k)
    if k > 1:
        best = replace(best, membership=without_strays(matrices, best.membership))
    gammas = initial_gammas(matrices.pairs)
    return Finding(best=best, selection=table, reason=reason, gammas=gammas, notes=notes)


def _starts(matrices: Matrices, starts: Starts) -> tuple[Candidate, list[float]]:
    candidates = refined.run_starts(matrices, starts)
    best = max(candidates, key=lambda candidate: candidate.quality)
    return best, [partition_density(matrices, c.membership) for c in candidates]


def _factor_starts(matrices: Matrices, starts: Starts) -> tuple[Candidate, list[float]]:
    return refined.from_factors_alone(matrices, starts), []


def _choose(trials: Mapping[int, Trial]) -> tuple[int, str]:
    distinct = (k for k in trials if k == min(trials) or refined.is_distinct(trials[k].best))
    return by_evidence({k: trials[k].best.quality for k in distinct})


def by_evidence(evidence: Mapping[int, float]) -> tuple[int, str]:
    """The knee: the smallest k that no larger one clearly beats.

    On real data the evidence climbs steeply and then creeps, so a larger k must add a share of
    it. It must also add 3, which is odds of 20 to 1.
    """

    def beats(larger: int, k: int) -> bool:
        needed = max(evidence[k], 0) * ((larger / k) ** (_KNEE / np.log1p(larger)) - 1)
        return evidence[larger] - evidence[k] > max(needed, _LEAST_GAIN)

    ks = sorted(evidence)
    k = next(k for k in ks if not any(beats(larger, k) for larger in ks if larger > k))
    if k == 1:
        return k, (
            "No community structure was found: no split explains the links clearly better than "
            "the nodes' numbers of links alone."
        )
    if evidence[k] <= 0:
        return k, f"The links show no structure; the constraints call for k = {k}."
    more = max(evidence[larger] for larger in ks if larger >= k) - evidence[k]
    after = f"add only {more:,.0f}, too little to trust" if more >= 0.5 else "add nothing distinct"
    return k, (f"The evidence climbs to {evidence[k]:,.0f} at k = {k}; more communities {after}.")


def _finish_refined(search: Search, best: Candidate, k: int) -> tuple[Candidate, tuple[str, ...]]:
    weak = f"The support for {k} communities is weak:"
    if k > 1 and not refined.is_distinct(best):
        note = f"{weak} the links bear out fewer, so these come from the factorization alone."
        return refined.fill_empty(search.run(Runner(_factor_starts), [k])[k].best), (note,)
    best = refined.with_strengths(search.request.matrices, best)
    if k > 1 and best.quality <= 0:
        return best, (f"{weak} they explain the links no better than one community does.",)
    return best, ()
