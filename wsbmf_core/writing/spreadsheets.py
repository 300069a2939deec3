"""Tables as CSV and Excel files, in which text stays text."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import guarded

_EXCEL_ROWS = 1_048_576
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
    return safe.to_csv(index=False, lineterminator="\n", **options)


def excel_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook whose text cells are typed as text, so that `=1+1` and `007` stay as they are."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if (longest := max(map(len, sheets.values()))) >= _EXCEL_ROWS:
        raise InputError(f"{longest:,} rows are more than an Excel sheet holds. Use CSV.")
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
