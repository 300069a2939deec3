"""The method from end to end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.memo import Memo
from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.factorize import normalise_rows
from wsbmf_core.method.interface import Finding, Method, Request
from wsbmf_core.method.matrices import Matrices, build_matrices
from wsbmf_core.method.pinning import pinned_columns, with_pins
from wsbmf_core.method.published.find import find as find_published
from wsbmf_core.method.refined.find import find as find_refined
from wsbmf_core.method.repair import repair
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, one_blas_thread
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import check_pins, most_communities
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
    pins: tuple[Pin, ...] = (),
    weighted: bool = False,
    n_init: int | None = None,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Result], object] | None = None,
    memo: Memo | None = None,
) -> Result:
    """Network → (A, L) → factors → memberships. A k that is given or chosen ends the same.

    `preview` is called with early results. A `memo` that is handed to several fits of one network
    makes the later ones quicker, and changes none.
    """
    largest = most_communities(network)
    check_pins(pins, k or largest)
    weighted = weighted and network.has_weights
    matrices = build_matrices(network, pairs, pins, weighted)

    def result_of(found: Finding) -> Result:
        membership, strength, identities = _enforced(matrices, found.best)
        result = Result(
            network=network,
            method=method,
            membership=membership,
            strength=strength,
            selection=found.selection,
            reason=found.reason,
            pairs=pairs,
            gammas=found.gammas,
            pins=pins,
            identities=identities,
            weighted=weighted,
            verdict=found.verdict,
            levels=found.levels,
            k_to_try=found.k_to_try,
            threshold=found.best.threshold,
            certainty=found.best.certainty,
            seed=seed,
            n_init=n_init,
            start=found.best.start,
        ).numbered_by_size()
        return replace(result, notes=(*found.notes, *filter(None, [unmet_constraints(result)])))

    request = Request(
        matrices=matrices,
        k=k,
        largest=largest,
        seed=seed,
        n_init=n_init,
        n_jobs=n_jobs,
        progress=progress,
        preview=(lambda found: preview(result_of(found))) if preview else None,
        memo=(memo or Memo())("network", (network, weighted), Memo),
    )
    return result_of(METHODS[method](request))


def _enforced(
    matrices: Matrices, best: Candidate
) -> tuple[np.ndarray, np.ndarray, tuple[Identity, ...]]:
    """Memberships under which the pins and firm constraints hold, their strengths and names."""
    membership, strength = best.membership, normalise_rows(best.factors.astype(float))
    names: dict[int, str] = {}
    if pins := matrices.pins:
        columns = pinned_columns(pins, strength)
        membership = with_pins(membership, pins, columns)
        names = dict(zip(columns.tolist(), pinned_names(pins), strict=True))
    membership = repair(
        membership, strength, matrices.degrees, matrices.pairs, [pin.node for pin in pins]
    )
    return (
        membership,
        strength,
        tuple(Identity(c, names.get(c, "")) for c in range(strength.shape[1])),
    )


def unmet_constraints(result: Result) -> str:
    """A sentence that names the firm constraints that are broken, or "" if none is."""
    broken = [pair.describe(result.network) for pair in result.broken if pair.firm]
    if not broken:
        return ""
    return (
        f"Not all firm constraints could be met with k = {result.k}. "
        f"Broken: {some_of(broken, 20)}. Remove one of them, or raise k."
    )
