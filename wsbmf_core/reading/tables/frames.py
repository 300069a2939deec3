"""Read a DataFrame or an array as a table, whether it came from a caller, Parquet, R or JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core import limits
from wsbmf_core.building.names import factorized, numbered
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables import read_table
from wsbmf_core.reading.tables.guessing.shapes import seldom_repeat
from wsbmf_core.reading.text.grid import MISSING, Grid, grid_from_codes


def read_frame(frame: pd.DataFrame, reading: Reading, layout: str | None = None) -> Network:
    """`layout` is the one to take unless the options say otherwise; None guesses it."""
    reading.row_word = "row"
    is_matrix = (reading.options.layout or layout) == "matrix" and not reading.options.nodes
    grid = frame_grid(frame, reading.name, is_matrix and reading.options.row_names is None)
    if reading.options.blank and grid.missing:
        grid = replace(grid, codes=np.where(grid.codes == grid.missing, 0, grid.codes), missing=0)
    return read_table(grid, reading, has_header=True, layout=layout)


def read_array(
    cells: np.ndarray, rows: Sequence[str] | None, columns: Sequence[str] | None, reading: Reading
) -> Network:
    """Numbers and codes are a matrix, and names an edge list, unless the options say otherwise."""
    options = reading.options
    limits.check_counts(reading.name, nodes=cells.shape[1], cells=cells.size)
    is_text = cells.dtype.kind in "OUS" and not holds_codes(cells)
    has_columns = options.nodes or options.period or not isinstance(options.kind, bool | None)
    layout = options.layout or ("edges" if is_text or has_columns else "matrix")
    if layout == "matrix" and options.row_names is None:
        limits.check_counts(reading.name, nodes=sum(cells.shape))
        rows = rows or numbered(len(cells), "R")
    titles = columns or numbered(cells.shape[1], "C" if layout == "matrix" else "column ")
    return read_frame(pd.DataFrame(cells, rows, titles), reading, layout)


def holds_codes(cells: np.ndarray) -> bool:
    """Whether this is a matrix of words. Its rows repeat their cells, unlike rows of links."""
    if cells.ndim != 2 or cells.shape[1] < 3:
        return False
    codes = factorized(cells[:200].astype(str).ravel().tolist())[0].reshape(-1, cells.shape[1])
    return codes.max(initial=0) < codes.size / 3 and not seldom_repeat(codes + 1)


def frame_grid(frame: pd.DataFrame, name: str, is_matrix: bool = False) -> Grid:
    """The titles, then the rows. An index comes first, unless it only counts rows of records."""
    limits.check_counts(name, cells=frame.size, links=len(frame), nodes=frame.shape[1])
    index = frame.index
    titled = [(title, frame.iloc[:, c]) for c, title in enumerate(frame.columns)]
    if is_matrix or index.name is not None or index.dtype.kind not in "iu":
        levels = [(n, index.get_level_values(i)) for i, n in enumerate(index.names)]
        titled = [("" if n is None else n, level) for n, level in levels] + titled
    texts, size = ["", MISSING], 0
    codes = np.zeros((len(frame) + 1, len(titled)), dtype=np.int32)
    for c, (title, column) in enumerate(titled):
        try:
            cells, distinct = pd.factorize(column)
        except TypeError:
            cells, distinct = np.where(column.isna(), -1, np.arange(len(column))), column
        codes[0, c] = len(texts)
        texts.append(cell_text(title))
        # Among numbers a gap is an unknown value; among names it is a blank.
        codes[1:, c] = np.where(cells < 0, column.dtype.kind in "biuf", cells + len(texts))
        for value in distinct.tolist():
            texts.append(cell_text(value))
            limits.check_bytes(size := size + len(texts[-1]), name)
    return grid_from_codes(codes, texts, name)


def cell_text(value: Any) -> str:
    """A cell as a sheet shows it: 7 rather than 7.0, and a date without midnight."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode("utf-8", "replace").decode()
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    if isinstance(value, list | tuple | set | np.ndarray):
        return "; ".join(map(cell_text, value))
    return "" if value is None else str(value)


def as_pandas(data: Any) -> Any:
    """An Arrow or Polars table as a DataFrame. Anything else stays as it is."""
    library = type(data).__module__.partition(".")[0]
    if library == "polars" and hasattr(data, "collect"):
        data = data.collect()
    if library in ("pyarrow", "polars") and hasattr(data, "to_pandas"):
        return data.to_pandas()
    return data
