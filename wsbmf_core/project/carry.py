"""Carry what a user knows over to another reading of their network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from wsbmf_core.analysis.agreement.matching import new_positions
from wsbmf_core.analysis.change.identities import Retired
from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.project.knowledge import Knowledge, Remembered
from wsbmf_core.project.reshaping import all_known, knowing
from wsbmf_core.project.work import Project
from wsbmf_core.settings import most_communities
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted, some_of


@dataclass(frozen=True)
class Carried:
    """The work on the new network, and a sentence for each kind of thing that was dropped."""

    project: Project
    dropped: tuple[str, ...] = ()


def knowledge_in(project: Project) -> str:
    """What the user has added, as in "2 constraints, 1 pin"; "" if nothing."""
    known, series = project.knowledge, project.series
    identities = [community.identity for community in _communities(project)]
    identities += series.fit.communities.values() if series and series.fit else ()
    counts = {
        "constraint": len(known.pairs),
        "pin": len(known.pins),
        "community name": len({identity.name for identity in identities} - {""}),
        "filter": sum(step.do != "merged" for step in project.steps),
        "merge": sum(step.do == "merged" for step in project.steps),
    }
    return ", ".join(counted(n, what) for what, n in counts.items() if n)


def carry_over(old: Project, new: Project) -> Carried:
    """`new`, with the settings of `old`, and its knowledge of every node that is still there.

    Its filters and merges are made again. Of work inside a community, the outermost is carried.
    """
    old = old.back(0)
    if not (old.steps or old.series or new.series):
        return _carried_plainly(old, new)
    before, after = old.roster.original, new.roster
    place, known = new_positions(before, after), all_known(old)
    pairs, pins = known.on(before)
    whole = replace(
        old, network=before, pairs=pairs, pins=pins, series=None, result=None, retired=()
    )
    carried = _carried_plainly(whole, Project(after, new.title, weighted=new.weighted))
    there = np.flatnonzero(place >= 0)
    goal = dict(zip(before.keys_at(there), after.keys_at(place[there]), strict=True))
    periods = new.series.labels if new.series else ("",)
    communities = {
        number: Remembered(identity, _members_carried(members, periods, goal))
        for number, (identity, members) in known.communities.items()
    }
    plain = carried.project
    known = Knowledge(communities=communities).updated(after, plain.pairs, plain.pins)
    project = new.with_settings(plain.method, plain.k, plain.seed, plain.weighted)
    labels = {t: v for t, v in plain.network.attributes.items() if t not in after.attributes}
    project = knowing(project.with_labels(labels, after), known)
    dropped = [*carried.dropped]
    for step in old.steps:
        try:
            project = project.with_step(_step_carried(step, goal))
        except InputError:
            dropped.append(f"One step would leave no links, and was dropped: {step.rule}.")
    return Carried(project, tuple(dropped))


def _members_carried(
    members: Mapping[str, Sequence[Key]], periods: Sequence[str], goal: Mapping[Key, Key]
) -> dict[str, Sequence[Key]]:
    """If the periods are others, the members of any time count for each."""
    if not members.keys() & periods:
        members = dict.fromkeys(periods, tuple(dict.fromkeys(chain(*members.values()))))
    return {at: [goal[key] for key in keys if key in goal] for at, keys in members.items()}


def _step_carried(step: Step, goal: Mapping[Key, Key]) -> Step:
    """The same step, for parts that may have other names now."""
    parts = {old[0]: new[0] for old, new in goal.items()}

    def moved(keys: Sequence[Key]) -> list[Key]:
        return [goal.get(key) or (parts.get(key[0], key[0]), key[1]) for key in keys]

    arguments = dict(step.arguments)
    for name in arguments.keys() & {"drop", "keep"}:
        arguments[name] = moved(arguments[name])
    if "groups" in arguments:
        arguments["groups"] = {name: moved(keys) for name, keys in arguments["groups"].items()}
    if "part" in arguments:
        arguments["part"] = parts.get(arguments["part"], arguments["part"])
    return replace(step, arguments=arguments)


def _carried_plainly(old: Project, new: Project) -> Carried:
    network = new.network
    places = new_positions(old.network, network)
    if _same_links(old.network, network) and (places == np.arange(len(places))).all():
        # Only names have changed, so the result stands.
        network = _with_attributes(network, old.network, places)
        result = old.result and replace(old.result, network=network)
        return Carried(
            replace(old, network=network, title=new.title, result=result, shelf=Knowledge())
        )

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
