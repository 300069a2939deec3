"""Which values of k to try, where each has to be fitted on its own."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

MAX_COMMUNITIES = 40
_LADDER = ((1, 2, 3, 4, 5, 6), (8, 10), (13, 16), (20, 25), (32, MAX_COMMUNITIES))
# Many small communities show nothing at a small k, so look this far before giving up.
_SURE_OF_NOTHING = 16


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


def spread(values: Sequence[float]) -> float:
    """The sample standard deviation, or 0 for one value."""
    return float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
