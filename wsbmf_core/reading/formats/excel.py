"""Excel workbooks, .xlsx and .xls."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.archives import opened_zip
from wsbmf_core.reading.sheets import read_sheets
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.frames import cell_text
from wsbmf_core.reading.text.grid import Grid, grid_from_cells

_MOST_ROWS = 2**20
Book = tuple[list[str], list[bool], Callable[[int], Iterable[Sequence[Any]]]]
"""The sheets' titles, which of them are visible, and a way to the rows of each."""


def read(file: File, reading: Reading) -> Network:
    def load(index: int) -> Grid:
        with reading.library_errors("workbook"):
            return grid_from_cells(_filled_cells(rows_of(index), reading), reading.name)

    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions, none of which matter here.
        warnings.filterwarnings("ignore", module="openpyxl")
        with reading.library_errors("workbook"):
            is_xlsx = file.data.startswith(b"PK")
            titles, visible, rows_of = _xlsx(file) if is_xlsx else _xls(file)
        if not titles:
            raise reading.error(
                "the workbook has no sheet of cells. Check that it is the right one."
            )
        return read_sheets(titles, visible, load, reading)


def _xlsx(file: File) -> Book:
    import openpyxl

    opened_zip(file.data, file.name).close()
    sheets = openpyxl.load_workbook(
        io.BytesIO(file.data), read_only=True, data_only=True
    ).worksheets
    for sheet in sheets:
        # Some programs record a wrong size, which would cut the sheet short or pad it hugely.
        sheet.reset_dimensions()
    visible = [sheet.sheet_state == "visible" for sheet in sheets]
    return [sheet.title for sheet in sheets], visible, lambda index: sheets[index].values


def _xls(file: File) -> Book:
    import xlrd

    book = xlrd.open_workbook(file_contents=file.data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(index: int) -> Iterator[list[Any]]:
        return ([value(cell) for cell in row] for row in book.sheet_by_index(index).get_rows())

    return book.sheet_names(), [sheet.visibility == 0 for sheet in book], rows


def _filled_cells(rows: Iterable[Sequence[Any]], reading: Reading) -> dict[tuple[int, int], str]:
    cells, n_seen = {}, 0
    for r, row in enumerate(rows):
        limits.check_counts(reading.name, cells=(n_seen := n_seen + len(row)))
        if r == _MOST_ROWS:
            raise reading.error("the sheet has more rows than Excel allows. Save it again.")
        cells.update({(r, c): cell_text(value) for c, value in enumerate(row) if value is not None})
    return cells
