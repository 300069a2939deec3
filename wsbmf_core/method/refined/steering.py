"""Start from what the user knows, so that a few examples can ask for another split."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from wsbmf_core.method.pinning import pinned_columns
from wsbmf_core.method.refined.embedding import directions
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.partition import Partition
from wsbmf_core.method.refined.starts import FULL_ROUNDS, Starts
from wsbmf_core.method.structure.chain import one_hot
from wsbmf_core.parallel import run_tasks
from wsbmf_core.pins import Pin

# Factors beyond the 2k that carry the strongest split: a weaker one lies among them.
_SPARE_FACTORS = 16
_RIDGE = 0.5
# The unsteered fit knows more than the factors do, so examples that agree with it should keep it.
_OWN_COMMUNITY = 0.3
_NEARLY_ALL = 0.75
# A steered start must place this many more of the known nodes, so that one click moves little.
_CLEARLY_FEWER, _CLEARLY_MORE = 2, 3.0
# With this many examples of every community, it may also lose a little evidence in a tie.
_EXAMPLES_EACH, _AS_GOOD = 3, 0.05
# The examples' forecast stays in each node's score, or EM would drift back. The more evidence a
# node has, the more the model overrates it, so the forecast weighs 1 at this many nats a node.
_EVEN_HOLD, _MOST_HOLD = 5.5, 10.0
# With this share of the known nodes still misplaced, the user has another split in mind.
_ANOTHER_SPLIT, _HOLD_AGAINST = 0.2, 3.0


class Forecast(NamedTuple):
    """Nodes × k scores, and how many known nodes the others would have foretold wrongly."""

    scores: np.ndarray
    wrong: int


def steered(starts: Starts, plain: Partition, known: Knowledge, n_jobs: int | None) -> Partition:
    """The fit that meets what is known unforced beats one that only has more evidence."""
    k = plain.model.k
    groups = known_groups(known, k)
    if (n_known := sum(map(len, groups))) <= _CLEARLY_FEWER:
        return starts.polished(plain.labels, k, FULL_ROUNDS, known)
    known = as_pins(known, groups)
    sizes = np.array([len(side.degrees) for side in starts.sides.both])
    hold = np.repeat(
        np.minimum((max(plain.evidence, 0) / sizes / _EVEN_HOLD) ** 2, _MOST_HOLD), sizes
    ).astype(np.float32)

    def following(scores: np.ndarray, hold: np.ndarray) -> Callable[[], Partition]:
        leaning = replace(known, leaning=hold[:, None] * scores)
        return partial(starts.polished, scores.argmax(axis=1), k, FULL_ROUNDS, leaning)

    def unforced(fit: Partition) -> int:
        return misplaced(groups, fit.scores.argmax(axis=1), k)

    taught = len(groups) == k and min(map(len, groups)) >= _EXAMPLES_EACH
    tasks: list[Callable[[], Partition]] = [
        partial(starts.polished, plain.labels, k, FULL_ROUNDS, known),
        following(forecast(starts.factors, groups, plain.labels, k).scores, hold * taught),
    ]
    kept, turned = run_tasks(tasks, n_jobs)
    wrong, turned_wrong = unforced(kept), unforced(turned)
    fewer = wrong - turned_wrong
    gain = turned.evidence + turned.agreement - kept.evidence - kept.agreement
    allowed = -_AS_GOOD * (1 + fewer) * abs(kept.evidence) if taught else _CLEARLY_MORE
    turns = fewer >= _CLEARLY_FEWER or (fewer >= 0 and gain > allowed)
    best, least = (turned, turned_wrong) if turns else (kept, wrong)
    if len(groups) == k and least and wrong >= max(_ANOTHER_SPLIT * n_known, _CLEARLY_FEWER):
        others = forecasts_against(starts.factors, groups, plain.labels, k)
        firm = np.maximum(hold, _HOLD_AGAINST)
        tasks = [following(other.scores, firm) for other in others if other.wrong < wrong]
        for other in run_tasks(tasks, n_jobs):
            if (n := unforced(other)) <= min(wrong / 2, least - _CLEARLY_FEWER):
                best, least = other, n
    return best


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


def forecast(factors: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int) -> Forecast:
    """How much each node resembles each known group, in the leading factors and in `labels`."""
    points = directions(factors, 2 * k + _SPARE_FACTORS)
    own = _OWN_COMMUNITY * (labels[:, None] == np.arange(k))
    return _regressed(np.hstack([points, own]), groups, labels, k)


def forecasts_against(
    factors: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int
) -> list[Forecast]:
    """The same, blind to the split in `labels`, with which a few examples always agree a little.

    One forecast uses only the strongest of the factors that are left, and one uses them all.
    """
    factors = factors[:, : 2 * k + _SPARE_FACTORS].astype(float)
    points, own = directions(factors, factors.shape[1]), one_hot(labels, k).astype(float)
    means = own.T @ points / np.maximum(own.sum(axis=0), 1)[:, None]
    split = np.linalg.svd(means - points.mean(axis=0), full_matrices=False)[2][: k - 1]
    factors -= factors @ split.T @ split
    axes = np.linalg.eigh(factors.T @ factors)[1][:, ::-1]
    strongest, every = directions(factors @ axes, k), points - means[labels]
    return [_regressed(each, groups, labels, k) for each in (strongest, every)]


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


def _regressed(points: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int) -> Forecast:
    """Scores for all nodes with a spread of 1, by ridge regression from the known ones.

    A community of `labels` that no group stands for is kept, its nodes counting as one group.
    """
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
    inverse = np.linalg.inv((X.T * weights) @ X + _RIDGE * np.eye(X.shape[1]))
    scores = (points - centre) @ inverse @ sums.T
    # Each example as the others would have foretold it, which ridge regression gives exactly.
    pull = weights * np.einsum("ij,ij->i", X @ inverse, X)
    alone = scores[examples] - pull[:, None] * ((y[:, None] == np.arange(k)) - 1 / k)
    wrong = int((alone.argmax(axis=1) != y)[np.isin(examples, nodes)].sum())
    scores /= np.sqrt(np.square(scores).mean()) + 1e-12
    scores[nodes, columns[which]] = scores[nodes].max(axis=1) + 1e-3
    return Forecast(scores.astype(np.float32), wrong)


def _matched(
    groups: list[list[int]], labels: np.ndarray, k: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The known nodes, the group of each, and the community of each group."""
    nodes, which = np.concatenate(groups), np.repeat(range(len(groups)), [*map(len, groups)])
    table = which[:, None] == np.arange(len(groups))
    return nodes, which, pinned_columns(table, labels[nodes, None] == np.arange(k))
