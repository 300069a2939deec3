"""Fit a series of periods so that a community keeps its identity for as long as it lasts.

The method fits each period pooled with those that follow, `lineage` decides which of these
communities last, and `leaning` finds each node's path through them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from wsbmf_core.analysis.labels import core_members
from wsbmf_core.analysis.leaning import Paths, Period, lean
from wsbmf_core.analysis.lineage import Proposal, lasting_labels
from wsbmf_core.analysis.matching import positions_in
from wsbmf_core.analysis.profiles import role_rates
from wsbmf_core.analysis.series import Series
from wsbmf_core.building.periods import pooled
from wsbmf_core.constraints import Pair
from wsbmf_core.errors import InputError
from wsbmf_core.method.matrices import initial_gammas
from wsbmf_core.method.pipeline import find_communities, unmet_constraints
from wsbmf_core.method.repair import repair
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, one_blas_thread
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import counted

# Periods are pooled until a node has about this many links. More blurs what changes.
_ENOUGH_LINKS, _MOST_POOLED = 20, 6


@one_blas_thread()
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
    notes = tuple(no_links(label) for label, network in periods.items() if not network.n_links)
    periods = {label: network for label, network in periods.items() if network.n_links}
    if not periods:
        raise InputError("No period has any link.")
    # A period that only repeats the one before is no further evidence.
    networks = [*periods.values()]
    repeats = [False, *(_same_links(*both) for both in pairwise(networks))]
    distinct = [network for network, repeat in zip(networks, repeats, strict=True) if not repeat]

    windows = _windows(distinct)
    # Pooling hides a community that lasts only briefly, so each period also has a fit of its own.
    spans = [[window, *[range(t, t + 1)] * (k is None)] for t, window in enumerate(windows)]
    fits: dict[range, Result] = {}
    for t, own in enumerate(spans):
        for i, span in enumerate(own):
            if span in fits:
                continue
            network = distinct[span.start] if len(span) == 1 else _pool(distinct, span, weighted)
            own_pairs, own_pins = knowledge_for(network, whole, pairs, pins)
            start, step = 0.9 * (t + i / len(own)) / len(spans), 0.9 / len(own) / len(spans)
            fits[span] = find_communities(
                network,
                own_pairs,
                k=k and min(k, most_communities(network)),
                method=method,
                seed=seed,
                pins=own_pins,
                weighted=weighted or len(span) > 1,
                n_init=n_init,
                n_jobs=n_jobs,
                progress=_saying(f"Period {t + 1} of {len(spans)}", progress, start, step),
                judge=span in windows,
            )
    progress(0.9, "Following the communities")
    found = [fits[windows[0]]]
    if len(distinct) > 1:
        proposed = [[fits[span] for span in own] for own in spans]
        found = _linked(distinct, proposed, whole, pairs, pins, k, weighted)
    results = {
        label: _on(found[t], network, *knowledge_for(network, whole, pairs, pins))
        for (label, network), t in zip(
            periods.items(), np.cumsum(~np.array(repeats)) - 1, strict=True
        )
    }
    progress(1.0, "Done")
    return _numbered(Series(results, notes, k))


def no_links(label: object) -> str:
    return f"The period {label} has no links, and is left out."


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


def _saying(text: str, progress: Progress, start: float, step: float) -> Progress:
    return lambda share, _: progress(start + share * step, text)


def _same_links(first: Network, second: Network) -> bool:
    if (first.shape, first.n_links) != (second.shape, second.n_links):
        return False
    if ((places := positions_in(first, second)) < 0).any():
        return False
    orders = [places[part] - part.start for part in first.slices]
    blocks = enumerate(zip(first.link_weights, second.link_weights, strict=True))
    return not any((a[orders[p]][:, orders[p + 1]] != b).nnz for p, (a, b) in blocks)


def _windows(networks: Sequence[Network]) -> list[range]:
    """For each period, those that are fitted together: itself, and the next ones if sparse."""
    links = np.array([network.n_links for network in networks])
    degree = np.median([network.n_links / network.shape[0] for network in networks])
    width = int(np.clip(np.ceil(_ENOUGH_LINKS / degree), 1, _MOST_POOLED))
    windows = []
    for t in range(len(networks)):
        start, stop = t, min(t + width, len(networks))
        # At the end of the series only the past is left to lean on.
        while (
            start > max(stop - width, 0) and links[start:stop].sum() < np.median(links) * width / 2
        ):
            start -= 1
        windows.append(range(start, stop))
    return windows


def _pool(networks: Sequence[Network], window: range, weighted: bool) -> Network:
    """Without weights, a link counts the periods that have it."""
    own = [networks[t] for t in window]
    return pooled(own if weighted else [replace(n, weights=n.links, threshold=0.0) for n in own])


def _linked(
    networks: Sequence[Network],
    proposed: Sequence[Sequence[Result]],
    whole: Network,
    pairs: Sequence[Pair],
    pins: Sequence[Pin],
    k: int | None,
    weighted: bool,
) -> list[Result]:
    """For each period a result with lasting numbers, from its fits. The widest is first."""
    names, pinned = pinned_names(pins), np.full(whole.n_nodes, -1)
    pinned[[pin.node for pin in pins]] = [names.index(pin.names[0]) for pin in pins]
    places = [positions_in(whole, network) for network in networks]
    periods = [Period(n, weighted, at, pinned[at]) for n, at in zip(networks, places, strict=True)]
    proposals = [
        [_proposal(fit, network, names) for fit in own if fit is own[0] or fit.k > own[0].k]
        for own, network in zip(proposed, networks, strict=True)
    ]
    fits = [own[0] for own in proposed]
    roles = np.mean([[role_rates(f.membership[p]) for p in f.network.slices] for f in fits], axis=0)
    paths = lean(periods, lasting_labels(periods, proposals, len(names), k), roles)

    results = []
    for t, (period, fit, own) in enumerate(zip(periods, fits, paths, strict=True)):
        # A node without links leans on the periods beside, if it has any there.
        near = [other.places[other.network.degrees > 0] for other in periods[max(t - 1, 0) : t + 2]]
        linked = np.isin(period.places, np.concatenate(near))
        knowledge = knowledge_for(period.network, whole, pairs, pins)
        results.append(_result(period, fit, own, linked, names, *knowledge))
    return results


def _proposal(fit: Result, network: Network, names: Sequence[str]) -> Proposal:
    labels = [
        names.index(c.name) if c.name else len(names) + column
        for column, c in enumerate(fit.communities)
    ]
    proposed, at = np.array([*labels, -1])[fit.labels], positions_in(fit.network, network)
    parted = [
        node for pair in fit.pairs if pair.kind == "absence" and pair.firm for node in pair[:2]
    ]
    needed = {*proposed[np.intersect1d(parted, at).astype(int)].tolist()} - {-1}
    return Proposal(proposed[at], frozenset(needed))


def _result(
    period: Period,
    fit: Result,
    paths: Paths,
    linked: np.ndarray,
    names: Sequence[str],
    pairs: tuple[Pair, ...],
    pins: tuple[Pin, ...],
) -> Result:
    """The paths as a result in which the pins and the constraints hold as they did in `fit`."""
    network = period.network
    numbers = np.union1d(paths.alive, [names.index(name) for name in pinned_names(pins)]).astype(
        int
    )
    strength = np.zeros((network.n_nodes, len(numbers)))
    strength[:, np.searchsorted(numbers, paths.alive)] = paths.strength
    membership = (paths.main[:, None] == numbers) | (paths.second[:, None] == numbers)
    membership[~linked] = False
    for pin in pins:
        membership[pin.node] = np.isin(numbers, [names.index(name) for name in pin.names])
    at = positions_in(fit.network, network)
    held = [
        p._replace(gamma=None) for p in pairs if p.firm or (p.gamma and p.holds(fit.membership[at]))
    ]
    membership = repair(membership, strength, network.degrees, held, [pin.node for pin in pins])
    result = Result(
        network=network,
        method=fit.method,
        membership=membership,
        strength=strength,
        selection=fit.selection,
        reason=(
            f"This period has {counted(len(numbers), 'community', 'communities')}. One begins or "
            "ends only where the period's own links bear that out."
        ),
        pairs=pairs,
        gammas=initial_gammas(pairs),
        pins=pins,
        identities=tuple(Identity(n, names[n] if n < len(names) else "") for n in numbers.tolist()),
        weighted=period.weighted and network.has_weights,
        verdict=fit.verdict,
        seed=fit.seed,
        n_init=fit.n_init,
    )
    return replace(result, notes=tuple(filter(None, [unmet_constraints(result)])))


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
        pairs=pairs,
        pins=pins,
    )


def _numbered(series: Series) -> Series:
    """Number the communities as they appear, the larger first.

    Each goes by the most typical member of each of the first two parts, over its whole life.
    """
    votes: dict[int, tuple[Counter[str], Counter[str]]] = {}
    for result in series.results.values():
        network = result.network
        for column in np.argsort(-result.membership.sum(axis=0), kind="stable"):
            core = core_members(result, column)
            own = votes.setdefault(int(result.numbers[column]), (Counter(), Counter()))
            for part, counter in enumerate(own):
                best = core[network.node_parts[core] == part][:10]
                counter.update({network.node_names[i]: 10 - rank for rank, i in enumerate(best)})
    identities = {}
    for new, (old, own) in enumerate(votes.items()):
        namesakes = tuple(name for counter in own for name, _ in counter.most_common(1))
        identities[old] = replace(series.communities[old], number=new, namesakes=namesakes)
    return series.with_identities(identities)
