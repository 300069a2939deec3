"""Fit a series of periods so that a community keeps its identity for as long as it lasts.

The method fits each period pooled with those that follow, `lineage` decides which of these
communities last, and `smoothing` finds each node's path through them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.change.tracking.assembly import knowledge_for, linked_results
from wsbmf_core.analysis.change.tracking.windows import pool, same_links, windows_of
from wsbmf_core.analysis.description.labels import namesakes
from wsbmf_core.constraints import Pair
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, one_blas_thread
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings, most_communities


@one_blas_thread()
def follow(
    periods: Mapping[Any, Network],
    whole: Network,
    settings: Settings,
    pairs: Sequence[Pair] = (),
    pins: Sequence[Pin] = (),
    *,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> Series:
    """The communities of each period. `pairs` and `pins` count positions in `whole`."""
    k, weighted = settings.k, settings.weighted
    notes = tuple(no_links(label) for label, network in periods.items() if not network.n_links)
    periods = {label: network for label, network in periods.items() if network.n_links}
    if not periods:
        raise InputError("No period has any link.")
    notes += tuple(
        f"The periods {a} and {b} share no node, so no community can go from one to the other."
        for a, b in pairwise(periods)
        if (positions_in(periods[a], periods[b]) < 0).all()
    )
    # A period that only repeats the one before is no further evidence.
    networks = [*periods.values()]
    repeats = [False, *(same_links(*both) for both in pairwise(networks))]
    distinct = [network for network, repeat in zip(networks, repeats, strict=True) if not repeat]

    windows = windows_of(distinct)
    # Pooling hides a community that lasts only briefly, so each period also has a fit of its own.
    spans = [(window, range(t, t + 1)) for t, window in enumerate(windows)]
    todo = dict.fromkeys(span for own in spans for span in own)

    def fit(done: int, span: range) -> Result:
        network = distinct[span.start] if len(span) == 1 else pool(distinct, span, weighted)
        own_pairs, own_pins = knowledge_for(network, whole, pairs, pins)
        most, text = most_communities(network), f"Period {span.start + 1} of {len(distinct)}"
        # A period too small for all its pinned names gets them afterwards.
        crowded = len(distinct) > 1 and len(pinned_names(own_pins)) > most
        return find_communities(
            network,
            replace(settings, k=k and min(k, most), weighted=weighted or len(span) > 1),
            own_pairs,
            () if crowded else own_pins,
            n_jobs=n_jobs,
            progress=lambda share, _: progress(0.9 * (done + share) / len(todo), text),
        )

    fits = {span: fit(done, span) for done, span in enumerate(todo)}
    progress(0.9, "Following the communities")
    found = [fits[windows[0]]]
    if len(distinct) > 1:
        proposed = [(fits[window], fits[own]) for window, own in spans]
        found = linked_results(distinct, proposed, whole, pairs, pins, k, weighted)
    which = np.cumsum(~np.array(repeats)) - 1
    results = {
        label: _on(found[t], network, *knowledge_for(network, whole, pairs, pins))
        for (label, network), t in zip(periods.items(), which, strict=True)
    }
    progress(1.0, "Done")
    return _numbered(Series(results, notes, k))


def no_links(label: object) -> str:
    return f"The period {label} has no links, and is left out."


def _on(result: Result, network: Network, pairs: tuple[Pair, ...], pins: tuple[Pin, ...]) -> Result:
    """The same result for a network that has the same links, perhaps in another order."""
    if network is result.network:
        return result
    at = positions_in(result.network, network)
    return replace(
        result,
        network=network,
        membership=result.membership[at],
        strength=result.strength[at],
        certainty=None,
        unsteered=None,
        pairs=pairs,
        pins=pins,
    )


def _numbered(series: Series) -> Series:
    """Number the communities as they appear, the larger first.

    Each goes by the members that it would most often go by, over its whole life.
    """
    votes: dict[int, Counter[str]] = {}
    for result in series.results.values():
        names = namesakes(replace(result, identities=()))
        for column in np.argsort(-result.membership.sum(axis=0), kind="stable"):
            votes.setdefault(int(result.numbers[column]), Counter()).update(names[column])
    identities = {
        old: replace(
            series.communities[old],
            number=new,
            namesakes=tuple(name for name, _ in own.most_common(2)),
        )
        for new, (old, own) in enumerate(votes.items())
    }
    return series.with_identities(identities)
