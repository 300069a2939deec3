"""From a dense or sparse matrix to a Network."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from wsbmf_core.building.hints import hint
from wsbmf_core.building.names import numbered, unique_names
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.network import Network
from wsbmf_core.wording import some_of


class NegativeWeight(InputError):
    """A reader asks what it means."""


def from_matrix(
    matrix: Any,
    rows: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    part_names: tuple[str, str] = ("rows", "columns"),
) -> Network:
    """Check a dense or sparse matrix of weights, in which NaN is unknown, and name its nodes.

    Without names the nodes are R1, R2, ... and C1, C2, ... Repeated names are numbered.
    """
    cells = _sparse_cells(matrix)
    row_names, row_notes = _names(rows, cells.shape[0], "R")
    column_names, column_notes = _names(columns, cells.shape[1], "C")
    if (bad := np.flatnonzero((cells.data < 0) | np.isinf(cells.data))).size:
        row = np.searchsorted(cells.indptr, bad[0], side="right") - 1
        raise (NegativeWeight if np.isfinite(cells.data[bad]).all() else InputError)(
            f'The weight of "{row_names[row]}" and "{column_names[cells.indices[bad[0]]]}" is '
            f"{cells.data[bad[0]]:g}. Weights cannot be negative or infinite: "
            "use 0 for no link, and mark the cell as unknown if it is not known."
        )
    unknown = cells.copy()
    unknown.data = np.isnan(cells.data)
    cells.data[unknown.data] = 0
    cells.eliminate_zeros()
    unknown.eliminate_zeros()
    if cells.nnz == 0:
        raise NoLinks("The network has no links: every cell is 0 or unknown.")
    return Network(
        (row_names, column_names),
        (cells,),
        (unknown,),
        unique_names(part_names),
        notes=(*row_notes, *column_notes),
    )


def _sparse_cells(matrix: Any) -> sparse.csr_array:
    if getattr(getattr(matrix, "dtype", None), "kind", "") == "c" and abs(matrix.imag).sum():
        raise InputError("Complex data not supported: a weight has to be a real number.")
    if not sparse.issparse(matrix):
        try:
            matrix = np.ma.filled(np.ma.asarray(matrix, dtype=np.float64), np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"This is not a matrix of numbers ({error}). Keep names in the index and the "
                f"columns of a DataFrame. For a list of links, use {hint('layout', 'edges')}; "
                "for a file, read_network."
            ) from None
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"A matrix needs rows and columns, but its shape is {matrix.shape}.")
    cells = sparse.csr_array(matrix, dtype=np.float64, copy=True)
    cells.sum_duplicates()
    # Narrow indices halve the memory that every product has to walk through.
    cells.indices, cells.indptr = cells.indices.astype(np.int32), cells.indptr.astype(np.int32)
    return cells


def _names(given: Iterable[str] | None, n: int, prefix: str) -> tuple[tuple[str, ...], list[str]]:
    if given is None:
        return tuple(numbered(n, prefix)), []
    names = tuple(given)
    unique = unique_names(names)
    if unique == names:
        return names, []
    renamed = [new for new, old in zip(unique, names, strict=True) if new != old]
    return unique, [f"Nodes that share a name are kept apart, as {some_of(renamed)}."]
