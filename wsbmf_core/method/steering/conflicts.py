"""Constraints that go against the links, against each other, or against the pins."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair import repair
from wsbmf_core.pins import Pin
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import quoted, some_of

# Below one link's worth, a constraint only settles what the links leave open.
_LEAST_LINKS = 1.0
# The search for a small set tries this many sets, each of up to that many pairs. The page waits
# for it, and sets of 300 that cannot hold took minutes.
_MOST_TRIES = 40
_MOST_PAIRS = 60
# Each further community, and each wider ring of pins, that is tried as a remedy costs a repair.
_MOST_EXTRA_COMMUNITIES = 4
_MOST_RINGS = 3
# A Together counts for up to this much more than an Apart, by how alike its nodes' links are.
# That is too little to outvote an answer, and only says which of equal suspects is the wrong one.
_TIE_BREAK = 1e-3
_MOST_SWEEPS = 5


@dataclass(frozen=True)
class Diagnosis:
    """Why firm constraints are broken, and which remedies were tried and found to work.

    Removing or softening all that are broken always works, since the rest hold already.

    Attributes:
        broken: The firm constraints that do not hold.
        pins: The pins that stand in the way of some of them.
        unpinning_works: Whether all firm constraints can hold without `pins`.
        larger_k: A larger number of communities with which all can hold, if one was found.
    """

    broken: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    unpinning_works: bool = False
    larger_k: int | None = None


def unmet_constraints(result: Result) -> str:
    """Name the broken firm constraints, their cause and what helps; "" if none is broken."""
    found = diagnose(result)
    if not found.broken:
        return ""
    network = result.network
    limit = f" with k = {result.k}" if found.larger_k or not found.pins else ""
    broken = some_of([pair.describe(network) for pair in found.broken], 20)
    sentences = [f"Not all firm constraints could be met{limit}.", f"Broken: {broken}."]
    if found.pins:
        pins = [
            f"{network.label(pin.node)} in {' and '.join(map(quoted, pin.names))}"
            for pin in found.pins
        ]
        cause = "A pin is" if len(pins) == 1 else "Pins are"
        sentences.append(f"{cause} in the way: {some_of(pins)}.")
    remedies = [f"Remove the broken constraint{'' if len(found.broken) == 1 else 's'}"]
    if found.unpinning_works:
        remedies.append("remove that pin" if len(found.pins) == 1 else "remove those pins")
    if found.larger_k:
        remedies.append(f"raise k to {found.larger_k}")
    return " ".join([*sentences, f"{', or '.join(remedies)}."])


def diagnose(result: Result) -> Diagnosis:
    """Try the remedies for a result's broken firm constraints, on its memberships."""
    broken = tuple(pair for pair in result.broken if pair.firm)
    if not broken:
        return Diagnosis()
    pins, n_left = _pins_in_the_way(result, broken)
    return Diagnosis(broken, pins, n_left == 0, _larger_k(result, broken))


def enough_to_soften(result: Result, conflict: Sequence[Pair]) -> tuple[Pair, ...]:
    """`conflict`, if the other firm constraints can hold without it; else all broken ones too.

    () if it lies wholly between pinned nodes, which a soft constraint could not move.
    """
    pinned = {pin.node for pin in result.pins}
    if all({pair.a, pair.b} <= pinned for pair in conflict):
        return ()
    softened = set(conflict)
    left = [pair for pair in result.broken if pair.firm and pair not in softened]
    rest = [pair for pair in result.pairs if pair.firm and pair not in softened]
    if not left or _can_hold(result, rest):
        return tuple(conflict)
    return (*conflict, *left)


def _pins_in_the_way(result: Result, broken: Sequence[Pair]) -> tuple[tuple[Pin, ...], int]:
    """The nearest pins without which fewest constraints are broken, and how many those are.

    The pins on the broken pairs' own nodes are tried first, and then those on their partners too.
    """
    firm = [pair for pair in result.pairs if pair.firm]
    pinned = {pin.node for pin in result.pins}
    reached = {node for pair in broken for node in pair[:2]}
    tried: set[int] = set()
    blamed: set[int] = set()
    fewest = len(broken)
    for _ in range(_MOST_RINGS):
        if reached & pinned != tried:
            tried = reached & pinned
            n_left = _n_broken(result, firm, unpinned=tried)
            if n_left < fewest:
                blamed, fewest = tried, n_left
        if fewest == 0:
            break
        near = [pair for pair in firm if pair.a in reached or pair.b in reached]
        reached = {node for pair in near for node in pair[:2]}
    return tuple(pin for pin in result.pins if pin.node in blamed), fewest


def _larger_k(result: Result, broken: Sequence[Pair]) -> int | None:
    """Add empty communities until all firm constraints hold, or one more mends nothing."""
    pinned = {pin.node for pin in result.pins}
    if any({pair.a, pair.b} <= pinned for pair in broken):
        return None
    firm = [pair for pair in result.pairs if pair.firm]
    # Among many answers that contradict each other, k is not the cause, and a repair is slow.
    if len(firm) > _MOST_PAIRS and disputed(result):
        return None
    room = min(_MOST_EXTRA_COMMUNITIES, most_communities(result.network) - result.k)
    fewest = len(broken)
    for extra in range(1, room + 1):
        n_left = _n_broken(result, firm, extra_communities=extra)
        if n_left == 0:
            return result.k + extra
        if n_left >= fewest:
            break
        fewest = n_left
    return None


def conflicting_set(result: Result) -> tuple[Pair, ...]:
    """A few firm constraints that cannot all hold with this k and these pins; () if all do hold.

    It grows outwards from a broken pair until it cannot be met, and is then thinned again.
    If no small set is found, all the broken ones are given.
    """
    firm = [pair for pair in result.pairs if pair.firm]
    suspects = [pair for pair in result.broken if pair.firm][:1]
    while suspects and _can_hold(result, suspects):
        nodes = {node for pair in suspects for node in pair[:2]}
        near = [pair for pair in firm if nodes & {pair.a, pair.b}]
        wider = list(dict.fromkeys([*suspects, *near]))[:_MOST_PAIRS]
        if len(wider) == len(suspects):
            return tuple(pair for pair in result.broken if pair.firm)
        suspects = wider
    step, end = max(len(suspects) // 2, 1), len(suspects)
    for _ in range(_MOST_TRIES):
        if end <= 0:
            if step == 1:
                break
            step, end = step // 2, len(suspects)
        rest = suspects[: max(end - step, 0)] + suspects[end:]
        suspects, end = suspects if _can_hold(result, rest) else rest, end - step
    return tuple(suspects)


def _can_hold(result: Result, pairs: Sequence[Pair]) -> bool:
    return _n_broken(result, pairs) == 0


def _n_broken(
    result: Result,
    pairs: Sequence[Pair],
    unpinned: Collection[int] = (),
    extra_communities: int = 0,
) -> int:
    """How many of `pairs` a repair leaves broken. It is given only the rows of their nodes."""
    nodes = sorted({node for pair in pairs for node in pair[:2]})
    row = {node: i for i, node in enumerate(nodes)}
    pairs = [pair._replace(a=row[pair.a], b=row[pair.b]) for pair in pairs]
    fixed = [row[node] for node, _ in result.pins if node in row and node not in unpinned]
    membership, strength = (
        np.pad(table[nodes], ((0, 0), (0, extra_communities)))
        for table in (result.membership, result.strength)
    )
    mended = repair(membership, strength, result.network.degrees[nodes], pairs, fixed)
    return sum(not pair.holds(mended) for pair in pairs)


def contradicted(result: Result, n: int = 10) -> list[tuple[Pair, float]]:
    """The `n` constraints that the links contradict most, each with by about how many links.

    That is the fewest links that its two nodes give up, against where each has most, to meet it.
    """
    pairs = [pair for pair in result.pairs if not pair.silent]
    if not pairs or result.k < 2:
        return []
    a, b = (each.max(axis=1, keepdims=True) - each for each in _links_of_ends(result, pairs))
    second_best = np.minimum(*(np.partition(loss, 1, axis=1)[:, 1] for loss in (a, b)))
    apart = np.where(a.argmin(axis=1) == b.argmin(axis=1), second_best, 0)
    cost = np.where([pair.kind == "existence" for pair in pairs], (a + b).min(axis=1), apart)
    worst = np.argsort(-cost, kind="stable")[:n]
    return [(pairs[i], float(cost[i])) for i in worst if cost[i] >= _LEAST_LINKS]


def _links_of_ends(result: Result, pairs: Sequence[Pair]) -> list[np.ndarray]:
    """For the pairs' first nodes and for their second, the links into each community."""
    shares = result.membership / np.maximum(result.membership.sum(axis=1, keepdims=True), 1)
    return [result.network.adjacency[[pair[end] for pair in pairs]] @ shares for end in (0, 1)]


def disputed(result: Result) -> tuple[Pair, ...]:
    """The answers that the other answers and the pins speak against, whether they hold or not.

    The nodes are grouped so as to agree with as many answers as can be (correlation clustering).
    Disputed are an Apart within a group, and a Together between two groups that more Aparts, or
    pins to different names, divide. A node that is pinned to several names is left out.
    """
    overlapping = {pin.node for pin in result.pins if len(pin.names) > 1}
    pairs = [p for p in result.pairs if not p.silent and overlapping.isdisjoint(p[:2])]
    if not pairs:
        return ()
    # The nodes that are pinned to one name count as one node, numbered below zero.
    names: dict[str, int] = {}
    stand_in = {pin.node: names.setdefault(pin.names[0], -1 - len(names)) for pin in result.pins}
    ends = [(stand_in.get(pair.a, pair.a), stand_in.get(pair.b, pair.b)) for pair in pairs]
    votes: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (a, b), vote in zip(ends, _votes(result, pairs), strict=True):
        if a != b:
            votes[a][b] += vote
            votes[b][a] += vote
    group = _contracted(votes)
    _move_single_nodes(votes, group)

    spans = [frozenset(group.get(node, node) for node in both) for both in ends]
    balance: Counter[frozenset[int]] = Counter()
    for pair, span in zip(pairs, spans, strict=True):
        balance[span] += 1 if pair.pulls else -1

    def is_disputed(pair: Pair, span: frozenset[int]) -> bool:
        if len(span) == 1:
            return not pair.pulls
        return pair.pulls and (balance[span] < 0 or max(span) < 0)

    return tuple(pair for pair, span in zip(pairs, spans, strict=True) if is_disputed(pair, span))


def _votes(result: Result, pairs: Sequence[Pair]) -> list[float]:
    """-1 for an Apart, and a little over 1 for a Together."""
    a, b = (
        links / np.maximum(links.sum(axis=1, keepdims=True), 1)
        for links in _links_of_ends(result, pairs)
    )
    likeness = (1 + np.minimum(a, b).sum(axis=1)) / 2
    return np.where([pair.pulls for pair in pairs], 1 + _TIE_BREAK * likeness, -1).tolist()


def _contracted(votes: dict[int, dict[int, float]]) -> dict[int, int]:
    """Each node's group, by greedy edge contraction: join the two with most votes, while any has.

    A group goes by one of its nodes. Two below zero are never joined, and each keeps its number.
    """
    between = {node: dict(others) for node, others in votes.items()}
    members = {node: [node] for node in votes}
    heap = [(-v, a, b) for a in votes for b, v in votes[a].items() if a < b and v > 0]
    heapq.heapify(heap)
    while heap:
        negated, kept, gone = heapq.heappop(heap)
        if gone < 0 or between.get(kept, {}).get(gone) != -negated:
            continue
        if kept >= 0 and len(between[kept]) < len(between[gone]):
            kept, gone = gone, kept
        members[kept] += members.pop(gone)
        for other, vote in between.pop(gone).items():
            del between[other][gone]
            if other != kept:
                total = between[kept].get(other, 0) + vote
                between[kept][other] = between[other][kept] = total
                if total > 0:
                    heapq.heappush(heap, (-total, min(kept, other), max(kept, other)))
    return {node: group for group, nodes in members.items() for node in nodes}


def _move_single_nodes(votes: dict[int, dict[int, float]], group: dict[int, int]) -> None:
    """Mend the early joins that a wrong answer made: a node goes where it has most votes."""
    for _ in range(_MOST_SWEEPS):
        settled = True
        for node in sorted(node for node in votes if node >= 0):
            support: dict[int, float] = defaultdict(float, {group[node]: 0.0})
            for other, vote in votes[node].items():
                support[group[other]] += vote
            best = max(support, key=support.__getitem__)
            if support[best] > max(support[group[node]], 0):
                group[node], settled = best, False
        if settled:
            return
