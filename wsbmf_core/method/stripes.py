"""Order a large matrix's cells so that multiplying by it stays in the processor's cache."""

from __future__ import annotations

import numpy as np
from scipy import sparse

# That many rows of U take 0.6 to 3 MB. Each stripe walks the output anew, so few are best.
STRIPE_COLUMNS = (12_800, 65_536)


def for_products(matrix: sparse.csr_array) -> sparse.sparray:
    """The same matrix; a wide one as a list of cells, one stripe of columns after another.

    Row by row, ``matrix @ U`` reads U at random, and most of its time goes on cache misses.
    """
    width = int(np.clip(matrix.shape[1] // 8, *STRIPE_COLUMNS))
    if matrix.shape[1] <= 3 * width:
        return matrix
    cells = matrix.tocoo(copy=False)
    order = np.argsort((cells.col // width).astype(np.uint8), kind="stable")
    return sparse.coo_array((cells.data[order], (cells.row[order], cells.col[order])), cells.shape)
