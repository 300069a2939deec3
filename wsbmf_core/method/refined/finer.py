"""A finer level: look inside each community, as if it were a network of its own."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.allotment import splitting
from wsbmf_core.method.refined.choice import apart, curve_of
from wsbmf_core.method.refined.starts import Starts
from wsbmf_core.method.structure.chance import FAR_BEYOND_CHANCE
from wsbmf_core.method.structure.components import Component, Components
from wsbmf_core.parallel import Progress


def with_finer_level(
    levels: tuple[int, ...], components: Components, labels: np.ndarray, progress: Progress
) -> tuple[int, ...]:
    """The search's `levels`, and the k at which every community that beats its shuffles is split.

    `labels` are the main communities of the network's nodes at the chosen k.
    """
    whole, k = components.whole, int(labels.max()) + 1
    inside = Components.of(whole.within(labels[whole.positions]))

    def proven(community: Component) -> bool:
        return bool(curve_of(community, lambda *_: progress(0.5, "Looking inside")).proven)

    split = splitting(inside, proven, progress, FAR_BEYOND_CHANCE) if len(inside) else []
    finer = k + sum(curve_of(inside[p]).best() - 1 for p in split)
    if finer == k:
        return levels
    between = [level for level in levels if level > k and apart(level, finer)]
    if Starts.of(components[0]).is_clear:
        # These were only read off the merges, which miss most of a faint level.
        between = [level for level in between if level > finer]
    return tuple(sorted({*(level for level in levels if level <= k), *between, finer}))
