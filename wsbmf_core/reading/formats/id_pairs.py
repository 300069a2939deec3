"""Lines of two node numbers and perhaps a weight, as KONECT and Matrix Market have them."""

from __future__ import annotations

import re

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.text.grid import Grid, split_text
from wsbmf_core.reading.text.values import interpret, weights_of
from wsbmf_core.wording import quoted

_COMMENT = re.compile(r"^[ \t]*(?:%|```).*", re.MULTILINE)


def split_numbers(text: str, reading: Reading) -> Grid:
    grid = split_text(_COMMENT.sub("", text), " ", reading.name)
    if not len(grid):
        raise reading.error("there are no links, only comments. Check that it was saved in full.")
    return grid


def read_pairs(grid: Grid, reading: Reading) -> Links:
    """The links, between the numbers as written."""
    if not len(grid) or grid.width < 2:
        raise reading.error("there are no links. Each needs a line with two node numbers.")
    values = interpret(grid.texts, reading)
    numbers = np.array([int(t) if t.isdecimal() and len(t) < 19 else -1 for t in grid.texts])
    ends = numbers[grid.codes[:, :2]]
    if (ends < 0).any():
        row, column = np.argwhere(ends < 0)[0]
        raise reading.error(
            f"{quoted(grid.row(row)[column])} is not a node number. Begin each line with two.",
            grid.lines[row],
        )
    weights = np.ones(len(grid))
    if grid.width > 2 and grid.codes[:, 2].any():
        reading.choices["weight"] = ["column 3"]
        if reading.settle("weight", "column 3") is not False:
            otherwise = f"To count every line as a link, use {hint('weight', False)}."
            reading.note("The weights are in the third column.", "weight", otherwise)
            of_text = weights_of(grid.codes[:, 2], grid.lines, values, reading)
            weights = np.where(grid.codes[:, 2] > 0, of_text[grid.codes[:, 2]], 1)
    return Links(ends[:, 0], ends[:, 1], weights, grid.lines)
