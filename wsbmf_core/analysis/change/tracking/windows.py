"""Which periods the method fits together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.building.periods import pooled
from wsbmf_core.network import Network

# Periods are pooled until a node has about this many links. More blurs what changes.
_ENOUGH_LINKS, _MOST_POOLED = 20, 6


def same_links(first: Network, second: Network) -> bool:
    if (first.shape, first.n_links) != (second.shape, second.n_links):
        return False
    if ((places := positions_in(first, second)) < 0).any():
        return False
    orders = [places[part] - part.start for part in first.slices]
    blocks = enumerate(zip(first.link_weights, second.link_weights, strict=True))
    return not any((a[orders[p]][:, orders[p + 1]] != b).nnz for p, (a, b) in blocks)


def windows_of(networks: Sequence[Network]) -> list[range]:
    """For each period, those that are fitted together: itself, and the next ones if sparse."""
    links = np.array([network.n_links for network in networks])
    degree = np.median([network.n_links / network.shape[0] for network in networks])
    width = int(np.clip(np.ceil(_ENOUGH_LINKS / degree), 1, _MOST_POOLED))
    windows = []
    for t in range(len(networks)):
        start, stop = t, min(t + width, len(networks))
        # At the end of the series only the past is left to lean on.
        while (
            start > max(stop - width, 0) and links[start:stop].sum() < np.median(links) * width / 2
        ):
            start -= 1
        windows.append(range(start, stop))
    return windows


def pool(networks: Sequence[Network], window: range, weighted: bool) -> Network:
    """Without weights, a link counts the periods that have it."""
    own = [networks[t] for t in window]
    return pooled(own if weighted else [replace(n, weights=n.links, threshold=0.0) for n in own])
