"""One filter or merge, as a value that can be stored and taken again."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, TypeVar

from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Key, Multipartite, Node

Shapeable = TypeVar("Shapeable", bound=Multipartite)

ARGUMENTS = {
    "filtered": {"min_links", "max_share", "drop", "keep", "drop_labels", "keep_labels", "part"},
    "merged": {"groups"},
    "with_threshold": {"threshold"},
    "drop_unknown": {"max_share"},
}
"""What a step can do, and with which arguments."""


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


def keys_of(
    network: Multipartite, nodes: Iterable[Node], part: str | None, errors: str
) -> list[Key]:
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


def _require_position(network: Multipartite, number: int, part: str | None) -> None:
    """Where nodes are named by numbers, a number must not silently stand for another node."""
    name = str(number)
    is_name = network.has_node((part, name) if part else name)
    meant = network.keys_at([number]) if 0 <= number < network.n_nodes else []
    if is_name and not any(own == name and part in (None, home) for home, own in meant):
        raise InputError(
            f'{number} could be a position, or the node named "{name}". Give names as text, or '
            "turn positions into names with network.keys_at."
        )
