"""Tell an edge list from a matrix."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.building.options import Options
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.shapes import (
    list_separator,
    numbered_ids,
    seldom_repeat,
    shared_columns,
)
from wsbmf_core.reading.tables.guessing.table import Table

_MOST_CODES = 12


def guess_layout(table: Table, options: Options, told: str | None = None) -> str:
    if options.spread or options.split or options.nodes or options.weight is not None:
        return "edges"
    if options.row_names is not None:
        return "matrix"
    return told or ("matrix" if _is_matrix(table) else "edges")


def titles_of(table: Table) -> list[str]:
    """The first row, moved right if it leaves out the cell above the row names."""
    return ["", *table.first[:-1]] if table.missing_titles == 1 else table.first


def has_row_numbers(table: Table) -> bool:
    """Whether the first column is the index that R and pandas write before the data."""
    title = titles_of(table)[0]
    if table.grid.width < 3 or not words.names_row_numbers(title) or not table.holds_integers(0):
        return False
    if title == "" or title.startswith("Unnamed"):
        return table.missing_titles == 0 or not table.values.is_number[table.grid.codes[0, 0]]
    # In id, event, weight the ids are one side, even if they happen to count the rows.
    last = titles_of(table)[-1]
    is_a_side = table.grid.width == 3 and (
        words.names_weights(last) or words.names_other_numbers(last)
    )
    return table.counts_rows(0) and not is_a_side


def with_code_words(table: Table, options: Options) -> Table:
    """Count as values the few words that rows repeat from column to column, such as p, n and z."""
    cells, values = table.known_sample[:200, 1:], table.values
    if (
        cells.shape[1] < 2
        or options.nodes
        or options.spread
        or options.layout not in (None, "matrix")
    ):
        return table
    in_columns = np.concatenate([np.unique(column) for column in cells.T])
    words, n_columns = np.unique(in_columns[~values.is_value[in_columns]], return_counts=True)
    shared = words[n_columns >= 2]
    is_value = values.is_value.copy()
    is_value[shared] = True
    coded = cells[:, is_value[cells].mean(axis=0) > 0.5]
    is_wide = coded.shape[1] > 3 or table.distinct_share(0) > 0.8
    if not 0 < len(shared) <= _MOST_CODES or not is_wide or coded.shape[1] * 2 <= cells.shape[1]:
        return table
    if seldom_repeat(np.where(values.is_number[coded], 0, coded)):
        return table
    return replace(table, values=replace(values, is_value=is_value))


def _is_matrix(table: Table) -> bool:
    skip = int(has_row_numbers(table))
    titles, holds_values = titles_of(table)[skip:], table.holds_values[skip:]
    if {"source", "target"} <= set(map(words.names_end, titles[:12])):
        return False
    if not table.is_filled[skip:].all() and table.is_filled.sum() >= 2 + skip and any(titles):
        # Empty columns are nodes without links only beside the filled columns of a matrix.
        filled = replace(
            table,
            grid=table.grid.take_columns(table.is_filled | (np.arange(table.grid.width) < skip)),
        )
        if filled.distinct_share(skip) <= 0.8 or filled.holds_names[skip:].all():
            return _is_matrix(filled)
    if not holds_values[1]:
        return _is_mostly_cells(table, skip)
    one_row_of_marks_each = table.distinct_share(skip) == 1 and only_marks(table, skip + 1)
    if len(titles) <= 8 and titles_name_links(titles) and not one_row_of_marks_each:
        return False
    if holds_values[0]:
        return _numbers_are_matrix(table, skip)
    return _named_rows_are_matrix(table, skip)


def titles_name_links(titles: list[str]) -> bool:
    both_ends = words.names_nodes(titles[0]) and words.names_nodes(titles[1])
    then_weights = len(titles) == 3 and words.names_weights(titles[2])
    more_nodes = len(titles) > 2 and all(map(words.names_nodes, titles[2:]))
    stems = [title.rstrip("0123456789") for title in titles]
    if len(titles) > 2 and len(set(stems[len(titles) > 3 :])) == 1:
        return False
    return (both_ends and not more_nodes) or (then_weights and not words.names_weights(titles[1]))


def only_marks(table: Table, column: int) -> bool:
    weights = table.values.weights[table.sample[:, column:]]
    return bool(((weights == 0) | (weights == 1) | np.isnan(weights)).all())


def _zero_share(table: Table, columns: slice | np.ndarray) -> float:
    """The share of cells that are blank, zero or unknown: high in a matrix, low among ids."""
    return float(np.mean(~(table.values.weights[table.sample[:, columns]] > 0)))


def _is_mostly_cells(table: Table, skip: int) -> bool:
    """The second column is text: a matrix only if it describes the rows of many cells."""
    cells = table.holds_values & (np.arange(table.grid.width) > skip)
    n_cells, n_others = cells.sum(), table.grid.width - skip - cells.sum()
    if n_cells < 2:
        return False
    one_row_each = table.distinct_share(skip) == 1
    if n_cells >= 3 * n_others:
        return one_row_each or _zero_share(table, cells) >= 0.3
    return one_row_each and _zero_share(table, cells) >= 0.25


def _named_rows_are_matrix(table: Table, skip: int) -> bool:
    """Names, then numbers: the cells of a matrix, or the ids of the other side."""
    width = table.grid.width - skip
    if width == 2:
        return table.distinct_share(skip) == 1 and only_marks(table, skip + 1)
    if titles_of(table)[skip] == "" or table.distinct_share(skip) > 0.8:
        return True
    ids = table.holds_integers(skip + 1) and _zero_share(table, slice(skip + 1, skip + 2)) < 0.3
    return width > 6 or not ids or only_marks(table, skip + 1)


def _numbers_are_matrix(table: Table, skip: int) -> bool:
    """Nothing but numbers in the first two columns."""
    width = table.grid.width - skip
    if not table.holds_values[skip:].all() and width <= 6:
        # The names may come last.
        are_ids = table.holds_integers(skip) and _zero_share(table, slice(skip, skip + 2)) < 0.25
        return table.distinct_share(-1) == 1 and all(table.holds_values[:-1]) and not are_ids
    if width > 5 or only_marks(table, skip):
        return True
    if not (table.holds_integers(skip) and table.holds_integers(skip + 1)):
        return width > 2 or table.values.is_number[table.sample[:, skip:]].all()
    titles = titles_of(table)[skip:]
    if skip and all(map(str.isdecimal, titles)) and (width > 3 or not words.are_positions(titles)):
        return True
    if table.distinct_share(skip) == 1 and len(table.grid) > 2:
        has_titles = skip or (width > 2 and table.has_words_over_values())
        if has_titles or (width > 2 and only_marks(table, 1)):
            return True
    return _are_counts(table, skip)


def _are_counts(table: Table, skip: int) -> bool:
    """Small counts are often zero and repeat in pairs; the ids of an edge list seldom do either."""
    zeros = [_zero_share(table, slice(c, c + 1)) for c in range(skip, table.grid.width)]
    pairs = table.sample[:1000, skip : skip + 2]
    repeats = 1 - len(np.unique(pairs, axis=0)) / len(pairs)
    if repeats >= 0.1 and min(zeros) >= 0.1:
        return True
    if len(zeros) == 2 or (repeats == 0 and len(pairs) >= 12):
        return False
    return max(zeros[:2]) > 0 and float(np.mean(zeros[2:])) >= 0.2


def may_be_records(table: Table) -> bool:
    """Whether a seeming matrix is a few measurements of each row, beside names that recur."""
    if numbered_ids(table):
        return True
    filled = table.known_sample.any(axis=0)
    texts, cells = np.flatnonzero(table.holds_names & filled).tolist(), ~table.holds_names & filled
    if (
        texts
        and len(table.grid) >= 8
        and (_are_keyed(table, texts, cells) or _is_form(table, texts))
    ):
        return True
    if len(texts) < 2 or len(table.grid) < 8 or cells.sum() > max(6, 2 * len(texts)):
        return False
    sample = table.known_sample[:1000]
    has_lists = any(list_separator(table.grid.texts[sample[:, c]].tolist()) for c in texts)
    is_wide = has_lists or bool(shared_columns(sample, texts, titles_of(table)))
    if not cells.any():
        return is_wide
    # Records have blanks too, but it is a matrix that has zeros.
    numbers = table.values.weights[sample[:, cells]][sample[:, cells] > 0]
    has_gaps = not (numbers > 1).any() or np.mean(numbers == 0) >= 0.25
    recurring = [c for c in texts if table.distinct_share(c) <= 0.5]
    is_dense = _zero_share(table, cells) < 0.25
    return not has_gaps and (is_wide or (is_dense and len(recurring) >= 2))


def _are_keyed(table: Table, texts: list[int], cells: np.ndarray) -> bool:
    """Whether names recur beside numbers with hardly a zero, titled as ids or dates."""
    titles = [title for title, is_cell in zip(titles_of(table), cells, strict=True) if is_cell]
    n_keys = sum(words.names_other_numbers(t) and not any(map(str.isdigit, t)) for t in titles)
    if n_keys < max(2, len(titles) / 4) or all(table.distinct_share(c) > 0.5 for c in texts):
        return False
    known = table.known_sample[:, cells]
    return bool(np.mean(table.values.weights[known[known > 0]] == 0) < 0.1)


def _is_form(table: Table, texts: list[int]) -> bool:
    """Whether some column lists ticked options, and no other could name the rows in its place."""
    sample = table.known_sample[:1000]
    lists = [c for c in texts if list_separator(table.grid.texts[sample[:, c]].tolist())]
    if not lists:
        return False
    names = [c for c in texts if table.distinct_share(c) > 0.8]
    names = [c for c in names if not any(map(words.is_time, table.first_texts(c)))]
    return names[0] in lists if names else not table.values.is_number[sample].any()
