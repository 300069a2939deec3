"""Turn matrices, data frames and graphs in memory into a Network."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.building.chain import join_networks
from wsbmf_core.building.from_graph import from_networkx
from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.names import numbered
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network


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
