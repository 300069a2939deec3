"""How much a set of counts differs beyond chance, which sets how far each one is trusted."""

from __future__ import annotations

import numpy as np


def gamma_shape(counts: np.ndarray, expected: np.ndarray | float, most: float) -> float:
    """The r for which counts ~ Poisson(expected · Gamma(r, r)), by the method of moments.

    It is `most` where the counts vary no more than Poisson counts would.

    >>> round(gamma_shape(np.array([0.0, 20.0]), 10.0, 200), 2)
    1.11
    """
    expected = np.broadcast_to(expected, counts.shape)
    excess = (np.square(counts - expected) - expected).sum()
    scale = np.square(expected).sum() + 1e-9
    return float(scale / max(excess, scale / most))
