"""Which pair to ask the user about."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from wsbmf_core.result import Result

# A model is too sure of nodes with many links, so their spread of strength counts as doubt too.
_SPREAD_AS_DOUBT = 0.1


def suggest_pairs(result: Result, n: int, part: int | None = None) -> list[tuple[int, int]]:
    """Doubtful nodes with many links, each paired with the surest node of its likeliest community.

    With `part`, both nodes are of that part.
    """
    return list(islice(_questions(result, part), n))


def _questions(result: Result, part: int | None) -> Iterator[tuple[int, int]]:
    network, strength = result.network, result.strength
    strongest = strength.max(axis=1)
    certainty = strongest if result.certainty is None else result.certainty
    allowed = (network.degrees > 0) & (part is None or network.node_parts == part)
    askable = np.setdiff1d(np.flatnonzero(allowed), [pin.node for pin in result.pins])
    # After a yes, a node may still be in doubt about a second community, which matters less.
    placed = np.isin(askable, [node for pair in result.pairs if pair.pulls for node in pair[:2]])
    # An answer reaches others through links: one link, or none into a community, tells nobody.
    doubt = 1 - certainty + _SPREAD_AS_DOUBT * (1 - strongest)
    worth = doubt * np.sqrt(np.maximum(network.degrees - 1, 0)) * (strongest > 0)
    doubtful = askable[np.lexsort((-worth[askable], placed))]
    likeliest = np.where(result.labels >= 0, result.labels, strength.argmax(axis=1))

    # Many nodes are all but certain, so among those the number of links decides.
    backing = strongest * network.degrees
    surest = np.lexsort((-backing, -certainty.round(2), result.roles != "member"))
    surest = surest[allowed[surest]]
    anchors: dict[tuple[int, int], np.ndarray] = {}

    def anchors_for(node: int) -> np.ndarray:
        """Its own part comes first: whether two people belong together is the easier question."""
        key = community, own = likeliest[node], network.node_parts[node]
        if key not in anchors:
            members = surest[result.membership[surest, community]]
            anchors[key] = members[np.argsort(network.node_parts[members] != own, kind="stable")]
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
