"""Pins and pairs in one form: groups of nodes that the user sees as one community."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.known import Known, vote
from wsbmf_core.method.steering.unsteered import Unsteered

SEVERAL = 2.0
"""The answers that it takes to make a rule. Fewer are an exception."""
# A group of this many nodes is more than a click, and one answer cannot join it to another such.
ESTABLISHED = 3

Votes = Mapping[int, Mapping[int, float]]


@dataclass(frozen=True, eq=False)
class Group:
    """Nodes that are pinned to one name or tied by Together; or one node that is neither.

    Attributes:
        nodes: Sorted. A node with several pinned names is only in the groups that have no other.
        name: The pinned name, or "".
        ties: For each node, its Together answers inside the group. A pin counts as one.
        support: All the answers that name one of the nodes.
        votes: For the number of each other group, the Together less the Apart between the two.
    """

    nodes: np.ndarray
    name: str
    ties: np.ndarray
    support: float
    votes: Mapping[int, float]


def groups_of(known: Known, labels: np.ndarray) -> list[Group]:
    """The groups, those with most behind them first. `labels` are the communities so far."""
    votes: dict[int, dict[int, float]] = {node: {} for node in known.nodes.tolist()}
    for pair in known.pairs:
        votes[pair.a][pair.b] = votes[pair.b][pair.a] = vote(pair)
    named = _pinned_nodes(known)
    # A group goes by the number of one of its nodes, or by a negative one if it has a name.
    names = dict(enumerate(named, -len(named)))
    pinned = {pin.node for pin in known.pins}
    group_of = {node: node for node in votes if node not in pinned}
    group_of |= {node: g for g, name in names.items() for node in named[name]}
    _join(group_of, _safest_first(known.pairs, votes, labels), votes, labels)
    _reconsider(group_of, [node for node in group_of if node not in pinned], votes)

    members: dict[int, set[int]] = defaultdict(set, {g: {*named[n]} for g, n in names.items()})
    for node, g in group_of.items():
        members[g].add(node)
    ties, support = {}, {}
    for g, nodes in members.items():
        inside = [sum(max(v, 0) for n, v in votes[a].items() if n in nodes) for a in sorted(nodes)]
        ties[g] = np.array(inside) + [node in pinned for node in sorted(nodes)]
        every = sum(abs(v) for node in nodes for v in votes[node].values())
        support[g] = every - sum(inside) / 2 + len(nodes & pinned)
    order = sorted(members, key=lambda g: (g >= 0, -len(members[g]), -support[g], min(members[g])))
    number = {g: n for n, g in enumerate(order)}

    def finished(g: int) -> Group:
        towards = _tally(members[g], group_of, votes)
        others = {number[other]: total for other, total in towards.items() if other != g}
        return Group(np.array(sorted(members[g])), names.get(g, ""), ties[g], support[g], others)

    return [finished(g) for g in order]


def without_bridges(known: Known, unsteered: Unsteered) -> Known:
    """Less the Together pairs that would tie two communities through a node that is in both.

    The links meet those answers already. The node keeps its pairs with its main community.
    """
    table = unsteered.membership
    sets = {n: {*table.indices[table.indptr[n] : table.indptr[n + 1]]} for n in known.nodes}
    common = {pair: sets[pair.a] & sets[pair.b] for pair in known.pairs if pair.pulls}
    met = {pair: communities for pair, communities in common.items() if communities}
    shared = defaultdict(list)
    for pair, communities in met.items():
        shared[pair.a].append(communities)
        shared[pair.b].append(communities)
    bridges = {node for node, own in shared.items() if not set.intersection(*own)}
    bridged = {
        pair
        for pair, communities in met.items()
        if any(n in bridges and unsteered.labels[n] not in communities for n in (pair.a, pair.b))
    }
    return replace(known, pairs=tuple(pair for pair in known.pairs if pair not in bridged))


def _pinned_nodes(known: Known) -> dict[str, list[int]]:
    """For each name, the nodes that have it alone, or for lack of them, all that have it."""
    alone: dict[str, list[int]] = defaultdict(list)
    shared: dict[str, list[int]] = defaultdict(list)
    for node, names in known.pins:
        for name in names:
            (alone if len(names) == 1 else shared)[name].append(node)
    return dict(sorted((shared | alone).items()))


def _safest_first(pairs: Iterable[Pair], votes: Votes, labels: np.ndarray) -> list[Pair]:
    """The Together pairs, in an order in which a wrong one comes too late to join two groups.

    First come those with most partners in common, then those that the links agree with, and last
    those between two nodes that both have many partners.
    """
    partners = {node: {n for n, v in own.items() if v > 0} for node, own in votes.items()}

    def risk(pair: Pair) -> tuple[int, bool, int]:
        a, b = partners[pair.a], partners[pair.b]
        return -len(a & b), labels[pair.a] != labels[pair.b], min(len(a), len(b))

    return sorted((pair for pair in pairs if pair.pulls), key=risk)


def _join(group_of: dict[int, int], together: list[Pair], votes: Votes, labels: np.ndarray) -> None:
    """Join the groups of each pair's nodes, if most answers between them are for it."""
    members = defaultdict(list)
    for node, g in group_of.items():
        members[g].append(node)
    for a, b, *_ in together:
        if a not in group_of or b not in group_of:
            continue
        kept, gone = sorted((group_of[a], group_of[b]), key=lambda g: (g >= 0, -len(members[g])))
        if kept == gone or gone < 0:
            continue
        between = [v for n in members[gone] for m, v in votes[n].items() if group_of.get(m) == kept]
        several = sum(v for v in between if v > 0) >= SEVERAL
        established = min(len(members[kept]), len(members[gone])) >= ESTABLISHED
        if sum(between) > 0 and (several or not established or labels[a] == labels[b]):
            group_of.update(dict.fromkeys(members[gone], kept))
            members[kept] += members.pop(gone)


def _reconsider(group_of: dict[int, int], free: list[int], votes: Votes) -> None:
    """Move each node that a wrong answer has led astray to the group that most answers favour."""
    for node in free:
        tally = _tally([node], group_of, votes)
        best = max(tally, key=tally.__getitem__, default=None)
        if best is not None and tally[best] >= max(tally[group_of[node]], 0) + SEVERAL:
            group_of[node] = best


def _tally(nodes: Iterable[int], group_of: Mapping[int, int], votes: Votes) -> dict[int, float]:
    """The votes of these nodes, summed by the group of the other end."""
    tally: dict[int, float] = defaultdict(float)
    for node in nodes:
        for partner, value in votes[node].items():
            if partner in group_of:
                tally[group_of[partner]] += value
    return tally
