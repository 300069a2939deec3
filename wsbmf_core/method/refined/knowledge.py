"""The constraints and pins, on the nodes of a chain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.pinning import pinned_columns
from wsbmf_core.pins import Pin, pin_table


@dataclass(frozen=True, eq=False)
class Knowledge:
    """Those that say something, and whose nodes the chain has.

    `leaning`, nodes × k, is what the known nodes suggest for all, as log-odds.
    """

    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    leaning: np.ndarray | None = None

    @classmethod
    def on(cls, chain: Chain, pairs: Sequence[Pair], pins: Sequence[Pin]) -> Knowledge:
        pairs = [pair for pair in pairs if pair.kind != "ignore" and pair.gamma != 0]
        if not pairs and not pins:
            return cls()
        place = dict(zip(chain.positions.tolist(), range(chain.n_nodes), strict=True))
        return cls(
            tuple(
                p._replace(a=place[p.a], b=place[p.b])
                for p in pairs
                if p.a in place and p.b in place
            ),
            tuple(sorted(Pin(place[node], names) for node, names in pins if node in place)),
        )

    def __bool__(self) -> bool:
        return bool(self.pairs or self.pins)

    def pinned(self, start: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
        """The pinned nodes, and which of the k communities of `start` each is to be in."""
        nodes, table = pin_table(self.pins)
        wanted = np.zeros((len(nodes), k), dtype=bool)
        if self.pins:
            wanted[:, pinned_columns(table, start[nodes, None] == np.arange(k))] = table
        return nodes, wanted
