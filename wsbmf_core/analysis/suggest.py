"""Which pair to ask the user about."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from wsbmf_core.result import Result


def suggest_pairs(result: Result, n: int) -> list[tuple[int, int]]:
    """The least certain nodes, each paired with the surest node of its likeliest community."""
    return list(islice(_questions(result), n))


def _questions(result: Result) -> Iterator[tuple[int, int]]:
    network, strength = result.network, result.strength
    certainty = strength.max(axis=1) if result.certainty is None else result.certainty
    linked = np.flatnonzero(network.degrees > 0)
    # After a yes, a node may still be in doubt about a second community, which matters less.
    placed = np.isin(linked, [node for pair in result.pairs if pair.pulls for node in pair[:2]])
    doubtful = linked[np.lexsort((strength.max(axis=1)[linked], certainty[linked], placed))]
    likeliest = np.where(result.labels >= 0, result.labels, strength.argmax(axis=1))

    # Many nodes are all but certain, so among those the number of links decides.
    backing = strength.max(axis=1) * network.degrees
    surest = np.lexsort((-backing, -certainty.round(2), result.roles != "member"))
    anchors: dict[tuple[int, int], np.ndarray] = {}

    def anchors_for(node: int) -> np.ndarray:
        """Its own part comes first: whether two people belong together is the easier question."""
        key = community, part = likeliest[node], network.node_parts[node]
        if key not in anchors:
            members = surest[result.membership[surest, community]]
            anchors[key] = members[np.argsort(network.node_parts[members] != part, kind="stable")]
        return anchors[key]

    asked = {frozenset((pair.a, pair.b)) for pair in result.pairs}
    more = True
    while more:
        more = False
        for node in map(int, doubtful):
            fresh = (int(a) for a in anchors_for(node) if a != node and {node, a} not in asked)
            if (anchor := next(fresh, None)) is not None:
                asked.add(frozenset((node, anchor)))
                more = True
                yield node, anchor
