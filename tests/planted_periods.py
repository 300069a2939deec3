"""Planted series of 120 × 80 nodes, for the tests and the benchmark."""

import numpy as np

EVENTS = ("split", "merger", "birth", "end")


def drawn(rows, columns, inside, outside, rng):
    chance = np.where(rows[:, None] == columns, inside, outside)
    return (rng.random(chance.shape) < chance).astype(float)


def drifting(inside=0.45, outside=0.06, n_periods=6, seed=0):
    """Four communities, with a tenth of the rows drawn anew each period; and all rows' labels."""
    rng = np.random.default_rng(seed)
    rows, columns = np.repeat(range(4), 30), np.repeat(range(4), 20)
    periods, truth = [], []
    for _ in range(n_periods):
        periods.append(drawn(rows, columns, inside, outside, rng))
        truth.append(rows.copy())
        rows[rng.choice(120, 12, replace=False)] = rng.integers(4, size=12)
    return periods, np.concatenate(truth)


def with_event(kind, when, inside=0.45, outside=0.06, seed=0, n_periods=6):
    """Four communities on one side of period `when`. On the other two are one, or one is absent."""
    rng = np.random.default_rng(seed)
    rows, columns = np.repeat(range(4), 30), np.repeat(range(4), 20)
    periods = []
    for t in range(n_periods):
        if (t >= when) == (kind in ("split", "birth")):
            periods.append(drawn(rows, columns, inside, outside, rng))
        elif kind in ("split", "merger"):
            periods.append(drawn(rows.clip(max=2), columns.clip(max=2), inside, outside, rng))
        else:
            periods.append(drawn(rows[:90], columns[:60], inside, outside, rng))
    return periods
