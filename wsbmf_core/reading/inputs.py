"""From what a caller holds in memory to a Network."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.building.chain import join_by_position
from wsbmf_core.building.from_graph import from_networkx
from wsbmf_core.building.from_links import network_from_cells
from wsbmf_core.building.from_matrix import NegativeWeight, from_matrix
from wsbmf_core.building.hints import hint
from wsbmf_core.building.names import numbered
from wsbmf_core.building.options import Options
from wsbmf_core.building.questions import Question, asking, read_or_default, warn_of_ambiguity
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import combine, filtered
from wsbmf_core.reading.tables.frames import (
    as_pandas,
    frame_grid,
    holds_codes,
    read_array,
    read_frame,
)
from wsbmf_core.reading.tables.guessing.edge_columns import guess_node_columns
from wsbmf_core.reading.tables.guessing.layout import guess_layout, titles_name_links
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.words import names_nodes
from wsbmf_core.reading.text.values import interpret

_WIDEST_EDGE_LIST = 12


def as_network(data: Any, **options: Any) -> Network:
    """Make a network of what is in memory, without changing it. ``fit`` accepts the same.

    Args:
        data: A Network, an array or DataFrame (NaN is unknown), a sparse matrix, a NetworkX graph,
            or a list of matrices for a chain of parts. A matrix is rows × columns, unless `layout`
            says otherwise. A DataFrame of links or records is read as its CSV file would be, and
            an Arrow or Polars table as a DataFrame.
        options: Those that ``read_network`` lists. A Network takes only `threshold` and
            `max_unknown`.

    Returns:
        The Network, whose ``notes`` tell what was guessed.

    >>> as_network([[1, 0, 1], [0, 1, float("nan")]])
    <Network: 2 rows + 3 columns, 3 links>
    >>> as_network(pd.DataFrame({"person": ["Ann", "Ann", "Bob"], "event": [7, 8, 8]}))
    <Network: 2 person + 2 event, 3 links>
    """
    checked = Options.checked(**options)
    if isinstance(data, list | tuple):
        data = [as_pandas(each) for each in data]
    try:
        if isinstance(data, list | tuple) and data and all(map(_is_matrix, data)):
            network = _chain(data, checked)
        else:
            network = read_data(data, checked)[0]
    except InputError as error:
        # The caller may have come by way of fit, which takes no such options.
        where = "Give the options to as_network, and fit what it returns."
        if isinstance(error, Question):
            problem = f"{error.problem} {where}"
            raise Question(problem, error.answers, otherwise=error.otherwise) from None
        if "`" in str(error):
            raise InputError(f"{error} {where}") from None
        raise
    return filtered(network, checked.threshold, checked.max_unknown)


def read_data(data: Any, options: Options) -> tuple[Network, Reading]:
    """One table, matrix or graph, before any threshold."""
    data = as_pandas(data)
    name = "The DataFrame" if isinstance(data, pd.DataFrame | pd.Series) else "The matrix"
    return read_or_default(partial(asking, partial(_one, data)), Reading(name, options))


def _one(data: Any, reading: Reading) -> Network:
    options = reading.options
    is_plain = replace(options, threshold=None, max_unknown=None, pool=None) == Options()
    if isinstance(data, Network):
        if not is_plain:
            raise InputError("A Network is read already, and takes only threshold and max_unknown.")
        return data
    if (networkx := sys.modules.get("networkx")) and isinstance(data, networkx.Graph):
        return from_networkx(data, **vars(options))
    if (
        isinstance(data, pd.DataFrame | pd.Series)
        and data.index.nlevels
        == 2 + (data.index.nlevels == 3 and bool(options.period or options.kind))
        and data.size == len(data)
    ):
        # What groupby gives for several columns.
        data = data.reset_index(allow_duplicates=True)
    if isinstance(data, pd.DataFrame):
        return _frame(data, is_plain, reading)
    if is_plain:
        try:
            return from_matrix(data)
        except InputError as error:
            has_words = (
                isinstance(data, np.ndarray) and data.dtype.kind in "OU" and holds_codes(data)
            )
            if not (has_words or isinstance(error, NegativeWeight)):
                raise
    if sparse.issparse(data) and data.ndim == 2:
        return reading.finish(network_from_cells(data, None, None, reading))
    try:
        cells = np.ma.filled(data.astype(float), np.nan) if np.ma.isMA(data) else np.asarray(data)
    except ValueError:
        cells = np.empty(0)
    if cells.ndim != 2 or not cells.size:
        raise InputError("A table needs rows and columns, and rows of one length.")
    return reading.finish(read_array(cells, None, None, reading))


def _frame(frame: pd.DataFrame, is_plain: bool, reading: Reading) -> Network:
    options, cells = reading.options, _numbers(frame)
    names_columns = options.period or options.every or not isinstance(options.kind, bool | None)
    is_matrix = cells is not None and not names_columns and not _lists_links(frame, reading)
    if is_matrix and is_plain:
        parts = str(frame.index.name or "rows"), str(frame.columns.name or "columns")
        with suppress(NegativeWeight):
            return from_matrix(cells, frame.index.map(str), frame.columns.map(str), parts)
    network = reading.finish(read_frame(frame, reading, "matrix" if is_matrix else None))
    if cells is not None and is_plain and reading.settled["layout"] == "edges":
        warn_of_ambiguity(
            f"This DataFrame of numbers was read as a list of links: {network.describe()}. If it "
            f"is a matrix, give {hint('layout', 'matrix')} to as_network; to confirm the list, "
            f"{hint('layout', 'edges')}."
        )
    return network


def _numbers(frame: pd.DataFrame) -> np.ndarray | None:
    try:
        return np.where(frame.isna(), np.nan, frame.to_numpy()).astype(np.float64)
    except (TypeError, ValueError):
        return None


def _lists_links(frame: pd.DataFrame, reading: Reading) -> bool:
    """Whether a frame of numbers has titled columns of ids, and no names for its rows."""
    titles = list(frame.columns)
    if frame.index.dtype.kind not in "iu" or not all(isinstance(title, str) for title in titles):
        return False
    if not (2 <= len(titles) <= _WIDEST_EDGE_LIST and len(frame)) or frame.columns.name:
        return False
    top = frame.iloc[:2000].reset_index(drop=True)
    grid = frame_grid(top, reading.name)
    table = Table(grid, interpret(grid.texts, Reading(reading.name)), has_header=True)
    if guess_layout(table, Options()) != "edges":
        return False
    if titles_name_links(titles) or {"source", "target"} <= {title.lower() for title in titles}:
        return True
    a, b = guess_node_columns(table, grid.take_rows(slice(1, None)), titles)
    is_told = names_nodes(titles[a]) and names_nodes(titles[b]) and len(titles) <= 8
    repeats = top.iloc[:, [a, b]].duplicated().mean()
    return len(top) >= 10 and repeats < 0.05 and (is_told or len(titles) <= 4)


def _is_matrix(data: Any) -> bool:
    if isinstance(data, list | tuple):
        return bool(data) and isinstance(data[0], list | tuple)
    return isinstance(data, Network) or getattr(data, "ndim", 0) == 2


def _chain(matrices: Sequence[Any], options: Options) -> Network:
    """Join labelled matrices by their shared names, and bare ones by position."""
    networks = [read_data(matrix, options)[0] for matrix in matrices]
    if len(networks) == 1 or options.pool or all(map(_is_labelled, matrices)):
        return combine(networks, numbered(len(networks), "matrix "), options.pool, options.unlisted)
    return join_by_position(networks)


def _is_labelled(matrix: Any) -> bool:
    if isinstance(matrix, pd.DataFrame):
        return not all(isinstance(axis, pd.RangeIndex) for axis in matrix.axes)
    return isinstance(matrix, Network)
