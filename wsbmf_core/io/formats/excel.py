"""Excel workbooks, .xlsx and .xls."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from wsbmf_core.io import limits
from wsbmf_core.io.grid import grid_from_rows
from wsbmf_core.io.options import hint
from wsbmf_core.io.reading import Reading, quoted
from wsbmf_core.io.source import File
from wsbmf_core.io.tables import read_table
from wsbmf_core.network import Network, some_of

_MOST_ROWS = 2**20


def read(file: File, reading: Reading) -> Network:
    reading.row_word = "row"
    read_sheet = _xlsx_rows if file.data.startswith(b"PK") else _xls_rows
    with reading.library_errors("workbook"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions, none of which matter here.
        warnings.filterwarnings("ignore", module="openpyxl")
        rows = _as_text(read_sheet(file.data, reading), reading)
    return read_table(grid_from_rows(rows, reading.name), reading)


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
    usable = [s.sheet_state == "visible" and any(map(any, s.values)) for s in book.worksheets]
    yield from book.worksheets[_choose([s.title for s in book.worksheets], usable, reading)].values


def _xls_rows(data: bytes, reading: Reading) -> Iterator[Sequence[Any]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    usable = [sheet.visibility == 0 and sheet.nrows > 0 for sheet in book.sheets()]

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


def _as_text(rows: Iterable[Sequence[Any]], reading: Reading) -> list[list[str]]:
    table: list[list[str]] = []
    n_cells = 0
    for row in rows:
        n_cells += len(row)
        limits.check_counts(reading.name, cells=n_cells)
        if len(table) == _MOST_ROWS:
            raise reading.error("the sheet has more rows than Excel allows. Save it again.")
        table.append(["" if value is None else _text(value) for value in row])
    width = max(map(len, table), default=0)
    limits.check_counts(reading.name, cells=width * sum(map(any, table)))
    return [row + [""] * (width - len(row)) if any(row) else [] for row in table]


def _text(value: Any) -> str:
    """A cell as the sheet shows it: 7 rather than 7.0, and a date without midnight."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)
