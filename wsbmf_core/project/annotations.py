"""What a user has said, by the keys of the nodes as they were read.

So it holds in every view: a filter, a merge or a period only decides which of it applies.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wsbmf_core.constraints import Pair
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.project.communities import Communities
from wsbmf_core.shaping.tracing import keys_after


class KeyedPair(NamedTuple):
    """A constraint between two nodes as they were read."""

    a: Key
    b: Key
    kind: str
    gamma: float | None = None

    @property
    def cell(self) -> frozenset[Key]:
        return frozenset((self.a, self.b))


@dataclass(frozen=True, eq=False)
class Annotations:
    """All that was said of the whole network, or all that was said inside one community.

    Known labels are of the nodes and not of any communities, so they lie in the networks as read.

    Attributes:
        pairs: The constraints, the latest last.
        lifted: Constraints from further out that were removed in here, and hold only out there.
        pins: The names of each pinned node's communities.
        added_labels: Of the whole, the titles of the known labels that did not come with the links.
    """

    pairs: tuple[KeyedPair, ...] = ()
    lifted: tuple[KeyedPair, ...] = ()
    pins: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)
    communities: Communities = field(default_factory=Communities)
    added_labels: tuple[str, ...] = ()

    @property
    def pinned_names(self) -> set[str]:
        return {name for names in self.pins.values() for name in names}

    def pairs_under(self, outer: Sequence[KeyedPair]) -> tuple[KeyedPair, ...]:
        """The constraints that count here, given those that count one level further out."""
        lifted = set(self.lifted)
        return *(pair for pair in outer if pair not in lifted), *self.pairs

    def with_pairs(self, pairs: Sequence[KeyedPair]) -> Annotations:
        """Add constraints, each replacing any earlier one on its pair."""
        latest: dict[frozenset[Key], KeyedPair] = {}
        for pair in (*self.pairs, *pairs):
            latest.pop(pair.cell, None)
            latest[pair.cell] = pair
        return replace(self, pairs=tuple(latest.values()))

    def without_pins(self, nodes: Iterable[Key]) -> Annotations:
        unpinned = set(nodes)
        return replace(self, pins={k: names for k, names in self.pins.items() if k not in unpinned})

    def with_pins_moved(self, old: str, new: str) -> Annotations:
        """The nodes that are pinned to `old` are pinned to `new` instead."""
        return replace(self, pins={k: renamed(names, old, new) for k, names in self.pins.items()})


def renamed(names: Sequence[str], old: str, new: str) -> tuple[str, ...]:
    """A pin's names, with `new` for `old`."""
    return tuple(dict.fromkeys(new if name == old else name for name in names))


def positions_of(network: Network, keys: Iterable[Key]) -> list[int]:
    """Where these nodes of its original are in `network`, or -1."""
    keys = keys_after(network.steps, keys)
    return network.places(keys).tolist() if keys else []


def images(network: Network, pairs: Sequence[KeyedPair]) -> list[Pair]:
    """Each constraint by its positions in `network`. A node that is not there is at -1."""
    firsts = positions_of(network, (pair.a for pair in pairs))
    seconds = positions_of(network, (pair.b for pair in pairs))
    return [Pair(a, b, p.kind, p.gamma) for p, a, b in zip(pairs, firsts, seconds, strict=True)]


def pairs_on(network: Network, pairs: Sequence[KeyedPair]) -> tuple[Pair, ...]:
    """The constraints between two nodes of `network`. Of several on one pair, the latest counts."""
    latest: dict[frozenset[int], Pair] = {}
    for pair in images(network, pairs):
        if pair.a != pair.b and min(pair.a, pair.b) >= 0:
            latest.pop(frozenset((pair.a, pair.b)), None)
            latest[frozenset((pair.a, pair.b))] = pair
    return tuple(latest.values())


def pins_on(network: Network, pins: Mapping[Key, tuple[str, ...]]) -> tuple[Pin, ...]:
    """The pins of the nodes of `network`. A merged node has those of all its nodes."""
    found: dict[int, tuple[str, ...]] = {}
    for node, names in zip(positions_of(network, pins), pins.values(), strict=True):
        if node >= 0:
            found[node] = tuple(dict.fromkeys((*found.get(node, ()), *names)))
    return tuple(Pin(*pin) for pin in sorted(found.items()))
