"""Excel workbooks, .xlsx and .xls."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice
from typing import Any

from wsbmf_core import limits
from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables import read_table
from wsbmf_core.reading.text.grid import grid_from_cells
from wsbmf_core.wording import quoted, some_of

_MOST_ROWS, _ROWS_TO_TRY = 2**20, 200


def read(file: File, reading: Reading) -> Network:
    reading.row_word = "row"
    read_sheet = _xlsx_rows if file.data.startswith(b"PK") else _xls_rows
    with reading.library_errors("workbook"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions, none of which matter here.
        warnings.filterwarnings("ignore", module="openpyxl")
        cells = _filled_cells(read_sheet(file.data, reading), reading)
    return read_table(grid_from_cells(cells, reading.name), reading)


def _xlsx_rows(data: bytes, reading: Reading) -> Iterator[Sequence[Any]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()), reading.name)
        if "[Content_Types].xml" not in archive.namelist():
            raise reading.error(
                "this is a zip archive but not an Excel workbook. "
                "Unpack it, or save the sheet as .xlsx or CSV."
            )
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        # Some programs record a wrong size, which would cut the sheet short or pad it hugely.
        sheet.reset_dimensions()
    usable = [s.sheet_state == "visible" and _has_table(s.values) for s in book.worksheets]
    yield from book.worksheets[_choose([s.title for s in book.worksheets], usable, reading)].values


def _xls_rows(data: bytes, reading: Reading) -> Iterator[Sequence[Any]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    usable = [s.visibility == 0 and _has_table(map(s.row_values, range(s.nrows))) for s in book]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for row in book.sheet_by_index(_choose(book.sheet_names(), usable, reading)).get_rows():
        yield [value(cell) for cell in row]


def _choose(names: list[str], usable: list[bool], reading: Reading) -> int:
    reading.choices["sheet"] = names
    first = names[usable.index(True) if any(usable) else 0]
    index = reading.pick("sheet", reading.settle("sheet", first), names, "sheet")
    if others := [quoted(name) for name in names if name != names[index]]:
        reading.note(
            f"The sheet {quoted(names[index])} was read.",
            "sheet",
            f"For {some_of(others)}, use {hint('sheet')}; for part of a sheet, {hint('cells')}.",
        )
    return index


def _has_table(rows: Iterable[Sequence[Any]]) -> bool:
    """A sheet of remarks has only one cell on each row."""
    return any(sum(v not in (None, "") for v in row) > 1 for row in islice(rows, _ROWS_TO_TRY))


def _filled_cells(rows: Iterable[Sequence[Any]], reading: Reading) -> dict[tuple[int, int], str]:
    cells, n_seen = {}, 0
    for r, row in enumerate(rows):
        limits.check_counts(reading.name, cells=(n_seen := n_seen + len(row)))
        if r == _MOST_ROWS:
            raise reading.error("the sheet has more rows than Excel allows. Save it again.")
        cells.update({(r, c): _text(value) for c, value in enumerate(row) if value is not None})
    return cells


def _text(value: Any) -> str:
    """A cell as the sheet shows it: 7 rather than 7.0, and a date without midnight."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
