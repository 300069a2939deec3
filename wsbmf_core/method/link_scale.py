"""From the links' weights to the values that either method fits."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.network import Network

# The light links set the unit, and the heaviest few count no more than the ones just below them.
_UNIT_QUANTILE = 0.1
_TOP_QUANTILE = 0.99
_DECIMALS = 4
# With this share of its cells filled, a table's bare links say nothing.
_FULL = 0.9
# Weights that differ by less than this share are equal.
_ROUNDING = 1e-10


def scaled_links(network: Network) -> tuple[sparse.csr_array, ...]:
    """Each block's links as log₂(1 + w/u), divided by the largest such value.

    u is the block's tenth percentile, and w is cut off at the 99th. Neither the weights' unit nor
    a few huge ones can then change a result.
    """
    return tuple(scaled(block) for block in network.link_weights)


def scaled(block: sparse.csr_array, like: sparse.csr_array | None = None) -> sparse.csr_array:
    """One block on that scale, or on the scale of the block `like`."""
    links = block.astype(np.float32, copy=True)
    weights = (block if like is None else like).data
    if len(weights):
        unit, top = np.quantile(weights, [_UNIT_QUANTILE, _TOP_QUANTILE], method="lower")
        values = np.log1p(np.minimum(block.data, top) / unit) / np.log1p(top / unit)
        # Rounded, so that the last bits of a change of unit cannot tip a tie.
        links.data = np.maximum(values.round(_DECIMALS), 10.0**-_DECIMALS).astype(np.float32)
    return links


def is_full(block: sparse.csr_array, unknown: sparse.csr_array) -> bool:
    """Whether nearly every known cell between the nodes that have links is a link."""
    rows, columns = np.diff(block.indptr) > 0, np.bincount(block.indices, None, block.shape[1]) > 0
    known = float(rows.sum()) * columns.sum() - rows @ (unknown @ columns.astype(float))
    return bool(block.nnz > _FULL * known)


def baseline(block: sparse.csr_array, unknown: sparse.csr_array) -> float:
    """What all weights of a full table have in common, where that would drown their differences.

    Without it, the high weights are twice the low ones: 100 and 101 become 1 and 2.
    """
    if not is_full(block, unknown):
        return 0.0
    low, high = np.quantile(block.data, [1 - _TOP_QUANTILE, _TOP_QUANTILE], method="lower")
    return float(max(2 * low - high, 0)) if high > low * (1 + _ROUNDING) else 0.0


def above(block: sparse.csr_array, base: float) -> sparse.csr_array:
    """The weights less a `baseline`. The few that lie below it stay links, but of no weight."""
    if not base:
        return block
    weights = np.maximum(block.data - base, _ROUNDING * base)
    return sparse.csr_array((weights, block.indices, block.indptr), block.shape)
