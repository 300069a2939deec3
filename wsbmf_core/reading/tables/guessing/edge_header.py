"""Tell whether the first row of an edge list is a link or a header."""

from __future__ import annotations

import re

import numpy as np

from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers
from wsbmf_core.reading.tables.guessing.table import Table

_SHAPES = (r".*\d.*", r"[^a-z].*", r".*[a-z].*", r".+ .+")


def has_header(table: Table) -> bool:
    if has_row_numbers(table) or table.has_words_over_values():
        return True
    if words.are_positions(table.first) and not table.holds_values[0]:
        return True
    if len(table.grid) == 1 and table.grid.width > 2:
        return not table.values.is_value[table.grid.codes[0]].any()
    top, rest = table.grid.codes[0, :2], table.grid.codes[1:, :2]
    if len(rest) > 1 and table.grid.width == 2 and not rest.any(axis=0).all():
        return True
    if (rest == top).any() or table.values.is_number[top].all():
        return _is_repeated_header(table)
    titles = table.first[:2]
    if all(map(words.names_nodes, titles)) or any(map(words.names_weights, table.first[2:3])):
        return True
    if _titles_dates(table) or table.has_numbered_titles or _titles_classes(table):
        return True
    if not len(rest) or table.comment_header:
        return False
    columns = [table.grid.texts[table.sample[:200, c]].tolist() for c in (0, 1)]
    for title, cells in zip(titles, columns, strict=True):
        if words.names_nodes(title) and not any(map(words.names_nodes, cells)):
            return True
    if all(map(_stands_out, titles, columns)):
        return True
    if all(re.search(r"\d", title) for title in titles):
        return False
    # Neither name is seen again. That marks a header only if few links are as lonely.
    lonely = np.all([np.bincount(column)[column] == 1 for column in rest.T], axis=0)
    return bool((lonely.sum() + 1) / (len(rest) + 1) < 0.05)


def is_size_line(table: Table) -> bool:
    """Whether the first row gives the number of nodes on each side, before a list of ids."""
    if len(table.grid) < 4 or not table.values.is_number[table.grid.codes[0, :2]].all():
        return False
    numbers = table.values.weights[table.grid.codes[:, :3]]
    sizes, ids = numbers[0], numbers[1:, :2]
    counts_links = len(sizes) == 3 and sizes[2] == len(ids) and (sizes[:2] >= ids.max(axis=0)).all()
    from_zero = (ids.min(axis=0) == 0).all() and (sizes[:2] == ids.max(axis=0) + 1).all()
    return bool(len(ids) >= 10 and (counts_links or from_zero))


def _titles_dates(table: Table) -> bool:
    below = table.grid.texts[table.sample[0, :30]]
    return any(
        words.is_time(cell) and not re.search(r"\d|^(NA)?$", title)
        for title, cell in zip(table.first, below, strict=False)
    )


def _titles_classes(table: Table) -> bool:
    """Whether no first cell is seen again, although a column has only a few different ones."""
    sample = table.sample[:200, :30]
    if table.grid.width < 3 or len(sample) < 8 or np.isin(table.grid.codes[0, :30], sample).any():
        return False
    return any(np.unique(column, return_counts=True)[1].min() >= 3 for column in sample.T)


def _is_repeated_header(table: Table) -> bool:
    """Files that were joined end to end have their header more than once."""
    return all(map(words.names_nodes, table.first[:2])) and not any(
        words.names_nodes(cell) for cell in table.grid.row(1)[:2]
    )


def _stands_out(title: str, cells: list[str]) -> bool:
    """Whether all cells have a shape, such as a digit or a capital, that the title lacks."""
    return len(cells) > 1 and any(
        not re.fullmatch(shape, title[:80]) and all(re.fullmatch(shape, c[:80]) for c in cells)
        for shape in _SHAPES
    )
