"""Give a project other filters and merges, or other labels, and lose nothing that it knows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wsbmf_core.analysis.change.identities import Retired
from wsbmf_core.analysis.description.labels import namesakes
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network, reshaped
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.knowledge import Knowledge, places
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import most_communities
from wsbmf_core.shaping.step import Step

if TYPE_CHECKING:
    from wsbmf_core.project.work import Project


def with_steps(project: Project, steps: Sequence[Step]) -> Project:
    """The project on its original network after `steps`, ready for a refit."""
    series = project.series and project.series.reshaped(steps)
    network = series.networks[series.period] if series else reshaped(project.network, steps)
    moved = replace(project, network=network, series=series, memo=Memo())
    return knowing(moved, all_known(project))


def all_known(project: Project) -> Knowledge:
    """The constraints and pins, and every community that the project has or had."""
    knowledge = project.knowledge
    if project.series:
        for period, result in project.series.results.items():
            knowledge = knowledge.remembering(period, result.network, _communities(result))
        return knowledge
    present = _communities(project.result) if project.result else []
    retired = [(community.identity, community.members) for community in project.retired]
    return knowledge.remembering("", project.network, [*present, *retired])


def knowing(project: Project, knowledge: Knowledge) -> Project:
    """`project` with this knowledge and no result. The next fit continues these communities."""
    network, retired = project.network, []
    if not project.series:
        retired = [Retired(*community) for community in knowledge.members_in("", network)]
        knowledge = knowledge.without_members("", network)
    pairs, pins = knowledge.on(network)
    fits = len(pinned_names(pins)) <= (project.k or 0) <= most_communities(project.roster)
    return replace(
        project,
        pairs=pairs,
        pins=pins,
        retired=tuple(retired),
        shelf=knowledge.thinned(),
        k=project.k if fits else None,
        result=None,
        choice=None,
        significance=None,
    )


def labelled(network: Network, labels: Mapping[str, Sequence[str]], source: Network) -> Network:
    """`network` and its original with these labels, which are given for the nodes of `source`."""
    keys = network.keys_at(range(network.n_nodes))
    at = source.places(keys).tolist() if network.shaping else places(source, keys)
    attributes = dict(network.attributes)
    for title, values in labels.items():
        old = attributes.get(title, ("",) * network.n_nodes)
        attributes[title] = tuple(values[p] if p >= 0 else old[i] for i, p in enumerate(at))
    shaping = network.shaping and replace(
        network.shaping, original=labelled(network.original, labels, source)
    )
    return replace(network, attributes=attributes, shaping=shaping)


def _communities(result: Result) -> list[tuple[Identity, np.ndarray]]:
    return [
        (replace(identity, namesakes=namesakes(result, c)), np.flatnonzero(result.membership[:, c]))
        for c, identity in enumerate(result.communities)
    ]
