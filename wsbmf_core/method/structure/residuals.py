"""How much of a pattern is left in a dense table once its rows and columns are allowed for."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

_BALANCING_ROUNDS = 40
# Added to each cell's variance, so that one link between two rare nodes is no pattern.
_LEAST_VARIANCE = 0.05
# Up to this many rows or columns, a singular value is computed exactly.
_EXACT_UP_TO, _POWER_ROUNDS = 200, 30


def link_pattern(
    links: sparse.csr_array, unknown: sparse.csr_array
) -> Callable[[sparse.csr_array], float]:
    """A measure for tables with the degrees of `links`: their residuals' largest singular value.

    The odds of a link are a row's factor times a column's (the Rasch model). Unlike the product
    of the degrees, that stays a probability where hubs meet.
    """
    known = unknown.toarray() == 0
    rows, columns = links.sum(axis=1)[:, None], links.sum(axis=0)[None]
    odds = (known * rows * columns / links.sum()).astype(np.float32)
    for _ in range(_BALANCING_ROUNDS):
        for axis, degrees in ((1, rows), (0, columns)):
            odds *= degrees / ((odds / (1 + odds)).sum(axis=axis, keepdims=True) + 1e-9)
    chances = odds / (1 + odds)
    spread = np.sqrt(chances * (1 - chances) + _LEAST_VARIANCE)
    return lambda table: _largest_singular_value((table.toarray() - chances) / spread)


def weight_pattern(cells: sparse.csr_array) -> float:
    """How far a full table's cells rise and fall together, beyond the effects of rows and columns.

    It is the largest singular value of the logs' residuals, each over its column's spread.
    """
    logs = cells.toarray() if cells.shape[0] > cells.shape[1] else cells.T.toarray()
    logs = np.log(logs, out=np.full(logs.shape, np.nan), where=logs > 0)
    logs = np.nan_to_num(logs - np.nanmean(logs, axis=0))
    residuals = logs - logs.mean(axis=1, keepdims=True)
    for _ in range(3):
        precision = 1 / (residuals.var(axis=0) + 1e-9)
        residuals = logs - (logs @ precision / precision.sum())[:, None]
    residuals /= residuals.std(axis=0) + 1e-6
    residuals /= residuals.std(axis=1, keepdims=True) + 1e-6
    return _largest_singular_value(residuals)


def _largest_singular_value(table: np.ndarray) -> float:
    """Over the root of the number of cells, which makes it 1 for a perfect pattern of ±1."""
    if min(table.shape) <= _EXACT_UP_TO:
        return float(np.linalg.norm(table, 2) / np.sqrt(table.size))
    vector = table.T @ np.random.default_rng(0).standard_normal(len(table), np.float32)
    for _ in range(_POWER_ROUNDS):
        vector = table.T @ (table @ vector)
        vector /= np.linalg.norm(vector) + 1e-30
    return float(np.linalg.norm(table @ vector) / np.sqrt(table.size))
