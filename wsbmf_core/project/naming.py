"""Give a scope's communities names and colours. Neither calls for a refit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from wsbmf_core.errors import InputError
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.project.annotations import renamed
from wsbmf_core.project.scope import Scope
from wsbmf_core.result import Identity
from wsbmf_core.wording import quoted

COLOUR = re.compile("(#[0-9a-fA-F]{6})?")
"""What a colour may be. It goes into pages and reports as it stands."""


def with_name(scope: Scope, number: int, name: str) -> Scope:
    """The pins follow the community to its new name. "" takes its name away."""
    present = _present(scope, number)
    old = present[number].name
    pinned = scope.annotations.pinned_names
    taken = pinned | {identity.name for identity in present.values()}
    if name and name != old and name in taken:
        raise InputError(f"Another community is called {quoted(name)}. Choose another name.")
    fitted = pinned_names(pin for result in scope.results.values() for pin in result.pins)
    if not name and (old in pinned or old in fitted):
        raise InputError(f"Nodes are pinned to {quoted(old)}, so it needs a name.")

    def moved(pins: Sequence[Pin]) -> tuple[Pin, ...]:
        return tuple(Pin(pin.node, renamed(pin.names, old, name)) for pin in pins)

    scope = _with_identity(scope, replace(present[number], name=name))
    fit, search = scope.fit, scope.search
    if fit and fit.inputs:
        fit = replace(fit, inputs=fit.inputs._replace(pins=moved(fit.inputs.pins)))
    if search and search.pins:
        search = replace(search, pins=moved(search.pins))
    annotations = scope.annotations.with_pins_moved(old, name)
    return replace(scope, annotations=annotations, fit=fit, search=search)


def with_colour(scope: Scope, number: int, colour: str) -> Scope:
    if not COLOUR.fullmatch(colour):
        raise InputError(f'{quoted(colour)} is not a colour. Write it as in "#2b83c6".')
    return _with_identity(scope, replace(_present(scope, number)[number], colour=colour.lower()))


def _present(scope: Scope, number: int) -> dict[int, Identity]:
    """The communities of the last fit, which must have this one."""
    present = scope.fit.series.communities if scope.fit else {}
    if number not in present:
        raise InputError(f"There is no community {number} any more.")
    return present


def _with_identity(scope: Scope, new: Identity) -> Scope:
    assert scope.fit
    communities = scope.annotations.communities
    known = replace(communities.identities[new.number], name=new.name, colour=new.colour)
    return replace(
        scope,
        annotations=replace(scope.annotations, communities=communities.with_identity(known)),
        fit=replace(scope.fit, series=scope.fit.series.with_identity(new)),
    )
