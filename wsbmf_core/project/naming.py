"""Give a project's communities names and colours."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from wsbmf_core.errors import InputError
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.project.periods import answered
from wsbmf_core.result import Identity
from wsbmf_core.wording import quoted

if TYPE_CHECKING:
    from wsbmf_core.project.work import Project


def renamed(project: Project, number: int, name: str) -> Project:
    identity, knowledge = _identity(project, number), project.knowledge
    old, pinned = identity.name, {name for names in knowledge.pins.values() for name in names}
    others = {community.name for community in _identities(project).values()} | pinned
    if name and name != old and name in others:
        raise InputError(f"Another community is called {quoted(name)}. Choose another name.")
    if not name and old in (*pinned, *pinned_names(project.fitted.pins)):
        raise InputError(f"Nodes are pinned to {quoted(old)}, so it needs a name.")

    def follow(pins: tuple[Pin, ...]) -> tuple[Pin, ...]:
        return tuple(Pin(p.node, tuple(name if n == old else n for n in p.names)) for p in pins)

    new = _with_identity(project, replace(identity, name=name))
    new = replace(
        new,
        pins=follow(project.pins),
        result=replace(new.fitted, pins=follow(project.fitted.pins)),
        choice=project.choice and replace(project.choice, pins=follow(project.choice.pins)),
        retired=tuple(r for r in project.retired if not name or r.identity.name != name),
        shelf=knowledge.renamed(old, name),
    )
    # Pins with a new name ask for nothing new.
    return answered(new, new.series.fit) if new.series and not project.outdated else new


def recoloured(project: Project, number: int, colour: str) -> Project:
    if not re.fullmatch("(#[0-9a-fA-F]{6})?", colour):
        raise InputError(f'{quoted(colour)} is not a colour. Write it as in "#2b83c6".')
    return _with_identity(project, replace(_identity(project, number), colour=colour.lower()))


def _identities(project: Project) -> dict[int, Identity]:
    others = project.series.fit.communities if project.series and project.series.fit else {}
    return others | {community.number: community for community in project.fitted.communities}


def _identity(project: Project, number: int) -> Identity:
    if (identity := _identities(project).get(number)) is None:
        raise InputError(f"There is no community {number} any more.")
    return identity


def _with_identity(project: Project, new: Identity) -> Project:
    if project.series and project.series.fit:
        series = replace(project.series, fit=project.series.fit.with_identity(new))
        return replace(project, series=series, result=series.results[series.period])
    identities = tuple(new if c.number == new.number else c for c in project.fitted.communities)
    return replace(project, result=replace(project.fitted, identities=identities))
