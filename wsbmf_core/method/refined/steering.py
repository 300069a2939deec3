"""Start from what the user knows, so that a few examples can ask for another split."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from wsbmf_core.method.pinning import pinned_columns
from wsbmf_core.method.refined.embedding import directions
from wsbmf_core.method.refined.knowledge import Knowledge

# Factors beyond the 2k that carry the strongest split: a weaker one lies among them.
_SPARE_FACTORS = 16
_RIDGE = 0.1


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
    nodes, which, columns = _matched(groups, labels, k)
    return int((labels[nodes] != columns[which]).sum())


def steered_start(
    embedding: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int
) -> np.ndarray:
    """Labels for all nodes, by ridge regression from the known ones on the leading factors.

    A community of `labels` that no group stands for is kept, its nodes counting as one group.
    """
    points = directions(embedding, 2 * k + _SPARE_FACTORS).astype(float)
    nodes, which, columns = _matched(groups, labels, k)
    targets = np.where(np.isin(labels, columns), -1, labels)
    targets[nodes] = columns[which]
    examples = np.flatnonzero(targets >= 0)
    X, y = points[examples], targets[examples]
    weights = len(nodes) / len(groups) / np.bincount(y)[y]
    centre = weights @ X / weights.sum()
    X -= centre
    sums = np.zeros((k, X.shape[1]))
    np.add.at(sums, y, X * weights[:, None])
    slopes = np.linalg.solve((X.T * weights) @ X + _RIDGE * np.eye(X.shape[1]), sums.T)
    start = ((points - centre) @ slopes).argmax(axis=1)
    start[nodes] = columns[which]
    return start


def _matched(
    groups: list[list[int]], labels: np.ndarray, k: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The known nodes, the group of each, and the community of each group."""
    nodes, which = np.concatenate(groups), np.repeat(range(len(groups)), [*map(len, groups)])
    table = which[:, None] == np.arange(len(groups))
    return nodes, which, pinned_columns(table, labels[nodes, None] == np.arange(k))
