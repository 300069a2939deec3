"""From the links' weights to the values that either method fits."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.network import Network

# The light links set the unit, and the heaviest few count no more than the ones just below them.
_UNIT_QUANTILE = 0.1
_TOP_QUANTILE = 0.99
_DECIMALS = 4


def scaled_links(network: Network) -> tuple[sparse.csr_array, ...]:
    """Each block's links as log₂(1 + w/u), divided by the largest such value.

    u is the block's tenth percentile, and w is cut off at the 99th. Neither the weights' unit nor
    a few huge ones can then change a result.
    """
    return tuple(scaled(block) for block in network.link_weights)


def scaled(block: sparse.csr_array) -> sparse.csr_array:
    links = block.astype(np.float32, copy=True)
    if block.nnz:
        unit, top = np.quantile(block.data, [_UNIT_QUANTILE, _TOP_QUANTILE], method="lower")
        values = np.log1p(np.minimum(block.data, top) / unit) / np.log1p(top / unit)
        # Rounded, so that the last bits of a change of unit cannot tip a tie.
        links.data = np.maximum(values.round(_DECIMALS), 10.0**-_DECIMALS).astype(np.float32)
    return links
