"""The products that a round of the set model is made of. Arrays are sets × nodes."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.method.blocks import Block

# Up to this many sets dense products are quicker. Beyond it, they would cost nodes × sets².
_DENSE_SETS = 64
_NEGLIGIBLE = 1e-3


def exposure_of(side: Block, activity: np.ndarray) -> np.ndarray:
    """The θ-mass in each set over a row's known cells: sets × rows, or × 1 if all are known."""
    mass = activity.sum(axis=1, keepdims=True)
    return np.maximum(mass - (side.unknown @ activity.T).T, 0) if side.unknown.nnz else mass


def pair_mass(activity: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Σ θ_i·θ_j over the known cells between each two sets."""
    if exposure.shape[1] == 1:
        return np.outer(activity.sum(axis=1), exposure).astype(float)
    return (thin(activity) @ exposure.T).astype(float)


def thin(belief: np.ndarray) -> np.ndarray | sparse.csr_array:
    """With many sets, only each node's few likely ones."""
    if len(belief) <= _DENSE_SETS:
        return belief
    cells = np.flatnonzero(belief > _NEGLIGIBLE)
    ends = np.searchsorted(cells, np.arange(len(belief) + 1) * belief.shape[1])
    return sparse.csr_array((belief.take(cells), cells % belief.shape[1], ends), belief.shape)


def times(W: np.ndarray, values: np.ndarray) -> np.ndarray:
    """W @ values, where W is at its least for nearly every two sets."""
    if len(W) <= _DENSE_SETS or values.shape[1] == 1:
        return W @ values
    product = sparse.csr_array(W - (least := W.min())) @ values
    product += least * values.sum(axis=0)
    return product
