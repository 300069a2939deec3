"""The method from end to end."""

from __future__ import annotations

from dataclasses import replace

from wsbmf_core.constraints import Pair
from wsbmf_core.method import paper, refined
from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.factorize import normalise_rows
from wsbmf_core.method.pieces import without_strays
from wsbmf_core.method.repair import repair
from wsbmf_core.method.search import Search
from wsbmf_core.method.weights import build_weights, initial_gammas
from wsbmf_core.model import most_communities
from wsbmf_core.network import Network, some_of
from wsbmf_core.parallel import Progress, no_progress, one_blas_thread
from wsbmf_core.result import Result

METHODS = ("refined", "paper")


@one_blas_thread()
def find_communities(
    network: Network,
    pairs: tuple[Pair, ...],
    *,
    k: int | None,
    method: str,
    seed: int,
    n_init: int | None = None,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Network → (A, L) → factors → memberships. A k that is given or chosen ends the same."""
    weights = build_weights(network, pairs)
    search = Search(weights, method, seed, n_init, n_jobs, progress)
    k, reason = search.settle_k(k, most_communities(network))
    if method == "paper":
        best, gammas = paper.raise_gammas(weights, search.trials[k].best)
        notes = _empty_communities(best)
    else:
        best, notes = _finish_refined(search, k)
        best = replace(best, membership=without_strays(weights, best.membership)) if k > 1 else best
        gammas = initial_gammas(pairs)
    strength = normalise_rows(best.factors.astype(float))
    membership = repair(best.membership, strength, weights.degrees, pairs)

    result = Result(
        network, method, membership, strength, search.table(), reason, pairs, gammas, notes,
        best.threshold, best.certainty, seed, n_init, best.start,
    ).numbered_by_size()  # fmt: skip
    if unmet := unmet_constraints(result):
        return replace(result, notes=(*notes, unmet))
    return result


def unmet_constraints(result: Result) -> str:
    """A sentence that names the firm constraints that are broken, or "" if none is."""
    broken = [pair.describe(result.network) for pair in result.broken if pair.firm]
    if not broken:
        return ""
    return (
        f"Not all firm constraints could be met with k = {result.k}. "
        f"Broken: {some_of(broken, 20)}. Remove one of them, or raise k."
    )


def _finish_refined(search: Search, k: int) -> tuple[Candidate, tuple[str, ...]]:
    best = search.trials[k].best
    weak = f"The support for {k} communities is weak:"
    if k > 1 and not refined.is_distinct(best):
        note = f"{weak} the links bear out fewer, so these come from the factorization alone."
        return search.fall_back(k), (note,)
    best = refined.with_strengths(search.weights, best)
    if k > 1 and best.quality <= 0:
        return best, (f"{weak} they explain the links no better than one community does.",)
    return best, ()


def _empty_communities(candidate: Candidate) -> tuple[str, ...]:
    empty = int((~candidate.membership.any(axis=0)).sum())
    k = candidate.membership.shape[1]
    return (f"The threshold leaves {empty} of the {k} communities empty.",) if empty else ()
