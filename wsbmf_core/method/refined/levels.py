"""Read the curve of evidence against k: the k to show, and the levels beside it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

# Where k equal communities are all real, the evidence grows like log k: 1% more of them adds
# 1/log k per cent. A larger k must add this share of that.
_KNEE = 0.45
_LEAST_GAIN = 1.0
# A level is where the curve has flattened to this share of its slope at the level before.
_BEND = 0.75
_LEVELS_APART = 1.3


def knee(evidence: Mapping[int, float]) -> int:
    """The smallest k that no larger one clearly beats.

    On real data the evidence climbs steeply and then creeps, so a larger k must add a share of it.
    """

    def beats(larger: int, k: int) -> bool:
        needed = max(evidence[k], 0) * ((larger / k) ** (_KNEE / np.log1p(larger)) - 1)
        return evidence[larger] - evidence[k] > max(needed, _LEAST_GAIN)

    ks = sorted(evidence)
    return next(k for k in ks if not any(beats(larger, k) for larger in ks if larger > k))


def levels(evidence: Mapping[int, float], chosen: int) -> tuple[int, ...]:
    """`chosen`, and each k at which the curve's upper hull over log k bends, up to its peak."""
    corners, at, height, steepest = [], 1, 0.0, None
    while ahead := {k: (e - height) / np.log(k / at) for k, e in evidence.items() if k > at}:
        following = max(ahead, key=ahead.__getitem__)
        if ahead[following] <= 0:
            break
        if steepest is None:
            steepest = ahead[following]
        elif ahead[following] < _BEND * steepest:
            corners.append(at)
            steepest = ahead[following]
        at, height = following, evidence[following]
    found = [chosen]
    for k in [*corners, at]:
        if k > 1 and all(max(k, other) >= _LEVELS_APART * min(k, other) for other in found):
            found.append(k)
    return tuple(sorted(found))
