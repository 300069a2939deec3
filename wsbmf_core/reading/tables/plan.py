"""How a table is to be read, with nothing left open."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values


@dataclass(frozen=True)
class Matrix:
    """Each row is a node, and so is each column of cells.

    Attributes:
        name_column: The column that `row_names` came from, if any did.
        cells: The columns of cells, whose names are `column_names`.
        has_kinds: Whether the cells say which kind each link is, and not how strong.
    """

    name_column: int | None
    row_names: list[str]
    cells: np.ndarray
    column_names: list[str]
    has_kinds: bool


@dataclass(frozen=True)
class Listing:
    """Each row names nodes of both sides, and links them.

    Attributes:
        missing: The codes of the texts that stand for no node.
        weight: The column of weights, if there is one.
    """

    first: SideSpec
    second: SideSpec
    missing: np.ndarray
    weight: int | None = None


@dataclass(frozen=True)
class Plan:
    """What each row, column and cell is. Columns are indices into `body`.

    Attributes:
        body: The rows of data.
        labels: By title, a column of labels and the side (0 or 1) that it describes.
        weights: For each text, its weight in the cells or the column of weights. NaN is unknown.
        kinds: If a column gives the kinds of link, the code of each row's cell in it.
        kind_weights: For each text in that column: 1 for a kind, 0 for no link, NaN for unknown.
        periods: If a column gives periods, that of each row.
    """

    body: Grid
    values: Values
    shape: Matrix | Listing
    part_names: tuple[str, str]
    labels: dict[str, tuple[int, int]] = field(default_factory=dict)
    weights: np.ndarray | None = None
    kinds: np.ndarray | None = None
    kind_weights: np.ndarray | None = None
    periods: pd.Categorical | None = None

    def roles(self) -> dict[int, str]:
        """The role of each column of `body` that is used, by its number in the file."""
        shape = self.shape
        roles = dict.fromkeys((column for column, _ in self.labels.values()), "label")
        if isinstance(shape, Matrix):
            roles |= dict.fromkeys(shape.cells.tolist(), "cells")
            if shape.name_column is not None:
                roles[shape.name_column] = "first"
        else:
            if shape.weight is not None:
                roles[shape.weight] = "weight"
            for role, side in (("first", shape.first), ("second", shape.second)):
                roles |= dict.fromkeys(side.columns, "list" if side.separator else role)
        return {int(self.body.columns[column]): role for column, role in roles.items()}
