"""Find the table proper among titles, comments, units and footnotes."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa

from wsbmf_core.building.hints import hint, hints
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.words import names_nodes
from wsbmf_core.reading.text.grid import Grid, matches
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import counted, quoted

_TOP = 1000
_MOST_HEADER_ROWS = 12
_SOURCE = re.compile(r"(sources?|notes?)\s*:", re.IGNORECASE)
_FOOTNOTE = re.compile(rf"{_SOURCE.pattern}|\*|©|\(?\d+ rows", re.IGNORECASE)


def find_rows(grid: Grid, values: Values, reading: Reading, layout: str) -> Table:
    """For layouts whose rows differ in length, so that a short one need not be a title."""
    rows = grid.take_rows(~_comments(grid, reading))
    if not len(rows):
        raise reading.error("there is no data, only blanks or comments. Is it the right file?")
    if (
        reading.options.cells is None
        and reading.options.header_rows is None
        and layout != "baskets"
    ):
        rows = rows.take_rows(slice(np.argmax(rows.codes[:_TOP, 1:].any(axis=1)), _end(rows)))
    _note_skipped(grid, rows, reading)
    return Table(rows.without_empty_columns(), values)


def without_comments(grid: Grid, reading: Reading) -> Grid:
    """The first rows that are not comments."""
    top = grid.take_rows(slice(_TOP))
    return top.take_rows(~_comments(top, reading))


def find_table(grid: Grid, values: Values, reading: Reading) -> Table:
    is_comment = _comments(grid, reading)
    rows = grid.take_rows(~is_comment) if is_comment.any() else grid
    if not len(rows):
        raise reading.error("there is no data, only blanks or comments. Is it the right file?")
    if reading.options.cells is None and reading.options.header_rows is not None:
        rows = rows.take_rows(slice(_end(rows)))
    elif reading.options.cells is None:
        spaces = reading.settled.get("delimiter") == " "
        rows = rows.take_rows(slice(_start(rows, values, spaces), _end(rows)))
        rows = _without_units(rows, values)
    rows = rows.without_empty_columns()
    if rows.width < 2:
        raise reading.error(
            "there is only one column. An edge list needs two, one for each side, and a matrix "
            f"one for each node.{_for_one_column(reading)}"
        )
    _note_skipped(grid, rows, reading)
    above = np.flatnonzero(is_comment[:_TOP] & (grid.lines[:_TOP] == rows.lines[0] - 1))
    return Table(rows, values, _comment_header(grid.row(above[0]), rows) if above.size else None)


def _for_one_column(reading: Reading) -> str:
    if "delimiter" in reading.settled:
        baskets = hints({"delimiter": "space", "layout": "baskets"})
        return (
            f" If it has more, check {hint('delimiter')}; if each line lists words, use {baskets}."
        )
    return f" If the file has more, check {hint('sheet')}." * ("sheet" in reading.settled)


def _comments(grid: Grid, reading: Reading) -> np.ndarray:
    """Comments, code fences and ruled lines. ``#tag`` in a full row is a name."""
    if not len(grid):
        return np.zeros(0, dtype=bool)
    codes, texts = grid.codes, grid.texts
    if codes.size < len(texts):
        used, places = np.unique(codes, return_inverse=True)
        codes, texts = places.reshape(codes.shape), texts[used]
    texts, first = pa.array(texts, pa.string()), codes[:, 0]
    is_rule = matches(texts, r"^(:?-{3,}:?|={3,}|```\w*|)$")
    is_comment = is_rule[first]
    is_comment[is_comment] = is_rule[codes[is_comment]].all(axis=1)
    if (marked := matches(texts, r"^(#|%|//)")[first]).any():
        spaces = reading.settled.get("delimiter") == " "
        bare = r"|^(#+|%+|//)$" if spaces else ""
        is_comment |= matches(texts, rf"^(#+|%+|//)\s{bare}")[first]
        uneven = spaces and grid.widths != np.median(grid.widths)
        is_comment |= marked & (uneven | ~grid.codes[:, 1:].any(axis=1))
    if reading.options.header_rows:
        is_comment[0] = False
    return is_comment


def _comment_header(cells: list[str], rows: Grid) -> list[str] | None:
    titles = [title for title in (cells[0].lstrip("#%/ "), *cells[1:]) if title]
    return titles if len(titles) == rows.width and max(map(len, titles)) <= 40 else None


def _start(grid: Grid, values: Values, spaces: bool) -> int:
    """The first row of the table: the header, if it has one."""
    filled = grid.codes[:_TOP] > 0
    counts = filled.sum(axis=1)
    extents = filled.shape[1] - np.argmax(filled[:, ::-1], axis=1)
    if not (counts >= 2).any():
        return 0
    usual = np.quantile(extents[counts >= 2], 0.5, method="higher")
    wide = (counts >= 2) & (extents >= usual) & ~_is_sentence(grid, extents > usual, spaces)
    # A line of prose may have commas, but the line below it is not as wide as the table.
    in_table = grid.widths[:_TOP] >= min(usual, 2)
    candidates = np.flatnonzero(wide & (np.append(in_table[1:], True) | (extents == usual)))
    start = int(candidates[0] if candidates.size else np.argmax(wide))
    for row in range(start, min(start + _MOST_HEADER_ROWS, len(filled) - 1)):
        if _is_header(grid, row, values) and not _is_outdone(grid, row, values):
            return row if row == start or _is_preamble(grid, start, row, values) else start
    while start and _may_belong(grid, start - 1, usual, values):
        start -= 1
    return start


def _is_sentence(grid: Grid, is_longer: np.ndarray, spaces: bool) -> np.ndarray:
    """Longer rows over an even table, where a gap or the use of spaces shows them to be prose."""
    widths = grid.widths[:_TOP]
    if len(widths) < 3 or np.ptp(widths[len(widths) // 2 :]):
        return np.zeros(len(widths), dtype=bool)
    before_gap = np.diff(grid.lines[:_TOP], append=0) > 1
    return is_longer & (widths > widths[-1]) & (before_gap | spaces)


def _may_belong(grid: Grid, row: int, usual: float, values: Values) -> bool:
    """A short row right above the table may be its header, or data without a last cell."""
    codes = grid.codes[row]
    filled = codes[codes > 0]
    if grid.lines[row + 1] > grid.lines[row] + 1 or len(filled) > usual:
        return False
    has_cells = len(filled) > 1 and values.is_value[filled[1:]].all()
    return bool(has_cells or len(filled) >= max(usual - 3, 2 if codes[0] else 1))


def _is_header(grid: Grid, row: int, values: Values) -> bool:
    table = Table(grid.take_rows(slice(row, row + 200)), values)
    titles = [title for title in table.first if title]
    if len(titles) < 2:
        return False
    if (
        sum(map(names_nodes, titles[:3])) >= 2
        and not np.isin(grid.codes[row, :2], table.sample).any()
    ):
        return True
    over_values = grid.codes[row][table.holds_values & table.sample.any(axis=0)]
    seen_again = np.isin(over_values[over_values > 0], table.sample)
    return table.has_words_over_values() and not (
        values.is_number[over_values].any() or seen_again.all()
    )


def _is_outdone(grid: Grid, row: int, values: Values) -> bool:
    """Whether the next row makes a better header, as below a row of group names."""
    if row + 2 >= len(grid) or not _is_header(grid, row + 1, values):
        return False
    here, below = (len(set(grid.row(r)[1:]) - {""}) for r in (row, row + 1))
    return below > here


def _is_preamble(grid: Grid, start: int, header: int, values: Values) -> bool:
    """Rows above a likely header are data, and it an oddity, if they look like the rows below."""
    below = Table(grid.take_rows(slice(header, header + 200)), values)
    above = grid.codes[start:header]
    if (
        grid.lines[header] > grid.lines[header - 1] + 1
        and not np.isin(above[:, 0], below.sample).any()
    ):
        return True
    numbers = values.is_number[above[:, below.holds_values]].any()
    return not numbers and not np.isin(above[above > 0], below.sample).any()


def _without_units(grid: Grid, values: Values) -> Grid:
    if len(grid) < 3 or not _is_header(grid, 0, values):
        return grid
    cells, codes = grid.row(1), grid.codes[1]
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in cells)
    below = Table(grid.take_rows(slice(1, 200)), values)
    over_values = ~values.is_value[codes] & below.holds_values
    nameless = not codes[~below.holds_values].any() and not values.is_number[codes].any()
    dashes = set(cells) == {"", "-"}
    is_units = (over_values.any() or dashes) and (bracketed or nameless)
    return grid.take_rows(np.arange(len(grid)) != 1) if is_units else grid


def _end(grid: Grid) -> int:
    """Where footnotes begin: lone cells at the end, set off by a gap or worded as such."""
    end, first = len(grid), int(np.argmax(grid.codes[:_TOP].any(axis=0)))
    for row in range(len(grid) - 1, max(1, len(grid) - 50), -1):
        text, is_lone = grid.row(row)[first], not grid.codes[row, first + 1 :].any()
        # A source may have commas, or go on in the next cell.
        if not is_lone and not _SOURCE.match(text):
            break
        if grid.lines[row] > grid.lines[row - 1] + 1 or (is_lone and _FOOTNOTE.match(text)):
            end = row
    return end


def _note_skipped(grid: Grid, kept: Grid, reading: Reading) -> None:
    if len(kept) == len(grid):
        return
    first = int(np.argmin(np.isin(grid.lines, kept.lines)))
    text = " ".join(cell for cell in grid.row(first) if cell)
    reading.note(
        f"Skipped {counted(len(grid) - len(kept), reading.row_word)} of titles or comments, "
        f"from {reading.row_word} {grid.lines[first]} ({quoted(text)}).",
        "cells",
        f"To say where the table is, use {hint('cells')}.",
    )
