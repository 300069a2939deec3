"""Fit a series of periods so that a community keeps its identity for as long as it lasts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from wsbmf_core.analysis.matching import positions_in
from wsbmf_core.analysis.series import Series
from wsbmf_core.constraints import Pair
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, stage
from wsbmf_core.pins import Pin
from wsbmf_core.settings import most_communities


def follow(
    periods: Mapping[Any, Network],
    whole: Network,
    pairs: Sequence[Pair] = (),
    *,
    k: int | None,
    method: str,
    seed: int,
    pins: Sequence[Pin] = (),
    weighted: bool = False,
    n_init: int | None = None,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> Series:
    """The communities of each period. `pairs` and `pins` count positions in `whole`."""
    results: dict[Any, Any] = {}
    for t, (label, network) in enumerate(periods.items()):
        own_pairs, own_pins = knowledge_for(network, whole, pairs, pins)
        result = find_communities(
            network,
            own_pairs,
            k=k and min(k, most_communities(network)),
            method=method,
            seed=seed,
            pins=own_pins,
            weighted=weighted,
            n_init=n_init,
            n_jobs=n_jobs,
            progress=stage(progress, t / len(periods), (t + 1) / len(periods)),
        )
        one = Series({label: result})
        results |= (one.continuing([*results.values()][-1]) if results else one).results
    return Series(results)


def knowledge_for(
    network: Network, whole: Network, pairs: Sequence[Pair], pins: Sequence[Pin]
) -> tuple[tuple[Pair, ...], tuple[Pin, ...]]:
    """Those constraints and pins on `whole` whose nodes `network` has, at their positions there."""
    place = positions_in(network, whole).tolist() if pairs or pins else []
    moved = (pair._replace(a=place[pair.a], b=place[pair.b]) for pair in pairs)
    return (
        tuple(pair for pair in moved if min(pair.a, pair.b) >= 0),
        tuple(sorted(Pin(place[pin.node], pin.names) for pin in pins if place[pin.node] >= 0)),
    )
