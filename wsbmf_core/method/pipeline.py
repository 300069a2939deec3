"""The method from end to end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.memo import Memo
from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.published.find import find as find_published
from wsbmf_core.method.refined.find import supported_levels
from wsbmf_core.method.refined.strengths import in_line_with_roles
from wsbmf_core.method.steering.conflicts import unmet_constraints
from wsbmf_core.method.steering.find import find as find_refined
from wsbmf_core.method.structure.chance import verdict
from wsbmf_core.method.structure.components import Components, components_of
from wsbmf_core.method.structure.tree import partition_evidence
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, never_falling, no_progress, one_blas_thread, stage
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import Settings, check_pins, most_communities

UNUSED_WEIGHTS = "The links have weights, which were left unused."
METHODS = ("refined", "paper")
# With this many nodes for each link, a search is bounded by the links and not by the nodes.
_MOSTLY_UNLINKED = 100


@one_blas_thread()
def find_communities(
    network: Network,
    settings: Settings,
    pairs: tuple[Pair, ...] = (),
    pins: tuple[Pin, ...] = (),
    *,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
    preview: Callable[[Result], object] | None = None,
    memo: Memo | None = None,
    judge: bool = True,
    k_of_links: int | None = None,
) -> Result:
    """Network → (A, L) → factors → memberships. A k that is given or chosen ends the same.

    `preview` is called with early results. A `memo` that is handed to several fits of one network
    makes the later ones quicker, and changes none. Without `judge` there is no verdict, which
    spares a caller that fits many times the shuffles. With k open, `k_of_links` stands in for the
    refined method's search, and the answers may still change it.
    """
    method, k, seed, n_init = settings.method, settings.k, settings.seed, settings.n_init
    largest = most_communities(network)
    check_pins(pins, k or largest)
    check_memory(network.n_nodes, k or 1)
    if k is None and network.n_nodes > _MOSTLY_UNLINKED * network.n_links:
        largest = max(min(largest, network.n_links), len(pinned_names(pins)))
    weighted = settings.weighted and network.has_weights
    remembered, progress = memo or Memo(), never_falling(progress)

    def components() -> Components:
        return components_of(network, pairs, weighted, remembered)

    def result_of(found: Answer) -> Result:
        k = found.membership.shape[1]
        strength, unsteered, rivals = found.strength, found.unsteered, []
        if found.rival_k:
            rivals.append(f"A quite different answer, k = {found.rival_k}, is nearly as good.")
        if found.rivalled:
            rivals.append(f"A quite different split into {k} is nearly as good.")
        if unsteered is None and found.model and k > 1:
            unsteered = strength
        if unsteered is not None:
            strength = in_line_with_roles(strength, found.membership)
        result = Result(
            network=network,
            method=method,
            membership=found.membership,
            strength=strength,
            selection=found.selection,
            reason=" ".join([found.reason, *rivals]),
            rivals=tuple(rivals),
            pairs=pairs,
            gammas=found.gammas,
            pins=pins,
            identities=tuple(Identity(c, found.names.get(c, "")) for c in range(k)),
            weighted=weighted,
            levels=found.levels,
            k_to_try=found.k_to_try,
            threshold=found.threshold,
            certainty=found.certainty,
            k_changes=found.k_changes,
            unsteered=unsteered,
            model=found.model,
            seed=seed,
            n_init=n_init,
            start=found.start,
        ).numbered_by_size()
        return replace(result, notes=(*found.notes, *filter(None, [unmet_constraints(result)])))

    request = Request(
        k=k,
        k_of_links=k_of_links,
        largest=largest,
        seed=seed,
        pairs=pairs,
        pins=pins,
        n_init=n_init,
        n_jobs=n_jobs,
        judge=judge,
        progress=stage(progress, 0, 0.95),
        preview=(lambda found: preview(result_of(found))) if preview else None,
    )
    if method == "paper":
        matrices = build_matrices(network, pairs, pins, weighted)
        unpinned = build_matrices(network, pairs, (), weighted) if pins else matrices
        found = find_published(matrices, request, unpinned.degrees)
    else:
        found = find_refined(network, components(), request)
    result = result_of(found)
    if judge:
        z = np.inf if found.proven else 0.0
        if result.k_of_links > 1 and not found.proven:
            z = components().z(stage(progress, 0.95, 1))
        borne_out = found.borne_out
        if borne_out is None and z > 0 and not found.notes:
            chain = components().whole
            borne_out = partition_evidence(chain, result.labels[chain.positions] + 1) > 0
        result = replace(result, verdict=verdict(result.k_of_links, z, bool(borne_out)))
    progress(1.0, "Done")
    return result


@one_blas_thread()
def refined_levels(
    network: Network,
    pairs: tuple[Pair, ...],
    weighted: bool,
    k: int,
    memo: Memo,
    progress: Progress = no_progress,
) -> tuple[int, ...]:
    """All the levels beside a refined search's `k`, with the finer one that it leaves for later."""
    components = components_of(network, pairs, weighted, memo)
    return tuple(sorted({*supported_levels(network, components, progress)} - {1} | {k}))


def unused_weights(result: Result, switch: str) -> tuple[str, ...]:
    """A note, if the network has weights that the fit left unused; `switch` turns them on."""
    if result.weighted or not result.network.has_weights:
        return ()
    return (f"{UNUSED_WEIGHTS} To let them count, pass {switch}.",)
