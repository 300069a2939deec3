"""Ranges of cells, written as in a spreadsheet."""

import re

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted

_RANGE = re.compile(r"([A-Z]{0,5})([0-9]{0,9})(?::([A-Z]{0,5})([0-9]{0,9}))?")


def cut_to_range(grid: Grid, reading: Reading) -> Grid:
    """Keep the range that the caller chose: ``E4:AT94``, or ``A3`` for all from there on."""
    if not (cells := reading.settle("cells", None)):
        return grid
    if not (match := _RANGE.fullmatch(re.sub(r"[\s$]", "", cells.upper()))):
        raise reading.error(
            f"{quoted(cells)} is not a range. Write it like {hint('cells', 'B2:F40')}."
        )
    left, top, right, bottom = match.groups("")
    rows = (grid.lines >= int(top or 1)) & (grid.lines <= int(bottom or 2**40))
    columns = slice(_column_number(left or "A") - 1, _column_number(right) or None)
    grid = grid.take_rows(rows).take_columns(columns).without_empty_rows()
    if not len(grid):
        raise reading.error(f"the range {cells} is empty. Choose another with {hint('cells')}.")
    reading.note(f"Only the cells {cells} were read.", "cells")
    return grid


def column_letters(number: int) -> str:
    """
    >>> column_letters(1), column_letters(46)
    ('A', 'AT')
    """
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def _column_number(letters: str) -> int:
    return sum(26**place * (ord(c) - ord("A") + 1) for place, c in enumerate(reversed(letters)))
