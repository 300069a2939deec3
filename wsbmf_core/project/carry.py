"""Carry what a user knows over to another reading of their network."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.analysis.identities import Retired
from wsbmf_core.analysis.matching import best_matches
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.project.work import Project
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import counted, some_of


@dataclass(frozen=True)
class Carried:
    """The work on the new network, and a sentence for each kind of thing that was dropped."""

    project: Project
    dropped: tuple[str, ...] = ()


def knowledge_in(project: Project) -> str:
    """What the user has added, as in "2 constraints, 1 pin"; "" if nothing."""
    names = sum(bool(community.identity.name) for community in _communities(project))
    counts = {"constraint": len(project.pairs), "pin": len(project.pins), "community name": names}
    return ", ".join(counted(n, what) for what, n in counts.items() if n)


def carry_over(old: Project, new: Project) -> Carried:
    """`new`, with the settings of `old`, and its knowledge of every node that is still there."""
    network = new.network
    places = new_positions(old.network, network)
    if _same_links(old.network, network) and (places == np.arange(len(places))).all():
        # Only names have changed, so the result stands.
        network = _with_attributes(network, old.network, places)
        result = old.result and replace(old.result, network=network)
        return Carried(replace(old, network=network, title=new.title, result=result))

    place, most = places.tolist(), most_communities(network)
    pairs = {pair: pair._replace(a=place[pair.a], b=place[pair.b]) for pair in old.pairs}
    pins = sorted(Pin(place[pin.node], pin.names) for pin in old.pins if place[pin.node] >= 0)
    # The next fit gives each of these to the community that continues it.
    communities = [Retired(c.identity, places[c.members]) for c in _communities(old)]
    communities = [Retired(c.identity, c.members[c.members >= 0]) for c in communities]
    project = replace(
        new,
        network=_with_attributes(network, old.network, places),
        pairs=tuple(pair for pair in pairs.values() if min(pair.a, pair.b) >= 0),
        pins=tuple(pins),
        retired=tuple(community for community in communities if len(community.members)),
        method=old.method,
        k=old.k if old.k and len(pinned_names(pins)) <= old.k <= most else None,
        seed=old.seed,
        weighted=old.weighted if old.network.has_weights else new.weighted,
    )
    lost = {
        "constraint": [p.describe(old.network) for p, to in pairs.items() if min(to.a, to.b) < 0],
        "pin": [old.network.label(pin.node) for pin in old.pins if place[pin.node] < 0],
        "community name": [
            c.identity.name for c in communities if c.identity.name and not len(c.members)
        ],
    }
    dropped = (
        f"{counted(len(items), what)} dropped, for nodes that are gone: {some_of(items, 20)}."
        for what, items in lost.items()
        if items
    )
    return Carried(project, tuple(dropped))


def new_positions(old: Network, new: Network) -> np.ndarray:
    """Where each node of `old` is in `new`, or -1. Parts may be renamed, swapped or split anew."""
    positions = [
        {name: position for position, name in enumerate(names, part.start)}
        for names, part in zip(new.names, new.slices, strict=True)
    ]

    def likeness(p: int, q: int) -> float:
        shared = len(positions[q].keys() & old.names[p])
        # Two parts that are numbered alike are told apart by their names, then by their order.
        tie = 2 * (old.part_names[p] == new.part_names[q]) + (p == q)
        return shared / max(old.shape[p] + new.shape[q] - shared, 1) + 1e-9 * tie

    table = [[likeness(p, q) for q in range(len(new.shape))] for p in range(len(old.shape))]
    before, after = Counter(old.node_names), Counter(new.node_names)
    unique = {
        name: at for at, name in enumerate(new.node_names) if before[name] == after[name] == 1
    }
    return np.array(
        [
            unique.get(name, positions[q].get(name, -1) if q >= 0 else -1)
            for names, q in zip(old.names, best_matches(np.array(table)), strict=True)
            for name in names
        ]
    )


def _communities(project: Project) -> list[Retired]:
    result = project.result
    if result is None:
        return [*project.retired]
    members = map(np.flatnonzero, result.membership.T)
    return [*map(Retired, result.communities, members), *project.retired]


def _same_links(old: Network, new: Network) -> bool:
    if old.shape != new.shape:
        return False
    blocks = zip(old.link_weights + old.unknown, new.link_weights + new.unknown, strict=True)
    return not any((before != after).nnz for before, after in blocks)


def _with_attributes(network: Network, old: Network, places: np.ndarray) -> Network:
    """With the known labels of `old` too, unless it has its own of that title."""
    kept, carried = places >= 0, {}
    for title, labels in old.attributes.items():
        moved = np.full(network.n_nodes, "", dtype=object)
        moved[places[kept]] = np.array(labels, dtype=object)[kept]
        if any(moved):
            carried[title] = tuple(moved)
    return replace(network, attributes=carried | dict(network.attributes))
