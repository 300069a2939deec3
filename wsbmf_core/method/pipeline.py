"""The method from end to end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.memo import Memo
from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.factorize import normalise_rows
from wsbmf_core.method.interface import Finding, Method, Request
from wsbmf_core.method.matrices import Matrices, build_matrices
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.outline import Outline, verdict
from wsbmf_core.method.pinning import pinned_columns, with_pins
from wsbmf_core.method.published.find import find as find_published
from wsbmf_core.method.refined.find import find as find_refined
from wsbmf_core.method.repair import repair
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, never_falling, no_progress, one_blas_thread, stage
from wsbmf_core.pins import Pin, pin_table, pinned_names
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import check_pins, most_communities
from wsbmf_core.wording import some_of

METHODS: dict[str, Method] = {"refined": find_refined, "paper": find_published}
# With this many nodes for each link, a search is bounded by the links and not by the nodes.
_MOSTLY_UNLINKED = 100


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
    judge: bool = True,
) -> Result:
    """Network → (A, L) → factors → memberships. A k that is given or chosen ends the same.

    `preview` is called with early results. A `memo` that is handed to several fits of one network
    makes the later ones quicker, and changes none. Without `judge` there is no verdict, which
    spares a caller that fits many times the shuffles.
    """
    largest = most_communities(network)
    check_pins(pins, k or largest)
    check_memory(network.n_nodes, k or 1)
    if k is None and network.n_nodes > _MOSTLY_UNLINKED * network.n_links:
        largest = max(min(largest, network.n_links), len(pinned_names(pins)))
    weighted = weighted and network.has_weights
    matrices = replace(build_matrices(network, pairs, (), weighted), pins=pins)
    ignored = tuple(pair for pair in pairs if pair.kind == "ignore" or pair.gamma == 0)
    memo, progress = memo or Memo(), never_falling(progress)

    def outline() -> Outline:
        def drawn() -> Outline:
            return Outline.of(Chain.of(network, weighted, ignored), stage(progress, 0, 0.25))

        return memo("outline", (network, weighted, ignored), drawn)

    def result_of(found: Finding, progress: Progress = no_progress) -> Result:
        membership, strength, identities = _enforced(matrices, found.best, stage(progress, 0.95, 1))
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
        progress=stage(progress, 0, 0.95),
        preview=(lambda found: preview(result_of(found))) if preview else None,
        outline=outline,
        with_pins=lambda: build_matrices(network, pairs, pins, weighted),
    )
    found = METHODS[method](request)
    result = result_of(found, progress)
    if judge:
        z = outline().z(n_jobs, stage(progress, 0.95, 1)) if result.k > 1 else 0.0
        borne_out = found.borne_out
        if borne_out is None:
            borne_out = z > 0 and not found.notes and outline().bears_out(result.labels)
        result = replace(result, verdict=verdict(result.k, z, borne_out))
    progress(1.0, "Done")
    return result


def _enforced(
    matrices: Matrices, best: Candidate, progress: Progress
) -> tuple[np.ndarray, np.ndarray, tuple[Identity, ...]]:
    """Memberships under which the pins and firm constraints hold, their strengths and names."""
    membership, strength = best.membership, normalise_rows(best.factors.astype(float))
    names: dict[int, str] = {}
    if pins := matrices.pins:
        nodes, table = pin_table(pins)
        columns = pinned_columns(table, strength[nodes] + membership[nodes])
        membership = with_pins(membership, pins, columns)
        names = dict(zip(columns.tolist(), pinned_names(pins), strict=True))
    membership = repair(
        membership, strength, matrices.degrees, matrices.pairs, [pin.node for pin in pins], progress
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


def unused_weights(result: Result, switch: str) -> tuple[str, ...]:
    """A note, if the network has weights that the fit left unused; `switch` turns them on."""
    if result.weighted or not result.network.has_weights:
        return ()
    return (f"The links have weights, which were left unused. To let them count, pass {switch}.",)
