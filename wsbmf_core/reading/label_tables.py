"""Find the table of known labels in a file of any format, a Series or a DataFrame."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.reading.networks import read_file
from wsbmf_core.reading.source import File, load_file
from wsbmf_core.reading.tables.frames import as_pandas, frame_grid
from wsbmf_core.reading.text.grid import Grid


@dataclass(frozen=True, eq=False)
class LabelTable:
    """Cells that may hold names and their labels.

    Attributes:
        name: The file's name, for messages.
        grids: One for each sheet.
        has_titles: Whether the first row is known to hold titles.
        has_bare_index: Whether the first column is an untitled index of whole numbers, which may
            be names, or may only count the rows.
        sheets: If there are several grids, the name of each.
    """

    name: str
    grids: tuple[Grid, ...]
    has_titles: bool = False
    has_bare_index: bool = False
    sheets: tuple[str, ...] = ()


def label_table(source: Any) -> LabelTable:
    """The cells of a path, an open file, a Series, a DataFrame or a dict of labels by name."""
    if isinstance(source, LabelTable):
        return source
    source = as_pandas(source)
    if isinstance(source, Mapping):
        source = pd.Series(source, dtype=object)
    if isinstance(source, pd.Series):
        source = source.to_frame("label" if source.name is None else source.name)
    if isinstance(source, pd.DataFrame):
        is_bare = source.index.name is None and source.index.dtype.kind in "iu"
        grid = frame_grid(source, "The table", is_matrix=True)
        return LabelTable("The table", (grid,), True, is_bare)
    if not isinstance(source, File | str | os.PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"Labels go by name, so give a Series, a DataFrame or a file, not a "
            f"{type(source).__name__}. For a list in the order of the first part, use "
            "pd.Series(labels, index=network.names[0])."
        )
    return _from_file(source if isinstance(source, File) else load_file(source))


def _from_file(file: File) -> LabelTable:
    grids: list[tuple[str, Grid]] = []
    try:
        read_file(file, (), Reading(file.name, collected=grids))
    except InputError:
        # The reader stops at each table that it hands over.
        if not grids:
            raise
    if not grids:
        raise InputError(
            f"{file.name}: this is a network, and not a table of labels. That needs a column of "
            "node names and a column of labels."
        )
    sheets, distinct = zip(
        *{id(grid): (sheet, grid) for sheet, grid in grids}.values(), strict=True
    )
    return LabelTable(file.name, distinct, sheets=sheets if len(sheets) > 1 and all(sheets) else ())
