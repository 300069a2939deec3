"""Put nodes into communities that a result already has."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wsbmf_core.analysis.description.labels import community_titles, core_members
from wsbmf_core.errors import InputError
from wsbmf_core.project.work import Project

# The anchors' links outweigh the newcomers' by this much, so that it is the newcomers who move.
_ANCHOR_WEIGHT = 2
_MOST_ANCHORS = 20


def put_in(project: Project, nodes: Sequence[int], numbers: Sequence[int]) -> Project:
    """Pin `nodes` to the communities with these numbers, which take their titles as names.

    A name means only the nodes that are pinned to it: pinned alone, a node would take the name to
    its own community. So a few core members are pinned as well, unless enough already are.
    """
    result = project.fitted
    if not set(numbers) <= set(result.numbers.tolist()):
        raise InputError("That community is gone. Choose another one.")
    columns = [result.numbers.tolist().index(number) for number in numbers]
    titles = community_titles(result)
    pins = {node: [titles[c] for c in columns] for node in nodes}
    for number, column in zip(numbers, columns, strict=True):
        project = project.renamed(number, titles[column])
        pins |= {node: [titles[column]] for node in _anchors(project, nodes, column)}
    return project.with_pins(pins)


def _anchors(project: Project, nodes: Sequence[int], column: int) -> list[int]:
    result, degrees = project.fitted, project.network.degrees
    inside, name = result.membership[:, column], result.communities[column].name
    pinned = [pin.node for pin in project.pins if name in pin.names]
    holding = [node for node in {*pinned, *nodes} if inside[node]]
    newcomers = [node for node in nodes if not inside[node]]
    lacking = _ANCHOR_WEIGHT * degrees[newcomers].clip(1).sum() - degrees[holding].sum()
    core = core_members(result, column)
    core = core[result.roles[core] == "member"]
    free = core[~np.isin(core, [*nodes, *(pin.node for pin in project.pins)])]
    free = free[: min(_MOST_ANCHORS, (len(core) + 1) // 2)]
    return free[np.cumsum(degrees[free]) - degrees[free] < lacking].tolist()
