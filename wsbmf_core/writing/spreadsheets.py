"""Tables as CSV and Excel files, in which text stays text."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import guarded

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_CHARACTERS = 1_048_576, 16_384, 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """Replace the control characters that no XML file may hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def csv_bytes(table: pd.DataFrame, **options: Any) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs only if some text is not ASCII."""
    text = csv_text(table, **options)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def csv_text(table: pd.DataFrame, **options: Any) -> str:
    safe = table.rename(columns=guarded)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(lambda v: guarded(v) if isinstance(v, str) else v)
    # Python quotes a cell that holds any character of the line ending, and a spreadsheet also
    # ends a row at a lone carriage return. So write both, and then drop that between the rows.
    pieces = safe.to_csv(index=False, lineterminator="\r\n", **options).split('"')
    pieces[::2] = [unquoted.replace("\r\n", "\n") for unquoted in pieces[::2]]
    return '"'.join(pieces)


def excel_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook whose text cells are typed as text, so that `=1+1` and `007` stay as they are."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    for title, table in sheets.items():
        check_fits_excel(title, len(table), table.shape[1], _longest_text(table))
    workbook = Workbook(write_only=True)

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, xml_text(value))
        text.data_type = "s"
        return text

    for title, table in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.column_dimensions["A"].width = 30
        for row in (table.columns, *table.itertuples(index=False)):
            sheet.append([cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def _longest_text(table: pd.DataFrame) -> int:
    texts = [table.columns, *(own for _, own in table.select_dtypes(exclude="number").items())]
    return max((len(v) for own in texts for v in own if isinstance(v, str)), default=0)


def check_fits_excel(title: str, rows: int, columns: int, longest: int) -> None:
    """Refuse a table that Excel would not open, or whose `longest` text would be cut short."""
    for count, most, what in (
        (rows + 1, _EXCEL_ROWS, "rows"),
        (columns, _EXCEL_COLUMNS, "columns"),
        (longest, _EXCEL_CHARACTERS, "characters in one cell"),
    ):
        if count > most:
            raise InputError(
                f"The sheet {title} would have {count:,} {what}, and Excel holds at most "
                f"{most:,}. Use CSV."
            )
