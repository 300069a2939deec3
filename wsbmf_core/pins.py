"""What a user knows about a node: the communities that it belongs to, by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network


class Pin(NamedTuple):
    """The node at this position is in exactly the communities that are named."""

    node: int
    names: tuple[str, ...]


Pins: TypeAlias = Mapping[Any, Any] | pd.Series | Iterable[Pin]
"""For each node, given as a constraint's are, a community's name or a list of them."""


def resolve_pins(network: Network, pins: Pins) -> tuple[Pin, ...]:
    """Find each pin's node, and sort them by it. A later pin on a node replaces the earlier one."""
    given = pins.items() if isinstance(pins, Mapping | pd.Series) else pins
    found: dict[int, tuple[str, ...]] = {}
    for pin in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if not isinstance(pin, tuple | list) or len(pin) != 2:
            raise InputError(f'{pin!r} is not a pin. Use pins={{node: "a community\'s name"}}.')
        position = network.position(pin[0])
        found[position] = _names(pin[1], network.label(position))
    return tuple(Pin(*pin) for pin in sorted(found.items()))


def pins_from_labels(labels: Sequence[str]) -> tuple[Pin, ...]:
    """Pin every node that has a label in an entry of ``Network.attributes``."""
    return tuple(Pin(node, (text.strip(),)) for node, text in enumerate(labels) if text.strip())


def pinned_names(pins: Iterable[Pin]) -> tuple[str, ...]:
    """Each community's name once, in the order of the first node that is pinned to it."""
    return tuple(dict.fromkeys(name for pin in pins for name in pin.names))


def pin_table(pins: Sequence[Pin]) -> tuple[np.ndarray, np.ndarray]:
    """The pinned positions, and for each which of `pinned_names` it has."""
    column = {name: c for c, name in enumerate(pinned_names(pins))}
    table = np.zeros((len(pins), len(column)), dtype=bool)
    for row, pin in zip(table, pins, strict=True):
        row[[column[name] for name in pin.names]] = True
    return np.array([pin.node for pin in pins], dtype=np.int64), table


def _names(given: Any, node: str) -> tuple[str, ...]:
    many = isinstance(given, Iterable) and not isinstance(given, str)
    names = (sorted(given, key=str) if isinstance(given, set) else [*given]) if many else [given]
    if not names or not all(isinstance(n, str | Integral) and str(n).strip() for n in names):
        raise InputError(
            f'"{node}" is pinned to {given!r}. Give a community\'s name, or a list of names.'
        )
    return tuple(dict.fromkeys(str(name).strip() for name in names))
