"""What the user knows, as groups of examples: one group for a community."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.steering.enforce import pinned_columns
from wsbmf_core.pins import Pin

_NEARLY_ALL = 0.75


def known_groups(known: Knowledge, k: int) -> list[list[int]]:
    """Up to k groups of nodes that are each one community, and not the same one.

    Pins with one name are a group. Pairs join groups where more of them say together than apart,
    the pairs with the most partners in common first, so that a wrong one comes too late to count.
    """
    named: dict[str, list[int]] = defaultdict(list)
    for node, names in known.pins:
        if len(names) == 1:
            named[names[0]].append(node)
    members = {nodes[0]: nodes for nodes in named.values()}
    group = {node: first for first, nodes in members.items() for node in nodes}
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for a in members:
        votes[a].update({b: -len(known.pairs) - 1 for b in members if b != a})
    partners: dict[int, set[int]] = defaultdict(set)
    for pair in known.pairs:
        for own, other in (pair[:2], pair[1::-1]):
            members.setdefault(group.setdefault(own, own), [own])
            votes[group[own]][group.get(other, other)] += 1 if pair.pulls else -1
            if pair.pulls:
                partners[own].add(other)
    together = [pair for pair in known.pairs if pair.pulls]
    for pair in sorted(together, key=lambda p: -len(partners[p.a] & partners[p.b])):
        small, large = sorted((group[pair.a], group[pair.b]), key=lambda g: len(members[g]))
        if small != large and votes[small][large] > 0:
            group.update(dict.fromkeys(members[small], large))
            members[large] += members.pop(small)
            for other, count in list(votes.pop(small).items()):
                votes[large][other] += count
                votes[other][large] += votes[other].pop(small, 0)
    chosen: list[int] = []
    for first in sorted(members, key=lambda g: -len(members[g])):
        if len(chosen) < k and all(votes[first][other] < 0 for other in chosen):
            chosen.append(first)
    return [members[first] for first in chosen]


def misplaced(groups: list[list[int]], labels: np.ndarray, k: int) -> int:
    """How many nodes of `groups` these labels put elsewhere, with the communities best matched."""
    nodes, which, columns = matched(groups, labels, k)
    return int((labels[nodes] != columns[which]).sum())


def as_pins(known: Knowledge, groups: list[list[int]]) -> Knowledge:
    """Groups whose nodes are firmly together nearly pair by pair are held as pins would be.

    Messages alone move such a group only node by node, which its own pairs forbid.
    """
    group = {node: g for g, nodes in enumerate(groups) for node in nodes}
    inside = np.zeros(len(groups))
    for pair in known.pairs:
        if pair.a in group and pair.b in group:
            if pair.pulls != (same := group[pair.a] == group[pair.b]):
                return known
            inside[group[pair.a]] += same and pair.firm
    sizes = np.array([len(nodes) for nodes in groups])
    tight = (sizes > 2) & (inside >= _NEARLY_ALL * sizes * (sizes - 1) / 2)
    if known.pins or tight.sum() < 2:
        return known
    pins = tuple(Pin(node, (str(g),)) for node, g in sorted(group.items()) if tight[g])
    held = {pin.node for pin in pins}
    return Knowledge(tuple(p for p in known.pairs if not {p.a, p.b} <= held), pins)


def matched(
    groups: list[list[int]], labels: np.ndarray, k: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The known nodes, the group of each, and the community of each group."""
    nodes, which = np.concatenate(groups), np.repeat(range(len(groups)), [*map(len, groups)])
    table = which[:, None] == np.arange(len(groups))
    return nodes, which, pinned_columns(table, labels[nodes, None] == np.arange(k))
