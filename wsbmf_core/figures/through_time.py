"""Places that last through a series of periods: each node stays by its usual community."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.figures.placement import Placement
from wsbmf_core.network import Network
from wsbmf_core.result import Result


def usual_communities(series: Series, pooled: Network) -> Result:
    """Every node of `pooled`, in the community that it is in most often."""
    numbers = [*series.communities]
    time_in = np.zeros((pooled.n_nodes, len(numbers)))
    for result in series.results.values():
        cells = np.ix_(
            positions_in(pooled, result.network), np.searchsorted(numbers, result.numbers)
        )
        time_in[cells] += result.membership * (1 + result.strength)
    usual = np.eye(len(numbers), dtype=bool)[time_in.argmax(axis=1)] & (time_in > 0)
    return Result(
        network=pooled,
        method=result.method,
        membership=usual,
        strength=usual.astype(float),
        selection=pd.DataFrame(),
        reason="",
        identities=tuple(series.communities.values()),
    )


def in_period(placement: Placement, pooled: Network, network: Network) -> Placement:
    """The nodes of one period, where `placement` has them among all of `pooled`."""
    positions = positions_in(network, pooled)[placement.positions]
    there = positions >= 0
    radii = placement.radii[there] if placement.radii.size else placement.radii
    x, y = placement.x[there], placement.y[there]
    return replace(placement, positions=positions[there], x=x, y=y, radii=radii)
