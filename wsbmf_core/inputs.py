"""Turn matrices, data frames and graphs in memory into a Network."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network, some_of


def as_network(data: Any) -> Network:
    """Accept what ``WSBMF.fit`` accepts, without changing it.

    That is a Network, an array or DataFrame (NaN is unknown), a sparse matrix, a NetworkX graph,
    or a list of matrices for a chain of parts. A matrix is always rows × columns.

    >>> as_network([[1, 0, 1], [0, 1, float("nan")]])
    <Network: 2 rows + 3 columns, 3 links>
    """
    if isinstance(data, Network):
        return data
    if (networkx := sys.modules.get("networkx")) and isinstance(data, networkx.Graph):
        from wsbmf_core.io.graph import from_networkx

        return from_networkx(data)
    if isinstance(data, list | tuple) and data and all(map(_is_matrix, data)):
        return _chain(data)
    if isinstance(data, pd.DataFrame):
        return from_matrix(
            np.where(data.isna(), np.nan, data.to_numpy()),
            data.index.map(str),
            data.columns.map(str),
            (str(data.index.name or "rows"), str(data.columns.name or "columns")),
        )
    return from_matrix(data)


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
        raise InputError(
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
        raise InputError("The network has no links: every cell is 0 or unknown.")
    return Network(
        (row_names, column_names),
        (cells,),
        (unknown,),
        unique_names(part_names),
        notes=(*row_notes, *column_notes),
    )


def _is_matrix(data: Any) -> bool:
    if isinstance(data, list | tuple):
        return bool(data) and isinstance(data[0], list | tuple)
    return isinstance(data, Network) or getattr(data, "ndim", 0) == 2


def _chain(matrices: Sequence[Any]) -> Network:
    """Join labelled matrices by their shared names, and bare ones by position."""
    networks = [as_network(matrix) for matrix in matrices]
    if len(networks) == 1:
        return networks[0]
    if all(isinstance(matrix, Network) or _is_labelled(matrix) for matrix in matrices):
        from wsbmf_core.io.chain import join_networks

        return join_networks(networks)
    for p in range(1, len(networks)):
        if networks[p - 1].shape[-1] != networks[p].shape[0]:
            raise InputError(
                f"Matrix {p} has {networks[p - 1].shape[-1]} columns but matrix {p + 1} has "
                f"{networks[p].shape[0]} rows. In a chain they are the same nodes."
            )
    shape = [networks[0].shape[0], *(n for network in networks for n in network.shape[1:])]
    return Network(
        tuple(tuple(numbered(n, f"P{p}.")) for p, n in enumerate(shape, 1)),
        tuple(block for network in networks for block in network.weights),
        tuple(block for network in networks for block in network.unknown),
        tuple(f"part {p + 1}" for p in range(len(shape))),
    )


def _is_labelled(matrix: Any) -> bool:
    return isinstance(matrix, pd.DataFrame) and not all(
        isinstance(axis, pd.RangeIndex) for axis in matrix.axes
    )


def _sparse_cells(matrix: Any) -> sparse.csr_array:
    if not sparse.issparse(matrix):
        try:
            matrix = np.ma.filled(np.ma.asarray(matrix, dtype=np.float64), np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"This is not a matrix of numbers ({error}). Keep names in the index and the "
                "columns of a DataFrame; for a file or an edge list, use read_network."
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


def numbered(n: int, prefix: str = "") -> list[str]:
    return [f"{prefix}{i}" for i in range(1, n + 1)]


def unique_names(names: Sequence[str]) -> tuple[str, ...]:
    """Make names unique: frog, frog (2)."""
    taken = set(names)
    if len(taken) == len(names):
        return tuple(names)
    last_number: dict[str, int] = {}
    unique = []
    for name in names:
        new = name
        while name in last_number and new in taken:
            last_number[name] += 1
            new = f"{name} ({last_number[name]})"
        last_number.setdefault(name, 1)
        taken.add(new)
        unique.append(new)
    return tuple(unique)
