"""Open one community as a network of its own, and find the way back."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network, shaped
from wsbmf_core.project.knowledge import Knowledge
from wsbmf_core.result import METHOD_TITLES, Result
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted, quoted

if TYPE_CHECKING:
    from wsbmf_core.project.work import Project

SEPARATOR = " › "


def network_inside(result: Result, number: int) -> Network:
    """The members of the community with this number, and the links between them."""
    column = _column(result, number)
    title = quoted(community_titles(result)[column], 80)
    members = result.network.keys_at(np.flatnonzero(result.membership[:, column]).tolist())
    rule = (
        f"Kept only the members of community {number} ({title}), from a fit by "
        f"{METHOD_TITLES[result.method]} with {counted(result.k, 'community', 'communities')}"
    )
    try:
        return shaped(result.network, [Step("filtered", {"keep": members}, rule)])
    except InputError:
        raise InputError(
            f"The links among the members of {title} do not form a network to look into."
        ) from None


def look_inside(project: Project, number: int) -> Project:
    """While the community has the same members, this finds the work that was left in there."""
    result, network = project.fitted, network_inside(project.fitted, number)
    column = _column(result, number)
    # Every member is in this community, so a pin to it says nothing in there.
    known = Knowledge().updated(project.network, project.pairs, project.pins)
    pairs, pins = known.renamed(result.communities[column].name, "").on(network)
    left = project.inner.get(_place(project, number))
    wanted = [step.arguments for step in network.steps]
    if left and [step.arguments for step in left.network.steps[: len(wanted)]] == wanted:
        earlier = Knowledge().updated(network, pairs, ()).on(left.network)[0]
        own = {frozenset(pair[:2]) for pair in left.pairs}
        inner = left.with_constraints(p for p in earlier if frozenset(p[:2]) not in own)
        if labels := {
            t: v for t, v in network.attributes.items() if t not in left.network.attributes
        }:
            inner = inner.with_labels(labels, network)
    else:
        inner = type(project)(network, pairs=pairs, pins=pins)
        inner = inner.with_settings(project.method, None, project.seed, project.weighted)
    return replace(
        inner,
        title=project.title + SEPARATOR + community_titles(result)[column],
        outer=replace(project, kept=None),
        community=number,
        kept=project.kept,
    )


def way_out(project: Project) -> Project:
    """The outer project as it was left, which now holds the work that was done inside."""
    outer = project.outer
    assert outer and project.community is not None
    left = {_place(outer, project.community): replace(project, outer=None, kept=None)}
    return replace(outer, inner={**outer.inner, **left}, kept=project.kept)


def _place(project: Project, number: int) -> str:
    return f"{number} in {project.series.period}" if project.series else str(number)


def _column(result: Result, number: int) -> int:
    numbers = result.numbers.tolist()
    if isinstance(number, bool) or number not in numbers:
        raise InputError(
            f"There is no community {number!r}. Give one of {', '.join(map(str, numbers))}."
        )
    return numbers.index(number)
