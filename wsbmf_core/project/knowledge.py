"""What a user knows, by the nodes' original names, so that it outlasts a filter or a period."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.result import Identity
from wsbmf_core.shaping.merging import new_names

# So many members tell which community of a later fit is this one, and keep each save small.
_ENOUGH_MEMBERS = 200


class Remembered(NamedTuple):
    """A community, with members for each period. A lone network is the period ""."""

    identity: Identity
    members: Mapping[str, Sequence[Key]]


@dataclass(frozen=True)
class Knowledge:
    """Constraints as (a, b, kind, gamma), pins by node, and communities by number."""

    pairs: tuple[tuple[Key, Key, str, float | None], ...] = ()
    pins: Mapping[Key, tuple[str, ...]] = field(default_factory=dict)
    communities: Mapping[int, Remembered] = field(default_factory=dict)

    def on(self, network: Network) -> tuple[tuple[Pair, ...], tuple[Pin, ...]]:
        """The constraints and pins whose nodes are there. A merged node has the pins of all."""
        pairs = {frozenset(pair[:2]): pair for pair in self._images(network) if pair}
        pins: dict[int, tuple[str, ...]] = {}
        for node, names in zip(places(network, self.pins), self.pins.values(), strict=True):
            if node >= 0:
                pins[node] = tuple(dict.fromkeys((*pins.get(node, ()), *names)))
        return tuple(pairs.values()), tuple(Pin(*pin) for pin in sorted(pins.items()))

    def updated(self, network: Network, pairs: Sequence[Pair], pins: Sequence[Pin]) -> Knowledge:
        """Of the nodes in `network`, exactly this is known now. The rest stays as it was."""
        old_pairs, old_pins = self.on(network)
        same_pairs, same_pins = set(old_pairs) & set(pairs), set(old_pins) & set(pins)
        cells, pinned = {frozenset(p[:2]) for p in same_pairs}, {-1, *(p.node for p in same_pins)}
        new_pairs = [pair for pair in pairs if pair not in same_pairs]
        new_pins = [pin for pin in pins if pin not in same_pins]
        a, b = (
            origins(network, (p.a for p in new_pairs)),
            origins(network, (p.b for p in new_pairs)),
        )
        images = zip(self.pairs, self._images(network), strict=True)
        nodes = zip(self.pins.items(), places(network, self.pins), strict=True)
        keys = origins(network, (pin.node for pin in new_pins))
        return replace(
            self,
            pairs=(
                *(pair for pair, image in images if not image or frozenset(image[:2]) in cells),
                *((a[i], b[i], pair.kind, pair.gamma) for i, pair in enumerate(new_pairs)),
            ),
            pins=dict(pin for pin, node in nodes if node in pinned)
            | {key: pin.names for key, pin in zip(keys, new_pins, strict=True)},
        )

    def remembering(
        self, period: str, network: Network, communities: Iterable[tuple[Identity, np.ndarray]]
    ) -> Knowledge:
        """With these communities of `network`, which keep the members that it has left out."""
        known = self.without_members(period, network).communities
        found = {}
        for identity, members in communities:
            before = known[identity.number].members if identity.number in known else {}
            keys = [*origins(network, members.tolist()), *before.get(period, ())]
            found[identity.number] = Remembered(identity, {**before, period: keys})
        taken = {community.identity.name for community in found.values()} - {""}
        others = {n: old for n, old in known.items() if old.identity.name not in taken}
        return replace(self, communities=dict(sorted((others | found).items())))

    def members_in(self, period: str, network: Network) -> list[tuple[Identity, np.ndarray]]:
        """Each community with the positions of those of its members that are there."""
        return [
            (identity, np.setdiff1d(np.array(places(network, members.get(period, ())), int), -1))
            for identity, members in self.communities.values()
        ]

    def without_members(self, period: str, network: Network) -> Knowledge:
        """Less the members that `network` has, in that period."""
        communities = {}
        for number, (identity, members) in self.communities.items():
            keys = members.get(period, ())
            gone = [key for key, at in zip(keys, places(network, keys), strict=True) if at < 0]
            communities[number] = Remembered(identity, {**members, period: gone})
        return replace(self, communities=communities)

    def thinned(self) -> Knowledge:
        """With only as many members as it takes to know each community again."""
        communities = {
            number: Remembered(
                identity,
                {at: keys[:: 1 + len(keys) // _ENOUGH_MEMBERS] for at, keys in members.items()},
            )
            for number, (identity, members) in self.communities.items()
        }
        return replace(self, communities=communities)

    def renamed(self, old: str, new: str) -> Knowledge:
        """The pins follow a community to its new name, and go if it has none."""
        pins = {
            key: tuple(dict.fromkeys(filter(None, (new if n == old else n for n in names))))
            for key, names in self.pins.items()
        }
        return replace(self, pins={key: names for key, names in pins.items() if names})

    def _images(self, network: Network) -> list[Pair | None]:
        """None for a constraint with a node that is gone, or whose two nodes have become one."""
        ends = (places(network, (pair[end] for pair in self.pairs)) for end in (0, 1))  # type: ignore[misc]
        return [
            Pair(a, b, kind, gamma) if a != b and min(a, b) >= 0 else None
            for (_, _, kind, gamma), a, b in zip(self.pairs, *ends, strict=True)
        ]


def places(network: Network, keys: Iterable[Key]) -> list[int]:
    """Where these nodes of its original are in `network`, or -1."""
    for goal in filter(None, map(new_names, network.steps)):
        keys = [goal.get(key, key) for key in keys]
    return network.places(keys).tolist()


def origins(network: Network, positions: Iterable[int]) -> list[Key]:
    """For each position a node of the original: itself, or one that was merged into it."""
    keys = network.keys_at(positions)
    for goal in filter(None, map(new_names, reversed(network.steps))):
        source = {new: old for old, new in reversed(goal.items()) if goal.get(new) != new}
        keys = [source.get(key, key) for key in keys]
    return keys
