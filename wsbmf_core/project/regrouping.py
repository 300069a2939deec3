"""Merge two communities, or split one, by pinning a few of their typical members."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.analysis.description.labels import community_titles, core_members
from wsbmf_core.constraints import Pair
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.project.annotating import keys_as_read
from wsbmf_core.project.annotations import Annotations, pairs_on
from wsbmf_core.project.inside import network_inside
from wsbmf_core.project.work import Project
from wsbmf_core.result import CHANCE, Result
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import joined_names, quoted

# Fewer pins would be taken for exceptions, and more would leave the links too little to decide.
_FEWEST_PINS, _MOST_PINS = 3, 10


@dataclass(frozen=True, eq=False)
class Halves:
    """How a community would split. Nodes are positions in the network of the whole result.

    Attributes:
        number: The community's number.
        members: Each half's nodes, the most typical first, and the larger half first. A node
            that would be in both counts in its stronger one; an outlier is in neither.
        shared: The nodes that would be in both.
        by_chance: Whether the split is no better than chance.
    """

    number: int
    members: tuple[np.ndarray, np.ndarray]
    shared: np.ndarray
    by_chance: bool


def merge_communities(project: Project, number: int, other: int) -> Project:
    """Pin typical members of the communities with these numbers to one name.

    That is the name of `number`, unless only `other` has one. Pins to the other name follow, on
    nodes that are not shown too, and the constraints of `dividing_pairs` are removed. A k that
    was set is one less.

    Raises:
        InputError: If the result is out of date, or a community is gone or has no member to pin.
    """
    result = _current_result(project)
    kept, gone = merged_columns(result, number, other)
    titles, typical = community_titles(result), []
    for column in (kept, gone):
        own = _typical(result, core_members(result, column), [kept, gone])
        if not own:
            raise InputError(
                f"{quoted(titles[column])} has no members of its own, so it cannot be merged."
            )
        typical += own
    name = result.communities[kept].name or _unused_name(project, titles[kept], kept)
    merged = project.without(dividing_pairs(result, number, other))
    merged = merged.renamed(int(result.numbers[kept]), name)
    annotations = merged.scope.annotations.with_pins_moved(result.communities[gone].name, name)
    merged = merged.with_annotations(annotations)
    return merged.with_settings(k=_changed_k(project, -1)).with_pins(dict.fromkeys(typical, name))


def merged_columns(result: Result, number: int, other: int) -> tuple[int, int]:
    """The column of the community that keeps its name, number and colour, and that of the other."""
    first, second = _column(result, number), _column(result, other)
    if first == second:
        raise InputError("A community cannot be merged with itself. Choose another one.")
    if result.communities[second].name and not result.communities[first].name:
        return second, first
    return first, second


def dividing_pairs(result: Result, number: int, other: int) -> tuple[Pair, ...]:
    """The Apart constraints that hold now, and would not once these communities were one."""
    first, second = merged_columns(result, number, other)
    inside = result.membership[:, first] | result.membership[:, second]
    return tuple(
        pair
        for pair in result.pairs
        if pair.kind == "absence"
        and not pair.silent
        and inside[pair.a]
        and inside[pair.b]
        and pair.holds(result.membership)
    )


def find_halves(
    project: Project, number: int, n_jobs: int | None = None, progress: Progress = no_progress
) -> Halves:
    """Fit the community's own network with k = 2, under the constraints among its members.

    Raises:
        InputError: If the result is out of date, or the community is gone or cannot be split.
    """
    result = _current_result(project)
    column = _column(result, number)
    title = quoted(community_titles(result)[column])
    sides = result.network.node_parts[result.membership[:, column]] % 2
    if np.bincount(sides, minlength=2).min() < 2 or result.k >= most_communities(result.network):
        raise InputError(f"{title} is too small to split.")
    network = network_inside(result, number)
    if most_communities(network) < 2:
        raise InputError(f"{title} is too small to split.")
    settings, pairs = replace(project.scope.settings, k=2), pairs_on(network, project.all_pairs)
    split = find_communities(network, settings, pairs, n_jobs=n_jobs, progress=progress)
    positions = result.network.places(network.keys_at(range(network.n_nodes)))
    cores = [core_members(split, half) for half in range(split.k)]
    members = [positions[core[split.labels[core] == half]] for half, core in enumerate(cores)]
    shared = positions[split.roles == "overlap"]
    pinnable = [_typical(result, half[~np.isin(half, shared)], [column]) for half in members]
    if len(members) < 2 or not all(pinnable):
        raise InputError(f"{title} does not fall into two halves with members of their own.")
    larger, smaller = sorted(members, key=len, reverse=True)
    return Halves(number, (larger, smaller), shared, split.verdict == CHANCE)


def split_community(project: Project, halves: Halves) -> Project:
    """Pin typical members of each of `halves`, which were found in this result, to its own name.

    The names are those of `half_names`. Nodes that were pinned to the community go to their half,
    those that are not shown by their links. A k that was set is one more.

    Raises:
        InputError: If the result is out of date, or the community is gone.
    """
    result = _current_result(project)
    column, names = _column(result, halves.number), half_names(project, halves)
    heir = names[heir_of(result, halves)]
    split = project.renamed(halves.number, heir)
    split = split.with_annotations(_with_pins_shared_out(split, halves, heir, names))
    pins: dict[int, str] = {}
    for members, name in zip(halves.members, names, strict=True):
        own = members[~np.isin(members, halves.shared)]
        pins |= dict.fromkeys(_typical(result, own, [column]), name)
    return split.with_settings(k=_changed_k(project, +1)).with_pins(pins)


def half_names(project: Project, halves: Halves) -> tuple[str, str]:
    """Each half goes by its two most typical members, but the heir keeps the community's name."""
    result = project.fitted
    column = _column(result, halves.number)
    names: list[str] = []
    for half, members in enumerate(halves.members):
        name = result.communities[column].name
        if not name or half != heir_of(result, halves):
            title = joined_names([result.network.node_names[node] for node in members[:2]])
            name = _unused_name(project, title, column, names)
        names.append(name)
    return names[0], names[1]


def heir_of(result: Result, halves: Halves) -> int:
    """Which half, 0 or 1, keeps the community's name, number and colour.

    It is the one with the members that the community is named after; else the one with more of
    its pins; else the larger.
    """
    name = result.communities[_column(result, halves.number)].name
    pinned = [pin.node for pin in result.pins if name in pin.names]
    namesakes = set(name.split(" · "))

    def claim(members: np.ndarray) -> tuple[int, int]:
        names = result.network.node_names
        named = namesakes.intersection(joined_names([names[node]]) for node in members)
        return len(named), int(np.isin(pinned, members).sum())

    return int(claim(halves.members[1]) > claim(halves.members[0]))


def moved_outside(before: Result, after: Result, numbers: list[int]) -> int:
    """How many nodes in none of the communities with these numbers change their main community."""
    outside = ~before.membership[:, [_column(before, number) for number in numbers]].any(axis=1)
    old, new = (np.r_[result.numbers, -1][result.labels] for result in (before, after))
    return int(np.sum(outside & (old != new)))


def _with_pins_shared_out(
    project: Project, halves: Halves, heir: str, names: tuple[str, str]
) -> Annotations:
    """The project's annotations, with each pin to `heir` changed to the name of its node's half.

    A node in neither half, such as one that is filtered out or absent from this period, goes where
    the network as it was read gives it more links, and stays with `heir` in a tie.
    """
    known, whole = project.scope.annotations, project.all_nodes.original

    def as_read(nodes: np.ndarray) -> np.ndarray:
        groups = keys_as_read(project.scope, project.network, nodes.tolist())
        return whole.places(key for group in groups for key in group)

    inside, shared = [*map(as_read, halves.members)], as_read(halves.shared)

    def halves_of(node: int) -> tuple[str, ...]:
        if node < 0:
            return (heir,)
        if node in shared:
            return names
        for members, name in zip(inside, names, strict=True):
            if node in members:
                return (name,)
        links = [np.isin(whole.adjacency[[node]].indices, members).sum() for members in inside]
        return (heir,) if links[0] == links[1] else (names[int(np.argmax(links))],)

    pins = dict(known.pins)
    for (key, own), node in zip(known.pins.items(), whole.places(known.pins), strict=True):
        if heir in own:
            pins[key] = (*(name for name in own if name != heir), *halves_of(node))
    return replace(known, pins=pins)


def _typical(result: Result, ranked: np.ndarray, columns: list[int]) -> list[int]:
    """The first few of `ranked` that are in none but these communities.

    A pin is all that its node is in, so it would take any other node out of a third community.
    """
    memberships = result.membership[ranked]
    own = ranked[memberships.sum(axis=1) == memberships[:, columns].sum(axis=1)]
    return own[: np.clip(round(len(ranked) ** 0.5), _FEWEST_PINS, _MOST_PINS)].tolist()


def _unused_name(project: Project, title: str, column: int, also: Collection[str] = ()) -> str:
    """`title` as a name for the community in `column`, numbered if anything else goes by it."""
    titles = community_titles(project.fitted)
    taken = {*also, *titles[:column], *titles[column + 1 :]}
    taken |= project.scope.annotations.pinned_names
    taken |= project.scope.annotations.communities.names
    name, count = title.strip(), 1
    while not name or name in taken:
        count += 1
        name = f"{title} ({count})".strip()
    return name


def _changed_k(project: Project, change: int) -> int | None:
    """An open k stays open. But the published method takes it from the density, not from pins."""
    if project.k:
        return project.k + change
    return project.fitted.k + change if project.method == "paper" else None


def _current_result(project: Project) -> Result:
    if project.outdated:
        raise InputError("These communities are from before your last change. Refit them first.")
    return project.fitted


def _column(result: Result, number: int) -> int:
    numbers = result.numbers.tolist()
    if number not in numbers:
        raise InputError("That community is gone. Choose another one.")
    return numbers.index(number)
