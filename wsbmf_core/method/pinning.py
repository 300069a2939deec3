"""Pins in either method: the pairs that they imply, and the communities that they name."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.pins import Pin, pin_table

# Up to this many pins, every implied pair is fitted. Above it, each pin keeps about as many.
_PARTNERS = 60


def implied_pairs(pins: Sequence[Pin]) -> list[Pair]:
    """Together for two pins that share a name, and apart for two that do not."""
    nodes, table = pin_table(pins)
    if (n := len(nodes)) <= _PARTNERS:
        a, b = np.triu_indices(n, 1)
    else:
        order = np.random.default_rng(0).permutation(n)
        a = np.tile(order, _PARTNERS // 2)
        b = np.concatenate([np.roll(order, step) for step in range(1, _PARTNERS // 2 + 1)])
    kinds = np.where((table[a] & table[b]).any(axis=1), "existence", "absence")
    return list(map(Pair, nodes[a].tolist(), nodes[b].tolist(), kinds.tolist()))


def pinned_columns(table: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """For each pinned name a column of its own: where its nodes are strongest.

    Both arrays have a row for each pinned node.
    """
    from scipy.optimize import linear_sum_assignment  # slow to import

    shares = table / table.sum(axis=1, keepdims=True)
    return linear_sum_assignment(shares.T @ strength, maximize=True)[1]


def with_pins(membership: np.ndarray, pins: Sequence[Pin], columns: np.ndarray) -> np.ndarray:
    """Put each pinned node into exactly its communities."""
    nodes, table = pin_table(pins)
    pinned = membership.copy()
    pinned[nodes] = False
    pinned[np.ix_(nodes, columns)] = table
    return pinned
