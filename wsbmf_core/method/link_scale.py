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
# Residuals of log weights are enlarged to this spread, unless it is as small as rounding's.
_LEAST_SPREAD, _ROUNDING = 0.1, 1e-9
_BALANCING_ROUNDS, _MOST_BEND = 6, 1.5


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


def with_contrast(
    weights: sparse.csr_array, table: sparse.csr_array, unknown: sparse.csr_array
) -> sparse.csr_array:
    """The rows `weights` of a full `table`, or new rows for it, with faint differences enlarged.

    A log weight is a row's effect, a column's and a residual. Where the residuals are tiny, as
    between 100 and 101, the fit would lose them to rounding, so they alone are multiplied.
    """
    if not is_full(table, unknown):
        return weights
    logs, effects = np.log(table.data), np.zeros(table.shape[1])
    counts = np.maximum(np.bincount(table.indices, minlength=len(effects)), 1)
    for _ in range(_BALANCING_ROUNDS):
        effects = np.bincount(table.indices, logs - _row_effects(table, effects), len(effects))
        effects = effects / counts
    effects -= effects[table.indices].mean()

    def split(cells: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
        """Each link's residual, and the product of its two effects."""
        rows, columns = _row_effects(cells, effects), effects[cells.indices]
        return np.log(cells.data) - rows - columns, (rows - logs.mean()) * columns

    # Effects that add, and do not multiply, leave up to minus their product: Tukey's term.
    residuals, products = split(table)
    bend = np.clip(residuals @ products / (products @ products + 1e-300), -_MOST_BEND, 0)
    residuals -= bend * products
    spread = np.clip(residuals, *np.quantile(residuals, [1 - _TOP_QUANTILE, _TOP_QUANTILE])).std()
    if not _ROUNDING < spread < _LEAST_SPREAD:
        return weights
    residuals, products = split(weights)
    more = np.clip((residuals - bend * products) * (_LEAST_SPREAD / spread - 1), -1, 1)
    return sparse.csr_array(
        (weights.data * np.exp(more), weights.indices, weights.indptr), weights.shape
    )


def _row_effects(cells: sparse.csr_array, column_effects: np.ndarray) -> np.ndarray:
    """For each link, its row's mean log weight beyond the effects of the columns."""
    counts = np.diff(cells.indptr)
    rows = np.repeat(np.arange(len(counts)), counts)
    return (
        np.bincount(rows, np.log(cells.data) - column_effects[cells.indices])[rows] / counts[rows]
    )
