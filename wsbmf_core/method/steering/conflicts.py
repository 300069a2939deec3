"""Constraints that go against the links, or against each other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair import repair
from wsbmf_core.result import Result

# Below one link's worth, a constraint only settles what the links leave open.
_LEAST_LINKS = 1.0
# The search for a small set tries this many sets, each of up to that many pairs.
_MOST_TRIES = 80
_MOST_PAIRS = 300


def contradicted(result: Result, n: int = 10) -> list[tuple[Pair, float]]:
    """The `n` constraints that the links contradict most, each with by about how many links.

    That is the fewest links that its two nodes give up, against where each has most, to meet it.
    """
    pairs = [pair for pair in result.pairs if pair.kind != "ignore" and pair.gamma != 0]
    if not pairs or result.k < 2:
        return []
    shares = result.membership / np.maximum(result.membership.sum(axis=1, keepdims=True), 1)
    links = (result.network.adjacency[[pair[end] for pair in pairs]] @ shares for end in (0, 1))
    a, b = (each.max(axis=1, keepdims=True) - each for each in links)
    second_best = np.minimum(*(np.partition(loss, 1, axis=1)[:, 1] for loss in (a, b)))
    apart = np.where(a.argmin(axis=1) == b.argmin(axis=1), second_best, 0)
    cost = np.where([pair.kind == "existence" for pair in pairs], (a + b).min(axis=1), apart)
    worst = np.argsort(-cost, kind="stable")[:n]
    return [(pairs[i], float(cost[i])) for i in worst if cost[i] >= _LEAST_LINKS]


def conflicting_set(result: Result) -> tuple[Pair, ...]:
    """A few firm constraints that cannot all hold with this k and these pins; () if all do hold.

    It grows outwards from a broken pair until it cannot be met, and is then thinned again.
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
    fixed = [pin.node for pin in result.pins]
    mended = repair(result.membership, result.strength, result.network.degrees, pairs, fixed)
    return all(pair.holds(mended) for pair in pairs)
