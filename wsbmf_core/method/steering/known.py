"""The constraints and pins, on nodes that are numbered in the method's own order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.pins import Pin


@dataclass(frozen=True, eq=False)
class Known:
    """What the user has said. It is sorted, so the order of the clicks cannot matter."""

    pairs: tuple[Pair, ...]
    pins: tuple[Pin, ...]

    @classmethod
    def among(cls, nodes: np.ndarray, pairs: Sequence[Pair], pins: Sequence[Pin]) -> Known:
        """With each node numbered by its place in `nodes`, which has all that are named."""
        here = np.flatnonzero(np.isin(nodes, named_nodes(pairs, pins)))
        place = dict(zip(nodes[here].tolist(), here.tolist(), strict=True))
        renumbered = (
            Pair(min(place[p.a], place[p.b]), max(place[p.a], place[p.b]), p.kind, p.gamma)
            for p in pairs
            if not p.silent
        )
        pinned = (Pin(place[node], tuple(sorted(names))) for node, names in pins)
        return cls(tuple(sorted(renumbered)), tuple(sorted(pinned)))

    @cached_property
    def nodes(self) -> np.ndarray:
        return named_nodes(self.pairs, self.pins)

    @cached_property
    def firm_nodes(self) -> np.ndarray:
        return named_nodes([pair for pair in self.pairs if pair.firm], self.pins)


def named_nodes(pairs: Sequence[Pair], pins: Sequence[Pin]) -> np.ndarray:
    """The nodes that are pinned, or said to be together with or apart from another; sorted."""
    ends = {node for pair in pairs if not pair.silent for node in pair[:2]}
    return np.array(sorted(ends | {pin.node for pin in pins}), int)


def vote(pair: Pair) -> float:
    """1 for Together and −1 for Apart. A soft constraint with γ below 1 counts that much less."""
    weight = 1.0 if pair.gamma is None else min(pair.gamma, 1.0)
    return weight if pair.kind == "existence" else -weight
