"""Tell the user of all that they have entered and that does not count now."""

from __future__ import annotations

from dataclasses import replace

from wsbmf_core.pins import pinned_names
from wsbmf_core.project.annotations import KeyedPair, images, positions_of
from wsbmf_core.project.carry import entered_in
from wsbmf_core.project.work import Project
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import counted, quoted, some_of


def set_aside(project: Project) -> list[str]:
    """A sentence for each kind of thing that is kept, but has no effect for now."""
    scope, network = project.scope, project.all_nodes
    pairs, pins = scope.annotations.pairs, scope.annotations.pins
    counting = {frozenset((pair.a, pair.b)): pair for pair in project.inputs.pairs}
    absent, joined, overruled = [], [], []
    for pair, image in zip(pairs, images(network, pairs), strict=True):
        if min(image.a, image.b) < 0:
            absent.append(_named(pair))
        elif image.a == image.b:
            joined.append(_named(pair))
        elif image[2:] != counting[frozenset((image.a, image.b))][2:]:
            overruled.append(_named(pair))
    unpinned = [key[1] for key, at in zip(pins, positions_of(network, pins), strict=True) if at < 0]
    away = "left out, or outside this community" if project.path else "left out"
    kinds = [
        (absent, "constraint", f"a node is {away}"),
        (joined, "constraint", "both nodes are merged into one"),
        (overruled, "constraint", "a merge makes a later one overrule it"),
        (unpinned, "pin", f"the node is {away}"),
        (
            [step.rule for step in scope.waiting],
            "step",
            "its nodes are away, or it leaves no links",
        ),
    ]
    said = [
        f"{counted(len(items), what)} set aside while {why}: {some_of(items, 3)}."
        for items, what, why in kinds
        if items
    ]
    return said + _in_communities_that_are_gone(project)


def given_up(before: Project, after: Project) -> list[str]:
    """A sentence for each setting or name that had to give way to this edit."""
    if (before.name, before.path) != (after.name, after.path):
        return []
    said = []
    if before.k and after.k is None:
        if len(pinned_names(after.inputs.pins)) > before.k:
            said.append(f"The pins name more communities than k = {before.k}, so k is left open.")
        elif most_communities(after.all_nodes) < before.k:
            said.append(f"The network is now too small for k = {before.k}, so k is left open.")
    old, new = (project.scope.annotations.communities for project in (before, after))
    for number in sorted(old.gone & new.identities.keys()):
        name = old.identities[number].name
        if name in new.names and not new.identities[number].name:
            said.append(
                f"{quoted(name)} was the name of community {number}, which is away for now."
            )
    return said


def inner_work(project: Project) -> str:
    """What was entered inside the communities that are shown, as "2 constraints"; or ""."""
    depth = len(project.path)
    inner = (path for path in project.scopes if len(path) > depth and path[:depth] == project.path)
    return entered_in(project.scopes[path] for path in inner)


def _in_communities_that_are_gone(project: Project) -> list[str]:
    results, said = project.scope.results, []
    for path in project.scopes if results else ():
        if not path or path[:-1] != project.path:
            continue
        period, number = path[-1]
        if period in results and number in results[period].numbers:
            continue
        below = (scope for way, scope in project.scopes.items() if way[: len(path)] == path)
        if entered := entered_in(below):
            title = quoted(replace(project, path=path).trail[-1])
            said.append(f"The work inside {title} is set aside while it is gone: {entered}.")
    return said


def _named(pair: KeyedPair) -> str:
    return f"{pair.a[1]} – {pair.b[1]}"
