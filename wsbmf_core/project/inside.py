"""Open one community as a network of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wsbmf_core.analysis.description.labels import column_of, community_titles
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network, shaped
from wsbmf_core.project.communities import Period
from wsbmf_core.project.reshaping import (
    Networks,
    later_steps,
    with_networks,
    with_originals,
)
from wsbmf_core.project.scope import Scope
from wsbmf_core.result import METHOD_TITLES, Result
from wsbmf_core.settings import Settings
from wsbmf_core.shaping.merging import new_names
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted, quoted

WAY_IN = "Kept only the members of community"
"""How the rule of the step into a community begins."""


class Entry(NamedTuple):
    """A step into the community with this number, in this period."""

    period: Period
    number: int


Path = tuple[Entry, ...]
"""The way from the whole network to a scope. That of the whole is empty."""


def network_inside(result: Result, number: int) -> Network:
    """The members of the community with this number, and the links between them."""
    column = column_of(result, number)
    title = quoted(community_titles(result)[column], 80)
    members = result.network.keys_at(np.flatnonzero(result.membership[:, column]).tolist())
    rule = (
        f"{WAY_IN} {number} ({title}), from a fit by "
        f"{METHOD_TITLES[result.method]} with {counted(result.k, 'community', 'communities')}"
    )
    try:
        return shaped(result.network, [Step("filtered", {"keep": members}, rule)])
    except InputError:
        raise InputError(
            f"The links among the members of {title} do not form a network to look into."
        ) from None


def scope_inside(result: Result, number: int, settings: Settings, left: Scope | None) -> Scope:
    """The scope of the community with this number, as its members are now.

    Args:
        settings: Those around the community, which a first look inside starts with.
        left: The scope as an earlier look inside left it. Its fit stands if the members do.
    """
    network = network_inside(result, number)
    if left is None:
        scope = Scope.of(network, replace(settings, k=None))
        return replace(scope, n_inherited=len(network.steps))
    steps = [*later_steps(left, left.n_inherited, network.steps), *left.waiting]
    shown, waiting = network, []
    for step in steps:
        after = _after(shown, step)
        if after is None:
            waiting.append(step)
        shown = after or shown
    scope = with_networks(left, {None: network.original}, {None: shown})
    return replace(scope, n_inherited=len(network.steps), waiting=tuple(waiting))


def _after(network: Network, step: Step) -> Network | None:
    """None if the step is only about nodes that are not there, or would leave no links."""
    named = [*new_names(step), *step.arguments.get("drop", ())]
    only_names = step.arguments.keys() <= {"groups", "drop", "part"}
    if only_names and (network.places(named) < 0).all():
        return None
    try:
        return shaped(network, [step])
    except InputError:
        return None


def rebased(
    scope: Scope, original: Network, inherited: Sequence[Step], own: Sequence[Step]
) -> Scope:
    """An inner scope that is not open, after these steps on another version of its network.

    If they leave no link, its own steps wait for the next look inside.
    """
    originals: Networks = {None: original}
    try:
        scope = with_originals(scope, originals, [*inherited, *own])
    except InputError:
        scope = with_networks(scope, originals, originals)
        return replace(scope, n_inherited=0, waiting=(*own, *scope.waiting))
    return replace(scope, n_inherited=len(inherited))
