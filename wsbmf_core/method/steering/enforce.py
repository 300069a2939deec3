"""The last step of either method: the pins and the firm constraints are made to hold."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair import repair
from wsbmf_core.parallel import Progress
from wsbmf_core.pins import Pin, pin_table, pinned_names


def enforced(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    pairs: Sequence[Pair],
    pins: Sequence[Pin],
    progress: Progress,
) -> tuple[np.ndarray, dict[int, str]]:
    """The new memberships, and the name that the pins give to each of their columns."""
    names: dict[int, str] = {}
    if pins:
        nodes, table = pin_table(pins)
        columns = pinned_columns(table, strength[nodes] + membership[nodes])
        membership = with_pins(membership, pins, columns)
        names = dict(zip(columns.tolist(), pinned_names(pins), strict=True))
    return repair(membership, strength, degrees, pairs, [pin.node for pin in pins], progress), names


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


def barred(membership: np.ndarray, pairs: Sequence[Pair], pins: Sequence[Pin]) -> np.ndarray:
    """The communities that a pin or a firm Apart keeps each node out of."""
    shut = np.zeros_like(membership)
    shut[[pin.node for pin in pins]] = True
    for pair in pairs:
        if pair.firm and not pair.pulls:
            shut[pair.a] |= membership[pair.b]
            shut[pair.b] |= membership[pair.a]
    return shut & ~membership
