"""OpenDocument spreadsheets.

A few bytes can ask for a cell to be repeated a billion times, so the XML is walked here, where
the count is checked first. Readers that lay out the whole sheet take the memory for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.archives import opened_zip
from wsbmf_core.reading.formats.xml_file import finished_elements
from wsbmf_core.reading.sheets import read_sheets
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.grid import grid_from_cells

Cells = dict[tuple[int, int], str]


def read(file: File, reading: Reading) -> Network:
    with reading.library_errors("OpenDocument file"):
        content = opened_zip(file.data, reading.name).read("content.xml")
        sheets = list(_sheets(content, Reading(reading.name)))
    if not sheets:
        raise reading.error("this OpenDocument file has no sheets. Save the table as .ods or CSV.")
    titles, visible, cells = zip(*sheets, strict=True)
    return read_sheets(titles, visible, lambda i: grid_from_cells(cells[i], reading.name), reading)


def _sheets(content: bytes, reading: Reading) -> Iterator[tuple[str, bool, Cells]]:
    cells: Cells = {}
    hidden, row, size = set(), 0, 0
    for element in finished_elements(content, reading):
        own = _attributes(element)
        if element.tag == "style" and any(
            _attributes(e).get("display") == "false" for e in element
        ):
            hidden.add(own.get("name"))
        elif element.tag == "table-row":
            height = max(int(own.get("number-rows-repeated", 1)), 1)
            for columns, text in _filled(element):
                # Each cell counts as it would in a CSV file.
                size += height * len(columns) * (len(text) + 1)
                limits.check_bytes(size, reading.name)
                limits.check_counts(reading.name, links=len(cells) + height * len(columns))
                cells.update({(r, c): text for r in range(row, row + height) for c in columns})
            row += height
            element.clear()
        elif element.tag == "table":
            yield own.get("name", ""), own.get("style-name", "") not in hidden, cells
            cells, row = {}, 0


def _filled(row: Element) -> Iterator[tuple[range, str]]:
    start = 0
    for cell in row:
        own = _attributes(cell)
        columns = range(start, start := start + max(int(own.get("number-columns-repeated", 1)), 1))
        shown = "\n".join(_text(paragraph) for paragraph in cell.findall("p"))
        # A number's text is as formatted, perhaps rounded; but an error has the value 0.
        value = own.get("value") or own.get("boolean-value", "").upper() or own.get("date-value")
        if value and own.get("value-type") != "error":
            shown = value.removesuffix(".0").replace("T00:00:00", "")
        if shown:
            yield columns, shown


def _text(element: Element) -> str:
    gap = " " * (element.tag in ("s", "tab", "line-break"))
    return gap + (element.text or "") + "".join(_text(e) + (e.tail or "") for e in element)


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
