"""A table of text cells, stored as codes so that each distinct text is examined only once."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wsbmf_core import limits
from wsbmf_core.building.names import tidy

_QUOTED = r'^"(?:[^"]|"")*"$'
_SPARE_LINES = 1000
MISSING = "\x01NA"
"""Stands for a missing value among the texts that a grid is assembled from."""
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


@dataclass(frozen=True)
class Grid:
    """Rows of trimmed cells. Short rows are filled with blanks, and empty rows left out.

    Attributes:
        codes: For each cell, the index of its text. 0 is a blank.
        texts: The distinct texts, as an array of objects.
        lines: For each row, its line in the file, from 1.
        widths: For each row, how many cells the file gave it.
        columns: For each column, its number in the file, from 1.
        missing: The code of cells that the file marks as missing, or 0. Their text is NA, which
            under another code is a name.
    """

    codes: np.ndarray
    texts: np.ndarray
    lines: np.ndarray
    widths: np.ndarray
    columns: np.ndarray
    missing: int = 0

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    def row(self, index: int) -> list[str]:
        return self.texts[self.codes[index]].tolist()

    def column(self, index: int) -> list[str]:
        return self.texts[self.codes[:, index]].tolist()

    def take_rows(self, rows: Any) -> Grid:
        return replace(
            self, codes=self.codes[rows], lines=self.lines[rows], widths=self.widths[rows]
        )

    def take_columns(self, columns: Any) -> Grid:
        return replace(self, codes=self.codes[:, columns], columns=self.columns[columns])

    def without_empty_rows(self) -> Grid:
        used = self.codes.any(axis=1)
        return self if used.all() else self.take_rows(used)

    def without_empty_columns(self) -> Grid:
        used = self.codes[:1000].any(axis=0)
        return self if used.all() else self.take_columns(self.codes.any(axis=0))


def grid_from_cells(cells: Mapping[tuple[int, int], str], name: str) -> Grid:
    """Lay out the cells of a sheet, given by row and column from 0."""
    rows, columns = np.array(list(cells), dtype=np.int64).reshape(-1, 2).T
    used, rows = np.unique(rows, return_inverse=True)
    width = int(columns.max(initial=0)) + 1
    limits.check_counts(name, cells=len(used) * width)
    encoded = pa.array(["", *cells.values()], pa.string()).dictionary_encode()
    codes = np.zeros(len(used) * width, dtype=np.int32)
    codes[rows * width + columns] = encoded.indices.to_numpy()[1:]
    return _assemble(codes, encoded.dictionary, np.full(len(used), width), used + 1, name)


def grid_from_codes(codes: np.ndarray, texts: Sequence[str], name: str) -> Grid:
    """Lay out a full table, whose cells are indices into `texts`."""
    widths, lines = np.full(len(codes), codes.shape[1]), np.arange(1, len(codes) + 1)
    return _assemble(codes.ravel(), pa.array(texts, pa.string()), widths, lines, name)


def split_text(text: str, delimiter: str, name: str, first_line: int = 1) -> Grid:
    r"""Split text into cells. A space as the delimiter stands for any run of spaces and tabs.

    The csv module would do, but takes longer over a large file than all the rest of reading.

    >>> split_text('a,"b, ""c"" "\n\n1', ",", "example").row(0)
    ['a', 'b, "c"']
    """
    data = (text if text.endswith("\n") else text + "\n").encode("utf-8", "replace")
    n_lines = data.count(b"\n")
    n_cells = n_lines + data.count(delimiter.encode())
    limits.check_counts(name, cells=n_cells, nodes=n_cells // n_lines if delimiter != " " else 0)
    if n_lines > limits.MAX_LINKS + _SPARE_LINES:
        limits.check_counts(name, links=n_lines - data.count(b"\n\n"))
    raw = np.frombuffer(data, dtype=np.uint8)
    ends = _ends_outside_quotes(raw, delimiter, b'"' in data)
    codes, texts = _cells(raw, ends)
    if b'"' in data and not (ends.size and ends[-1] == len(raw) - 1 and _quotes_are_sound(texts)):
        ends = _ends_despite_stray_quotes(data, delimiter)
        codes, texts = _cells(raw, ends)
    last_cells = np.flatnonzero(raw[ends] == _NEWLINE)
    widths = np.diff(last_cells, prepend=-1)
    lines = np.arange(len(widths))
    if len(widths) != n_lines:
        lines[1:] = np.searchsorted(np.flatnonzero(raw == _NEWLINE), ends[last_cells[:-1]]) + 1
    if delimiter == " " and not (filled := np.diff(ends, prepend=-1) > 1).all():
        codes, widths = codes[filled], np.diff(np.cumsum(filled)[last_cells], prepend=0)
    texts = _unquoted(_with_missing_marked(texts)) if b'"' in data else texts
    return _assemble(codes, texts, widths, lines + first_line, name)


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    """Which of `texts` hold the regular expression."""
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def _ends_outside_quotes(raw: np.ndarray, delimiter: str, has_quotes: bool) -> np.ndarray:
    is_end = (raw == _NEWLINE) | (raw == ord(delimiter))
    if delimiter == " ":
        is_end |= raw == _TAB
    if has_quotes:
        is_end &= ~np.logical_xor.accumulate(raw == _QUOTE)
    return np.flatnonzero(is_end)


def _ends_despite_stray_quotes(data: bytes, delimiter: str) -> np.ndarray:
    """Quotes count only where they enclose a whole cell; any other is part of the text."""
    stop = rb" \t\n" if delimiter == " " else re.escape(delimiter.encode()) + rb"\n"
    padding = b"" if delimiter == " " else b" *+"
    cell = rb'%s"(?:[^"]++|"")*+"%s[%s]|[^%s]*+[%s]' % (padding, padding, stop, stop, stop)
    return np.fromiter((match.end() - 1 for match in re.finditer(cell, data)), dtype=np.int64)


def _cells(raw: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, pa.Array]:
    padded = raw.copy()
    padded[ends] = _SPACE
    offsets = np.zeros(len(ends) + 1, dtype=np.int32)
    offsets[1:] = ends + 1
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(padded))
    encoded = cells.dictionary_encode()
    return encoded.indices.to_numpy(), pc.utf8_trim_whitespace(encoded.dictionary)


def _quotes_are_sound(texts: pa.Array) -> bool:
    return bool(matches(texts, f'{_QUOTED}|^[^"]*$').all())


def _with_missing_marked(texts: pa.Array) -> pa.Array:
    """R quotes all text, so that NA without quotes is a missing value and not a name."""
    is_na = pc.equal(texts, "NA")
    if pc.any(is_na).as_py() and matches(texts, r'^("|NA$|TRUE$|FALSE$|NaN$|[-+\d]|$)').all():
        return pc.if_else(is_na, MISSING, texts)
    return texts


def _unquoted(texts: pa.Array) -> pa.Array:
    inner = pc.replace_substring(pc.utf8_slice_codeunits(texts, 1, -1), '""', '"')
    return pc.if_else(matches(texts, _QUOTED), inner, texts)


def _assemble(
    codes: np.ndarray, texts: pa.Array, widths: np.ndarray, lines: np.ndarray, name: str
) -> Grid:
    width = int(widths.max(initial=0))
    limits.check_counts(name, cells=width * int(np.count_nonzero(widths)))
    # Trimming makes some texts equal, so they are numbered again, with the blank first.
    distinct = pa.concat_arrays([pa.array([""]), _tidied(texts)]).dictionary_encode()
    codes = distinct.indices.to_numpy()[1:][codes]
    lines, widths = lines[widths > 0], widths[widths > 0]
    if len(codes) == len(widths) * width:
        table = codes.reshape(len(widths), width)
    else:
        table = np.zeros((len(widths), width), dtype=np.int32)
        table[np.arange(width) < widths[:, None]] = codes
    objects = distinct.dictionary.to_numpy(zero_copy_only=False)
    if missing := max(distinct.dictionary.index(MISSING).as_py(), 0):
        objects[missing] = "NA"
    grid = Grid(table, objects, lines, widths, np.arange(1, width + 1), missing)
    return grid.without_empty_rows()


def _tidied(texts: pa.Array) -> pa.Array:
    texts = pc.utf8_trim_whitespace(texts)
    if (unusual := matches(texts, r"[^\x01-\x7f]")).any():
        tidied = pa.array(map(tidy, texts.filter(unusual).to_pylist()), pa.string())
        return pc.replace_with_mask(texts, pa.array(unusual), tidied)
    return texts
