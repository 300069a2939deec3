"""The method from end to end."""

from __future__ import annotations

from dataclasses import replace

from wsbmf_core.constraints import Pair
from wsbmf_core.method.factorize import normalise_rows
from wsbmf_core.method.interface import Method, Request
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.published.find import find as find_published
from wsbmf_core.method.refined.find import find as find_refined
from wsbmf_core.method.repair import repair
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, one_blas_thread
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import some_of

METHODS: dict[str, Method] = {"refined": find_refined, "paper": find_published}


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
    matrices = build_matrices(network, pairs)
    request = Request(
        matrices=matrices,
        k=k,
        largest=most_communities(network),
        seed=seed,
        n_init=n_init,
        n_jobs=n_jobs,
        progress=progress,
    )
    found = METHODS[method](request)
    strength = normalise_rows(found.best.factors.astype(float))
    result = Result(
        network=network,
        method=method,
        membership=repair(found.best.membership, strength, matrices.degrees, pairs),
        strength=strength,
        selection=found.selection,
        reason=found.reason,
        pairs=pairs,
        gammas=found.gammas,
        notes=found.notes,
        threshold=found.best.threshold,
        certainty=found.best.certainty,
        seed=seed,
        n_init=n_init,
        start=found.best.start,
    ).numbered_by_size()
    if unmet := unmet_constraints(result):
        return replace(result, notes=(*result.notes, unmet))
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
