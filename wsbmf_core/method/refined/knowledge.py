"""The constraints and pins, on nodes that are numbered in the method's own order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.interface import fewest_communities
from wsbmf_core.method.steering.enforce import pinned_columns
from wsbmf_core.pins import Pin, pin_table


@dataclass(frozen=True, eq=False)
class Knowledge:
    """`leaning`, nodes × k, is what the known nodes suggest for all, as log-odds."""

    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    leaning: np.ndarray | None = None

    def __bool__(self) -> bool:
        return bool(self.pairs or self.pins)

    @property
    def least(self) -> int:
        return fewest_communities(self.pairs, self.pins)

    @property
    def nodes(self) -> list[int]:
        ends = {node for pair in self.pairs for node in pair[:2]}
        return sorted(ends | {pin.node for pin in self.pins})

    def among(self, nodes: np.ndarray) -> Knowledge:
        """What says something about `nodes`, numbered as they are, in an order of its own."""
        here = np.flatnonzero(np.isin(nodes, self.nodes)) if self else nodes[:0]
        place = dict(zip(nodes[here].tolist(), here.tolist(), strict=True))
        pairs = (
            Pair(min(place[p.a], place[p.b]), max(place[p.a], place[p.b]), p.kind, p.gamma)
            for p in self.pairs
            if p.a in place and p.b in place and not p.silent
        )
        pins = (
            Pin(place[node], tuple(sorted(names))) for node, names in self.pins if node in place
        )
        return Knowledge(tuple(sorted(pairs)), tuple(sorted(pins)))

    def ties(self) -> Iterator[tuple[int, int]]:
        """Pairs of nodes that are to share a community."""
        yield from (pair[:2] for pair in self.pairs if pair.pulls)
        nodes, table = pin_table(self.pins)
        for named in table.T:
            yield from pairwise(nodes[named].tolist())

    def pinned(self, start: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
        """The pinned nodes, and which of the k communities of `start` each is to be in."""
        nodes, table = pin_table(self.pins)
        wanted = np.zeros((len(nodes), k), dtype=bool)
        if self.pins:
            wanted[:, pinned_columns(table, start[nodes, None] == np.arange(k))] = table
        return nodes, wanted
