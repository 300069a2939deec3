"""Which pair to ask the user about: one node, against an example of each group until a Yes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
from scipy import sparse

from wsbmf_core.memo import Memo
from wsbmf_core.method.refined.starts import Starts
from wsbmf_core.method.steering.groups import ESTABLISHED, Group, groups_of
from wsbmf_core.method.steering.known import Known, named_nodes
from wsbmf_core.method.steering.points import factors_of, points_of
from wsbmf_core.method.structure.components import Components, components_of
from wsbmf_core.parallel import one_blas_thread
from wsbmf_core.result import Result

_RIDGE = 0.3
# A node is worth e to the minus this times less for each unit by which its forecast is decided.
_DECIDED = 3.0
# A node is the first of a new group once it is apart from so many groups, and from all that have a
# node in its community; and whatever is left, after so many. Most further answers would be Noes.
_LEAST_NOES, _MOST_NOES = 2, 8
# Of more nodes than this, a sample is looked at.
_MOST_CANDIDATES = 3000
# A model is too sure of nodes with many links, so their spread of strength counts as doubt too.
_SPREAD_AS_DOUBT = 0.1
# A node is in doubt below this certainty.
_SURE = 0.8
# A node that has had a No is worth this many times more.
_BEGUN = 5


@dataclass(frozen=True, eq=False)
class _Agenda:
    """What to ask, with nodes as positions in the network.

    Attributes:
        nodes: Those that can be asked about.
        examples: A node for each group or community.
        scores: `nodes` × `examples`: how likely a Yes is.
        order: Places in `nodes`, the most useful first.
        checks: Pairs to ask about before all others.
    """

    nodes: np.ndarray
    examples: np.ndarray
    scores: np.ndarray
    order: Iterator[int]
    checks: tuple[tuple[int, int], ...] = ()


@one_blas_thread()
def suggest_pairs(
    result: Result,
    n: int,
    part: int | None = None,
    memo: Memo | None = None,
    among: np.ndarray | None = None,
) -> list[tuple[int, int]]:
    """Up to `n` pairs of a node to ask about and an example; both of `part`, if that is given.

    The `memo` of the fit spares some work. `among` is true for the nodes that may be named.
    """
    components = components_of(result.network, result.pairs, result.weighted, memo or Memo())
    rows = np.arange(components.whole.n_nodes)
    if part is not None:
        rows = rows[result.network.node_parts[components.whole.positions] == part]
    if among is not None:
        rows = rows[among[components.whole.positions[rows]]]
    if len(rows) < 2:
        return []
    nodes = components.whole.positions[rows]
    if _only_doubt_is_left(result, components, nodes):
        agenda = _doubtful(result, nodes)
    else:
        agenda = _instructive(result, components, _one_part(result, components, rows))
    return list(islice(_pairs(agenda, result, nodes), n))


def _only_doubt_is_left(result: Result, components: Components, nodes: np.ndarray) -> bool:
    """Whether to ask about the nodes in doubt, and not about how the user sees the communities.

    The published method learns nothing else from an answer. Under the block model, the members
    of a community are all alike, so its doubtful nodes come first while there are any.
    """
    if result.k == 1 or result.method != "refined":
        return result.k > 1
    if result.k_changes or result.certainty is None:
        return False
    if not Starts.of(components[0]).model.members_alike:
        return False
    unasked = np.setdiff1d(nodes, named_nodes(result.pairs, result.pins))
    return bool(np.any(result.certainty[unasked[result.network.degrees[unasked] > 1]] < _SURE))


def _one_part(result: Result, components: Components, rows: np.ndarray) -> np.ndarray:
    """Examples teach their own side, so keep to the part with most answers, or else the first."""
    positions = components.whole.positions[rows]
    parts = result.network.node_parts[positions]
    named = np.isin(positions, named_nodes(result.pairs, result.pins))
    answers = np.where(np.bincount(parts) > 1, np.bincount(parts, named), -1)
    return rows[parts == answers.argmax()] if answers.max() >= 0 else rows


def _pairs(agenda: _Agenda, result: Result, nodes: np.ndarray) -> Iterator[tuple[int, int]]:
    """Each node with its likeliest example that it has not met; and after all, with the next."""
    asked = {frozenset(pair[:2]) for pair in result.pairs}
    pinned = {pin.node for pin in result.pins}
    for pair in agenda.checks:
        asked.add(frozenset(pair))
        yield pair
    order: Iterator[int] | list[int] = agenda.order
    while order:
        again = []
        for place in order:
            node = int(agenda.nodes[place])
            examples = agenda.examples[np.argsort(-agenda.scores[place], kind="stable")].tolist()
            fresh = [e for e in examples if e != node and frozenset((node, e)) not in asked]
            if fresh and node not in pinned:
                asked.add(frozenset((node, fresh[0])))
                again.append(place)
                yield node, fresh[0]
        order = again
    # A small network runs out of those, and any two of `nodes` will do.
    for a, b in combinations(nodes.tolist(), 2):
        if frozenset((a, b)) not in asked and not {a, b} <= pinned:
            yield a, b


def _doubtful(result: Result, nodes: np.ndarray) -> _Agenda:
    """The nodes in most doubt come first.

    Each community's example is its surest node.
    """
    strength, degrees = sparse.csr_array(result.strength)[nodes], result.network.degrees[nodes]
    strongest = strength.max(axis=1).toarray().ravel()
    certainty = strongest if result.certainty is None else result.certainty[nodes]
    # Many nodes are all but certain, so among those the number of links decides.
    surest = np.lexsort(
        (-strongest * degrees, -certainty.round(2), result.roles[nodes] != "member")
    )
    columns, first = np.unique(result.labels[nodes[surest]], return_index=True)
    examples = nodes[surest[first[columns >= 0]]]
    # An answer reaches others through links: one link, or none into a community, tells nobody.
    doubt = 1 - certainty + _SPREAD_AS_DOUBT * (1 - strongest)
    worth = doubt * np.sqrt(np.maximum(degrees - 1, 0)) * (strongest > 0)
    placed = np.isin(nodes, [node for pair in result.pairs if pair.pulls for node in pair[:2]])
    # A No tells little until its node is placed, which a No to all but one community does too.
    apart = np.array([pair[:2] for pair in result.pairs if pair.kind == "absence"], int)
    noes = np.bincount(apart.ravel(), minlength=result.network.n_nodes)[nodes]
    placed |= noes >= result.k - 1
    worth = np.where(noes > 0, _BEGUN * worth, worth)
    order = np.lexsort((-worth, placed))[:_MOST_CANDIDATES]
    scores = strength[order][:, columns[columns >= 0]].toarray()
    return _Agenda(nodes[order], examples, scores, iter(range(len(order))))


def _instructive(result: Result, components: Components, rows: np.ndarray) -> _Agenda:
    """First the nodes that are not placed yet, then those that would teach the forecast most."""
    linked, named = components.whole.positions, named_nodes(result.pairs, result.pins)
    if len(rows) > _MOST_CANDIDATES:
        some = np.random.default_rng(0).choice(rows, _MOST_CANDIDATES, replace=False)
        rows = np.union1d(some, rows[np.isin(linked[rows], named)])
    n, every = len(rows), np.r_[linked[rows], np.setdiff1d(named, linked[rows])]
    strength = result.strength if result.unsteered is None else result.unsteered
    strength = sparse.csr_array(strength[every])
    known = Known.among(every, result.pairs, result.pins)
    points = points_of(factors_of(components)[rows], strength[:n]).astype(float)
    # A node with few links, or between communities, is hard to judge and a poor example.
    degrees, strongest = components.whole.degrees[rows], strength[:n].max(axis=1).toarray().ravel()
    clarity = degrees / (degrees + np.median(degrees)) * np.sqrt(strongest + 1e-3)

    labels = strength.argmax(axis=1)
    groups = groups_of(known, labels)
    distinct, unplaced = _sorted_out(groups, n, labels)
    checks = [(int(every[a]), int(every[b])) for a, b in _checks(groups, known, labels, points)]
    first = {node: i for i, pair in [*enumerate(result.pairs)][::-1] for node in pair[:2]}
    age = np.array([first.get(node, len(result.pairs)) for node in every.tolist()])

    def example(nodes: np.ndarray) -> int:
        # A Yes to a node that overlaps would not say which of its communities is meant.
        is_unclear = result.roles[every[nodes]] != "member"
        return int(nodes[np.lexsort((-clarity[nodes], age[nodes], is_unclear))[0]])

    unasked = ~np.isin(np.arange(n), known.nodes)
    if not distinct:
        distinct = [np.array([next(_most_telling(points, points[:0], clarity, unasked))])]
    seen = np.concatenate(distinct)
    targets = np.repeat(np.eye(len(distinct)), [len(nodes) for nodes in distinct], axis=0)
    scores = points @ (_inverse(points[seen]) @ (points[seen].T @ targets))
    worth = clarity
    if len(distinct) > 1:
        worth = clarity * np.exp(-_DECIDED * np.diff(np.sort(scores)[:, -2:])[:, 0])
    # The first answer on a community speaks for all of it, so it must not be on an odd member.
    for community in np.setdiff1d(labels[:n], labels[seen]):
        inside = labels[:n] == community
        worth = np.where(inside & (strongest < np.median(strongest[inside])), worth / 1000, worth)
    waiting = []
    for nodes, ruled_out in unplaced:
        waiting.append(example(nodes))
        scores[waiting[-1], ruled_out] = -np.inf
    unasked[seen] = False

    def order() -> Iterator[int]:
        yield from waiting
        yield from _most_telling(points, points[seen], worth, unasked)

    return _Agenda(
        every[:n], every[[example(nodes) for nodes in distinct]], scores, order(), tuple(checks)
    )


def _checks(
    groups: list[Group], known: Known, labels: np.ndarray, points: np.ndarray
) -> Iterator[tuple[int, int]]:
    """A second opinion on each split of a community that rests on one No, or on a tie.

    One wrong No would otherwise divide a community for good, and no later answer would show it.
    """
    members = [group.nodes[group.nodes < len(points)] for group in groups if not group.name]
    members = [nodes for nodes in members if len(nodes) >= ESTABLISHED]
    homes = [np.bincount(labels[nodes]).argmax() for nodes in members]
    group_of = {node: g for g, nodes in enumerate(members) for node in nodes.tolist()}
    between = defaultdict(list)
    for pair in known.pairs:
        g, h = sorted((group_of.get(pair.a, -1), group_of.get(pair.b, -1)))
        if 0 <= g < h and homes[g] == homes[h]:
            between[g, h].append(pair)
    for (g, h), pairs in sorted(between.items()):
        if sorted(pair.pulls for pair in pairs) in ([False], [False, True]):
            # The most alike of the nodes that have not been held against the other group.
            met = [node for pair in pairs for node in pair[:2]]
            first, second = np.setdiff1d(members[g], met), np.setdiff1d(members[h], met)
            a, b = divmod(int((points[first] @ points[second].T).argmax()), len(second))
            yield int(first[a]), int(second[b])


def _sorted_out(
    groups: list[Group], n: int, labels: np.ndarray
) -> tuple[list[np.ndarray], list[tuple[np.ndarray, list[bool]]]]:
    """The groups that are known to be apart from one another; and the others, each with which of
    those it is apart from. Only nodes below `n` count.
    """

    def apart(g: int, others: list[int]) -> list[bool]:
        own = groups[g]
        return [own.votes.get(h, 0) < 0 or bool(own.name and groups[h].name) for h in others]

    nodes = [group.nodes[group.nodes < n] for group in groups]
    distinct: list[int] = []
    unplaced = []
    for g in (g for g in range(len(groups)) if len(nodes[g])):
        noes = np.array(apart(g, distinct), bool)
        near = np.array([np.isin(labels[nodes[g]], labels[nodes[h]]).any() for h in distinct], bool)
        enough = _LEAST_NOES if noes[near].all() else _MOST_NOES
        if noes.sum() >= min(len(distinct), enough):
            distinct.append(g)
        else:
            unplaced.append(g)
    return [nodes[g] for g in distinct], [(nodes[g], apart(g, distinct)) for g in unplaced]


def _inverse(seen: np.ndarray) -> np.ndarray:
    return np.linalg.inv(seen.T @ seen + _RIDGE * np.eye(seen.shape[1]))


def _most_telling(
    points: np.ndarray, seen: np.ndarray, worth: np.ndarray, unasked: np.ndarray
) -> Iterator[int]:
    """In turn, the node whose group would most reduce the regression's variance over all nodes."""
    inverse, spread, left = _inverse(seen), points.T @ points / len(points), unasked.copy()
    while left.any():
        leverage = points @ inverse
        variance = 1 + (leverage * points).sum(axis=1)
        reduction = (leverage @ spread * leverage).sum(axis=1) / variance
        node = int(np.where(left, reduction * worth, -1).argmax())
        yield node
        left[node] = False
        inverse -= np.outer(leverage[node], leverage[node]) / variance[node]
