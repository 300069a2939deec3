"""What a network remembers of how it was shaped."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import TYPE_CHECKING, Any

from wsbmf_core.errors import InputError

if TYPE_CHECKING:
    from wsbmf_core.network import Network, Node

Key = tuple[str, str]
"""A node's part and its name, which find it again in another network of the same data."""


@dataclass(frozen=True)
class Step:
    """A call of the Network's method `do`, with every node in `arguments` as a Key.

    `rule` says in words what was asked, and `outcome` what was left of the network.
    """

    do: str
    arguments: Mapping[str, Any]
    rule: str
    outcome: str = field(default="", compare=False)

    def describe(self) -> str:
        return f"{self.rule}, which left {self.outcome}."


@dataclass(frozen=True, eq=False)
class Shaping:
    """The network as it was read, and the steps that were taken from there."""

    original: Network
    steps: tuple[Step, ...]


def recorded(before: Network, step: Step, after: Network) -> Network:
    """`after`, which remembers that `step` led to it."""
    step = replace(step, outcome=after.describe())
    shaping = Shaping(before.original, (*before.steps, step))
    return replace(after, shaping=shaping, notes=(*before.notes, step.describe()))


def keys_of(network: Network, nodes: Iterable[Node], part: str | None, errors: str) -> list[Key]:
    """Every node that `nodes` stand for. A bare name is looked for in `part`, if there is one."""
    if errors not in ("raise", "ignore"):
        raise InputError(f'errors must be "raise" or "ignore", not {errors!r}.')
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        nodes = [nodes]
    found: list[int] = []
    for given in nodes:
        node = (part, given) if part and isinstance(given, str) else given
        if isinstance(given, Integral):
            _require_position(network, int(given), part)
        if errors == "raise" or network.has_node(node):
            found += network.positions(node)
    return network.keys_at(dict.fromkeys(found))


def _require_position(network: Network, number: int, part: str | None) -> None:
    """Where nodes are named by numbers, a number must not silently stand for another node."""
    name = str(number)
    is_name = network.has_node((part, name) if part else name)
    meant = network.keys_at([number]) if 0 <= number < network.n_nodes else []
    if is_name and not any(own == name and part in (None, home) for home, own in meant):
        raise InputError(
            f'{number} could be a position, or the node named "{name}". Give names as text, or '
            "turn positions into names with network.keys_at."
        )
