"""From the method's fits to a result for each period, by way of `lineage` and `smoothing`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.tracking.continuity import continued
from wsbmf_core.analysis.change.tracking.lineage import (
    Labelling,
    far_better,
    lasting_labels,
    total_evidence,
)
from wsbmf_core.analysis.change.tracking.period import Period
from wsbmf_core.analysis.change.tracking.smoothing import Paths, role_rates, smoothed
from wsbmf_core.constraints import Pair
from wsbmf_core.method.matrices import initial_gammas
from wsbmf_core.method.pipeline import unmet_constraints
from wsbmf_core.method.refined.find import weak_support
from wsbmf_core.method.refined.fitted import model_choice
from wsbmf_core.method.refined.model_choice import MODELS
from wsbmf_core.method.refined.strengths import following, in_line_with_roles
from wsbmf_core.method.steering.enforce import barred
from wsbmf_core.method.steering.repair import repair
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.result import CHANCE, WEAK, WELL_SUPPORTED, Identity, Result
from wsbmf_core.wording import counted

_BORROWED = (
    "By themselves, this period's links split no better than chance. Its communities rest on the "
    "periods around it."
)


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


def linked_results(
    networks: Sequence[Network],
    proposed: Sequence[tuple[Result, Result]],
    whole: Network,
    pairs: Sequence[Pair],
    pins: Sequence[Pin],
    k: int | None,
    weighted: bool,
) -> list[Result]:
    """For each period a result with lasting numbers, from its pooled fit and its own."""
    names, pinned = pinned_names(pins), np.full(whole.n_nodes, -1)
    pinned[[pin.node for pin in pins]] = [names.index(pin.names[0]) for pin in pins]
    places = [positions_in(whole, network) for network in networks]
    model = Counter(model_choice(own) for _, own in proposed).most_common(1)[0][0]
    periods = [
        Period(network, weighted, MODELS[model.name], at, pinned[at])
        for network, at in zip(networks, places, strict=True)
    ]
    fits, proposals = [], []
    for period, (wide, own) in zip(periods, proposed, strict=True):
        # On its own, a sparse period is easily cut into communities that are only noise.
        own = own if own.verdict == WELL_SUPPORTED else wide
        together, alone = (_proposal(fit, period.network, names) for fit in (wide, own))
        # A pool that spans a sudden change fits neither side of it.
        if far_better(period, alone.labels, together.labels):
            wide, together = own, alone
        fits.append(wide)
        proposals.append([together, alone] if own.k > wide.k else [together])
    roles = np.mean(
        [[role_rates(f.membership[f.network.node_parts % 2 == s]) for s in (0, 1)] for f in fits],
        axis=0,
    )
    paths = smoothed(periods, lasting_labels(periods, proposals, len(names), k), roles)

    results = []
    for t, (period, fit, path) in enumerate(zip(periods, fits, paths, strict=True)):
        # A node without links leans on the periods beside, if it has any there.
        near = [other.places[other.network.degrees > 0] for other in periods[max(t - 1, 0) : t + 2]]
        linked = np.isin(period.places, np.concatenate(near))
        knowledge = knowledge_for(period.network, whole, pairs, pins)
        result = _result(period, fit, path, linked, names, *knowledge)
        results.append(_judged(replace(result, model=model), period, proposed[t][1]))
    return continued(results)


def _judged(result: Result, period: Period, alone: Result) -> Result:
    """With the verdict and the curve of the period's own links, whose fit is `alone`."""
    # With k given, that fit may have found that the links bear out fewer.
    notes = [note for note in alone.notes if note.startswith(weak_support(alone.k))]
    if result.k == 1:
        verdict = CHANCE
    elif alone.verdict == CHANCE:
        verdict, notes = CHANCE, [_BORROWED]
    else:
        verdict = alone.verdict if total_evidence(period, result.labels) > 0 else WEAK
    return replace(
        result, verdict=verdict, selection=alone.selection, notes=(*notes, *result.notes)
    )


def _proposal(fit: Result, network: Network, names: Sequence[str]) -> Labelling:
    labels = [
        names.index(c.name) if c.name else len(names) + column
        for column, c in enumerate(fit.communities)
    ]
    proposed, at = np.array([*labels, -1])[fit.labels], positions_in(fit.network, network)
    parted = [
        node for pair in fit.pairs if pair.kind == "absence" and pair.firm for node in pair[:2]
    ]
    needed = {*proposed[np.intersect1d(parted, at).astype(int)].tolist()} - {-1}
    return Labelling(proposed[at], frozenset(needed))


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
    strength[barred(membership, held, pins)] = 0
    result = Result(
        network=network,
        method=fit.method,
        membership=membership,
        strength=in_line_with_roles(following(strength, membership), membership),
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
        seed=fit.seed,
        n_init=fit.n_init,
    )
    return replace(result, notes=tuple(filter(None, [unmet_constraints(result)])))
