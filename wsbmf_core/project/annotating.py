"""Add constraints and pins that are given on some view of the nodes, and remove them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, Pins, resolve_pins
from wsbmf_core.project.annotations import Annotations, KeyedPair, images, pins_on, positions_of
from wsbmf_core.project.reshaping import with_possible_k
from wsbmf_core.project.scope import Scope
from wsbmf_core.settings import check_pins, most_communities
from wsbmf_core.shaping.tracing import keys_before


def directory(as_read: Network, shown: Network) -> Network:
    """A network without links, in which to look up every name that a file may use.

    Those are the names as they were read, and those that merges have made in `shown`.
    """
    if not shown.steps:
        return as_read
    keys = shown.keys_at(range(shown.n_nodes))
    made = [keys[node] for node in np.flatnonzero(as_read.places(keys) < 0)]
    names = tuple(
        (*own, *(name for home, name in made if home == part))
        for part, own in zip(as_read.part_names, as_read.names, strict=True)
    )
    blocks = tuple(sparse.csr_array((len(a), len(b))) for a, b in pairwise(names))
    found = Network(names, blocks, blocks, as_read.part_names)
    kinds = np.full(found.n_nodes, "", dtype=object)
    for network in (shown, as_read):
        if KIND_OF_LINK in network.attributes:
            places = found.places(network.keys_at(range(network.n_nodes)))
            kinds[places] = network.attributes[KIND_OF_LINK]
    return replace(found, attributes={KIND_OF_LINK: tuple(kinds)})


def keys_as_read(scope: Scope, source: Network, positions: Iterable[int]) -> list[list[Key]]:
    """For each of these nodes of `source`, the nodes as they were read that it stands for.

    `source` is one of the scope's networks, or a `directory`.
    """
    keys = source.keys_at(positions)
    if not keys or not scope.all_steps:
        return [[key] for key in keys]
    as_read = scope.all_nodes.original
    found = []
    for key, group in zip(keys, keys_before(scope.all_steps, keys), strict=True):
        if not source.steps and as_read.has_node(key):
            found.append([key])
        else:
            found.append([old for old in group if as_read.has_node(old)] or [key])
    return found


def added(
    scope: Scope, source: Network, constraints: Iterable[Constraint | Pair], pins: Pins
) -> Scope:
    """The scope with these constraints and pins on nodes of `source`, which are checked."""
    resolved = resolve_pins(source, pins)
    scope = with_resolved(scope, source, resolve(source, constraints), resolved)
    if not resolved:
        return scope
    network = scope.all_nodes
    check_pins(pins_on(network, scope.annotations.pins), most_communities(network))
    return with_possible_k(scope)


def with_resolved(
    scope: Scope, source: Network, pairs: Sequence[Pair], pins: Sequence[Pin]
) -> Scope:
    """The same, unchecked. What is said of a merged node is kept with the first of its nodes."""
    firsts = keys_as_read(scope, source, (pair.a for pair in pairs))
    seconds = keys_as_read(scope, source, (pair.b for pair in pairs))
    ends = zip(pairs, firsts, seconds, strict=True)
    keyed = [KeyedPair(a[0], b[0], pair.kind, pair.gamma) for pair, a, b in ends]
    # A file may pair a merged node with one of its own nodes.
    annotations = scope.annotations.with_pairs([pair for pair in keyed if pair.a != pair.b])
    groups = keys_as_read(scope, source, (pin.node for pin in pins))
    annotations = annotations.without_pins(key for group in groups for key in group)
    new = {group[0]: pin.names for group, pin in zip(groups, pins, strict=True)}
    return replace(scope, annotations=replace(annotations, pins={**annotations.pins, **new}))


def softened(
    annotations: Annotations,
    counting: Sequence[KeyedPair],
    network: Network,
    pairs: Collection[Pair],
    gamma: float | None,
) -> Annotations:
    """Give these constraints of `network`, which are among those `counting`, another weight.

    They keep their places in the list. One that is inherited changes only here.
    """
    changed = {
        keyed: keyed._replace(gamma=gamma)
        for keyed, image in zip(counting, images(network, counting), strict=True)
        if image in pairs and keyed.gamma != gamma
    }
    own = [changed.pop(pair, pair) for pair in annotations.pairs]
    return replace(annotations, pairs=tuple(own)).with_pairs([*changed.values()])


def removed(
    annotations: Annotations,
    inherited: Sequence[KeyedPair],
    network: Network,
    pairs: Collection[Pair],
    pinned: Iterable[int],
) -> Annotations:
    """Less all that is said of these pairs of `network`, and the pins on these of its nodes.

    An `inherited` constraint is only lifted here, and still holds where it was given.
    """
    cells = {frozenset((pair.a, pair.b)) for pair in pairs}

    def on_those_pairs(keyed: Sequence[KeyedPair]) -> list[KeyedPair]:
        both = zip(keyed, images(network, keyed), strict=True)
        return [pair for pair, image in both if frozenset((image.a, image.b)) in cells]

    going, nodes = set(on_those_pairs(annotations.pairs)), set(pinned)
    places = zip(annotations.pins, positions_of(network, annotations.pins), strict=True)
    return replace(
        annotations.without_pins(key for key, node in places if node in nodes),
        pairs=tuple(pair for pair in annotations.pairs if pair not in going),
        lifted=tuple(dict.fromkeys([*annotations.lifted, *on_those_pairs(inherited)])),
    )
