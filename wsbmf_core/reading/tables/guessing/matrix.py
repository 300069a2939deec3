"""Plan a table whose rows are one side and whose columns are the other."""

from __future__ import annotations

import re

import numpy as np

from wsbmf_core import limits
from wsbmf_core.building.hints import hint, hints
from wsbmf_core.building.names import numbered
from wsbmf_core.building.questions import Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import NoLinks
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.bookkeeping import ask_about_bookkeeping
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers, only_marks, titles_of
from wsbmf_core.reading.tables.guessing.shapes import list_separator
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.totals import find_effort, find_totals, find_unassigned
from wsbmf_core.reading.tables.plan import Matrix, Plan
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted, some_of


def plan_matrix(table: Table, reading: Reading) -> Plan:
    header = table.settle_header(_has_header(table), reading)
    body = table.grid.take_rows(slice(int(header), None))
    titles = _titles(table, header, reading)
    reading.choices["columns"] = table.shown(titles)
    name_column = _name_column(table, titles, header, reading)
    labels = _label_columns(table, titles, name_column, reading)
    options = reading.options
    others = [c for c in (name_column, *labels) if c is not None]
    if name_column != 0 and header and has_row_numbers(table) and name_column is not None:
        others.append(0)
    columns = np.setdiff1d(_cell_columns(table, titles, reading), others)
    limits.check_counts(reading.name, nodes=len(body) + len(columns))
    if not columns.size:
        raise reading.error(f"no column holds numbers or marks. Try {hint('layout', 'edges')}.")
    if len(columns) == 1 and not body.codes[:, columns].any():
        title = quoted(reading.choices["columns"][columns[0]])
        problem = f"there are no links, since the column {title} is empty. Fill it in."
        raise reading.error(problem, kind=NoLinks)
    corner = "" if name_column is None else titles[name_column]
    if header:
        if not options.spread:
            _refuse_long_rows(table, body, reading)
        body, corner = _without_index_title(body, corner, reading)

    row_names = [""] * len(body) if name_column is None else body.column(name_column)
    rows = np.arange(len(body))
    for find in (find_effort, find_totals, find_unassigned):
        codes, weights = body.codes[:, columns], table.values.weights
        extra_rows = find(codes, weights, [row_names[r] for r in rows], "row", reading)
        extra_columns = []
        if not options.spread or options.totals:
            extra_columns = find(codes.T, weights, [titles[c] for c in columns], "column", reading)
        if extra_rows:
            body = body.take_rows(np.delete(np.arange(len(body)), extra_rows))
        rows, columns = np.delete(rows, extra_rows), np.delete(columns, extra_columns)
    ask_about_bookkeeping(table, body, titles, columns, labels, reading)
    if (short := body.widths < body.columns[columns[-1]]).any():
        reading.note(
            f"Cells missing at the end of {counted(int(short.sum()), 'row')}, from "
            f"{reading.row_word} {body.lines[np.argmax(short)]}, count as blank."
        )
    if options.labels is None:
        _warn_of_lists(table, titles, labels, name_column, reading)
    matrix = Matrix(
        name_column,
        _filled([row_names[r] for r in rows], "row", reading),
        columns,
        _filled([titles[c] for c in columns], "column", reading),
        has_kinds=reading.settle("kind", False) is True,
    )
    titled = {reading.choices["columns"][column]: (column, 0) for column in labels}
    return Plan(body, table.values, matrix, _part_names(corner), titled)


def _warn_of_lists(
    table: Table, titles: list[str], labels: list[int], name_column: int | None, reading: Reading
) -> None:
    """A form may have its checkboxes in one column, beside questions of yes and no."""
    for column in labels:
        cells = table.grid.texts[table.known_sample[:1000, column]].tolist()
        if separator := list_separator(cells):
            owner = 0 if name_column is None else table.option_for(name_column, titles)
            other = {"nodes": [owner, table.option_for(column, titles)], "split": separator}
            reading.warn(
                f"{quoted(table.shown(titles)[column])} seems to list names, and was kept as a "
                f"label. To make them the second side, use {hints(other)}.",
                "labels",
            )


def _cell_columns(table: Table, titles: list[str], reading: Reading) -> np.ndarray:
    """The columns that were chosen as cells, or else all. One with no cell at all is none."""
    if not reading.options.spread:
        return np.arange(table.grid.width)
    reading.settle("spread", None)
    numbers = [column for column in reading.options.spread if isinstance(column, int)]
    named = [column for column in reading.options.spread if not isinstance(column, int)]
    found = [table.find_column("spread", column, titles, reading) for column in named]
    return np.union1d(np.flatnonzero(np.isin(table.grid.columns, numbers)), found).astype(int)


def _has_header(table: Table) -> bool:
    first, values = table.first, table.values
    if len(table.grid) == 1:
        return not values.is_value[table.grid.codes[0, 1:]].any()
    if table.has_words_over_values() or (
        first[0] == "" and table.sample[:, 0].all() and all(first[1:])
    ):
        return True
    # What is left is a row of numbers: years or ids if they differ from the cells below.
    if words.are_positions(first) and (
        len(first) > 3 or (len(first) == 3 and only_marks(table, 0))
    ):
        return True
    short = table.missing_titles == 1
    top = table.grid.codes[0, :-1] if short else table.grid.codes[0, 1:]
    if not top.all() or len(set(top.tolist())) < len(top):
        return False
    if short or (words.names_nodes(first[0]) and not words.names_nodes(table.grid.row(1)[0])):
        return True
    if table.holds_values[0] and not table.holds_values.all():
        return False
    return _are_ids(values.weights[top], values.weights[table.sample[:, 1:]])


def _are_ids(numbers: np.ndarray, cells: np.ndarray) -> bool:
    """Whether distinct `numbers` are names for rows or columns rather than more `cells`."""
    if len(numbers) < 2 or (numbers % 1 != 0).any():
        return False
    largest = np.nanmax(cells, initial=0)
    steps = np.diff(numbers)
    if len(numbers) >= 3 and (steps == 1).all() and (numbers[-1] > largest or len(numbers) >= 5):
        return True
    years = ((numbers >= 1500) & (numbers <= 2200)).all() and (steps > 0).all()
    far_above = numbers.min() > largest and (largest <= 1 or numbers.min() > 10 * largest)
    return bool(years or far_above or (len(numbers) >= 4 and largest <= 1))


def _titles(table: Table, header: bool, reading: Reading) -> list[str]:
    width = table.grid.width
    if not header:
        return table.comment_header or [""] * width
    if table.missing_titles <= 1:
        return titles_of(table)
    # The header names the cells alone: neither the row names nor some columns of labels.
    names = table.first[: -table.missing_titles]
    titles = ["", *names, *[""] * (table.missing_titles - 1)]
    reading.choices["columns"] = table.shown(titles)
    labels = {table.find_column("labels", c, titles, reading) for c in reading.settle("labels", ())}
    unnamed = {0, *labels, *np.flatnonzero(~table.holds_values).tolist()}
    if reading.options.spread and len(unnamed) != table.missing_titles:
        unnamed |= set(range(len(names) + 1, width))
    if len(unnamed) != table.missing_titles:
        last = int(table.grid.columns[-1])
        problem = (
            f"the header has {counted(len(names), 'name')} for {width} columns. If the last column "
            f"is a class and not a node, use {hint('labels', last)}. "
            f"Otherwise name every column, or choose the range with {hint('cells')}."
        )
        if labels or reading.options.labels is not None:
            raise reading.error(problem, table.grid.lines[0])
        offer = "the last column as labels", {"labels": [last]}
        raise Undecided(reading, problem, [offer], table.grid.lines[0])
    remaining = iter(names)
    return ["" if column in unnamed else next(remaining) for column in range(width)]


def _name_column(table: Table, titles: list[str], header: bool, reading: Reading) -> int | None:
    chosen, shown = reading.options.row_names, reading.choices["columns"]
    if chosen is None:
        column = _guess_name_column(table, titles, header)
    elif isinstance(chosen, bool):
        column = 0 if chosen else None
    else:
        column = table.find_column("row_names", chosen, titles, reading)
    reading.settled["row_names"] = False if column is None else shown[column]
    if column is None:
        otherwise = f"If the first column names them, use {hint('row_names', 1)}."
        reading.note("The rows have no names, and were numbered.", "row_names", otherwise)
    elif not table.grid.codes[int(header) :, column].any():
        text = f"The column {quoted(shown[column])} is empty, so the rows were numbered."
        reading.warn(text, "row_names")
    elif column > 0 or table.holds_values[0]:
        text = f"The rows are named by {quoted(shown[column])}."
        reading.note(text, "row_names", f"If not, use {hint('row_names')}.")
    return column


def _guess_name_column(table: Table, titles: list[str], header: bool) -> int | None:
    text_columns = np.flatnonzero(~table.holds_values).tolist()
    if unique := [c for c in text_columns if table.distinct_share(c) > 0.8]:
        return unique[0]
    body = table.grid.codes[int(header) :]
    # Text that many rows share is their class, unless each node has a row in each period.
    named = [c for c in text_columns if table.tags or len(np.unique(body[:, c])) * 3 > len(body)]
    if 0 in named or (header and titles[0] == "" and 0 not in text_columns):
        return 0
    codes = body[:, 0]
    if not named and not codes.any() and words.names_nodes(titles[0]):
        return None if words.names_nodes(titles[1]) else 0
    if table.tags and not named and codes.all():
        return 0
    if not codes.all() or len(np.unique(codes)) < len(codes):
        return named[0] if named else None
    values = table.values
    if not values.is_number[codes].any() and values.is_number[table.sample[:, 1:]].any():
        return 0
    titled = words.names_nodes(titles[0]) and not words.names_nodes(titles[1])
    return (
        0
        if titled or _are_ids(values.weights[codes], values.weights[table.sample[:, 1:]])
        else None
    )


def _label_columns(
    table: Table, titles: list[str], name_column: int | None, reading: Reading
) -> list[int]:
    if reading.options.labels is None:
        taken = {name_column}
        if reading.options.spread:
            taken |= set(_cell_columns(table, titles, reading).tolist())
        labels = [c for c in _guess_label_columns(table, titles, name_column) if c not in taken]
    else:
        labels = [table.find_column("labels", c, titles, reading) for c in reading.options.labels]
    shown = reading.settled["labels"] = tuple(reading.choices["columns"][c] for c in labels)
    if labels:
        reading.note(
            f"Kept as labels of the rows, not as nodes: {some_of([quoted(s) for s in shown])}.",
            "labels",
            f"To choose others, use {hint('labels')}.",
        )
    return labels


def _guess_label_columns(table: Table, titles: list[str], name_column: int | None) -> list[int]:
    """Columns of text at either end, and numbers there that are titled as classes or ids."""
    width, sample = table.grid.width, table.sample
    is_cell = table.values.is_number.copy()
    is_cell[sample[:, table.holds_values]] = True
    is_value = is_cell[sample] & table.values.is_value[sample] & (sample > 0)
    # A word among a few numbers, or numbers with units, are to be reported and not kept as labels.
    is_label = ~table.holds_values & (is_value.mean(axis=0) < 0.25)
    for column in np.flatnonzero(is_label).tolist():
        cells = table.grid.texts[table.sample[:20, column]]
        is_label[column] = not all(words.is_quantity(cell) for cell in cells if cell)
    for column in {0, 1, width - 1}:
        graded = np.nanmax(table.values.weights[table.sample[:, column]], initial=0) > 1
        is_label[column] |= graded and words.names_classes(titles[column])
    if name_column == 1 and titles[0] and not has_row_numbers(table):
        is_label[0] |= words.names_other_numbers(titles[0])
    return np.flatnonzero(is_label).tolist()


def _refuse_long_rows(table: Table, body: Grid, reading: Reading) -> None:
    beyond = table.grid.columns > table.grid.widths[0]
    if table.missing_titles == 0 and (long := body.codes[:, beyond].any(axis=1)).any():
        raise reading.error(
            "this row has more cells than the header. Put names that contain the delimiter in "
            f"quotes, or choose the range with {hint('cells')}.",
            body.lines[np.argmax(long)],
        )


def _without_index_title(body: Grid, corner: str, reading: Reading) -> tuple[Grid, str]:
    """A pivot table may name its columns' side in the corner, and its rows' side below that."""
    title = body.row(0)[0]
    if len(body) < 2 or body.codes[0, 1:].any() or not all(map(words.names_nodes, (title, corner))):
        return body, corner
    reading.note(f"{quoted(title)}, below the header, names a side and is not a node.")
    return body.take_rows(slice(1, None)), f"{title} / {corner}"


def _filled(names: list[str], kind: str, reading: Reading) -> list[str]:
    if all(names):
        return names
    numbers = numbered(len(names), kind[0].upper())
    if any(names):
        reading.note(
            f"Numbered {counted(names.count(''), kind)} without a name, such as "
            f"{numbers[names.index('')]}. "
            f"If that is not data, choose the range with {hint('cells')}."
        )
    return [name or number for name, number in zip(names, numbers, strict=True)]


def _part_names(corner: str) -> tuple[str, str]:
    r"""From the cell above the row names, which may name both: ``plant \ insect``."""
    rows, *columns = (name.strip() for name in re.split(r"[\\/]", corner.lstrip("# ")))
    if len(corner) > 40 or rows.startswith("Unnamed") or not any(map(str.isalpha, rows)):
        return "rows", "columns"
    return rows, columns[0] if len(columns) == 1 and columns[0] else "columns"
