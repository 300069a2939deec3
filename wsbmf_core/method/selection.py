"""The choice of k: which values to try, which to take, and why."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

MAX_COMMUNITIES = 40
_LADDER = ((1, 2, 3, 4, 5, 6), (8, 10), (13, 16), (20, 25), (32, MAX_COMMUNITIES))
# Many small communities show nothing at a small k, so look this far before giving up.
_SURE_OF_NOTHING = 16
# Where k equal communities are all real, the evidence grows like log k: 1% more of them adds
# 1/log k per cent. A larger k must add this share of that.
_KNEE = 0.45
_LEAST_GAIN = 3.0


def next_to_try(tried: Collection[int], choice: int, largest: int) -> list[int]:
    """Widen the range while the choice is near its end; then close in on the choice."""
    top = max(tried, default=0)
    near_the_end = sum(k > choice for k in tried) < 2 or (choice == 1 and top < _SURE_OF_NOTHING)
    if near_the_end and top < min(largest, MAX_COMMUNITIES):
        step = next(step for step in _LADDER if step[-1] > top)
        return sorted({min(k, largest) for k in step})
    below = max((k for k in tried if k < choice), default=choice)
    above = min((k for k in tried if k > choice), default=choice)
    return sorted({(below + choice) // 2, (choice + above + 1) // 2} - set(tried))


def by_density(densities: Mapping[int, Sequence[float]]) -> tuple[int, str]:
    """The smallest k whose mean density is within two standard errors of the peak."""
    means = {k: np.mean(values) for k, values in sorted(densities.items())}
    peak = max(means, key=means.__getitem__)
    error = spread(densities[peak]) / np.sqrt(len(densities[peak]))
    k = next(k for k, mean in means.items() if mean >= means[peak] - 2 * error)
    if k == peak:
        return k, f"Partition density peaks at k = {k}."
    return k, (
        f"k = {k} is the smallest whose partition density is within two standard errors of "
        f"the peak, at k = {peak}."
    )


def by_evidence(evidence: Mapping[int, float]) -> tuple[int, str]:
    """The knee: the smallest k that no larger one clearly beats.

    On real data the evidence climbs steeply and then creeps, so a larger k must add a share of
    it. It must also add 3, which is odds of 20 to 1.
    """

    def beats(larger: int, k: int) -> bool:
        needed = max(evidence[k], 0) * ((larger / k) ** (_KNEE / np.log1p(larger)) - 1)
        return evidence[larger] - evidence[k] > max(needed, _LEAST_GAIN)

    ks = sorted(evidence)
    k = next(k for k in ks if not any(beats(larger, k) for larger in ks if larger > k))
    if k == 1:
        return k, (
            "No community structure was found: no split explains the links clearly better than "
            "the nodes' numbers of links alone."
        )
    if evidence[k] <= 0:
        return k, f"The links show no structure; the constraints call for k = {k}."
    more = max(evidence[larger] for larger in ks if larger >= k) - evidence[k]
    after = f"add only {more:,.0f}, too little to trust" if more >= 0.5 else "add nothing distinct"
    return k, (f"The evidence climbs to {evidence[k]:,.0f} at k = {k}; more communities {after}.")


def spread(values: Sequence[float]) -> float:
    """The sample standard deviation, or 0 for one value."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
