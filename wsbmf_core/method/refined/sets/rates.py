"""The rate of links between two sets of communities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wsbmf_core.method.refined.sets.dispersion import gamma_shape
from wsbmf_core.method.refined.sets.products import thin

# Imagined links that draw a rate towards a broader one, so that a few links cannot set it.
_PULL_TO_OVERALL = 1.0
_PULL_TO_INSIDE = (50.0, 2000.0)
_TINY = 1e-9


class Rates(NamedTuple):
    """W, sets × sets, and the mean rates inside and outside the communities."""

    W: np.ndarray
    inside: float
    outside: float


def fit_rates(sets: np.ndarray, links: np.ndarray, mass: np.ndarray) -> Rates:
    """Learn W from the expected `links` and θ-`mass` between each two sets.

    Two sets that share communities get the mean of those communities' own rates. All other
    pairs get one rate, outliers too: with a rate of their own they would take in the bridges.
    """

    def rate(cells: np.ndarray, towards: float, pull: float) -> float:
        return (links[cells].sum() + pull) / (mass[cells].sum() + pull / towards)

    own_sets = thin(sets.astype(np.float32))
    common = own_sets @ sets.T
    shared = common > 0
    overall = (links.sum() + _TINY) / (mass.sum() + _TINY)
    inside = rate(shared, overall, _PULL_TO_OVERALL)
    outside = min(rate(~shared, overall, _PULL_TO_OVERALL), inside)

    split = shared / np.maximum(common, 1)
    own_links, own_mass = ((own_sets.T @ (x * split) * sets.T).sum(axis=1) for x in (links, mass))
    # The less the communities' rates differ beyond chance, the harder they are drawn together.
    least, most = _PULL_TO_INSIDE
    pull = max(gamma_shape(own_links, own_mass * inside, most), least)
    own = (own_links + pull) / (own_mass + pull / inside)
    W = np.where(shared, own_sets @ (sets * np.maximum(own, outside)).T * split, outside)
    return Rates(W, inside, outside)
