"""Choose the columns of an edge list: the likeliest two ends, any periods and any labels."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted

_MOST_CLASSES = 50
_MOST_COLUMNS_TO_TRY = 30
_ENOUGH_ROWS = 50_000


def label_columns(
    table: Table,
    body: Grid,
    titles: list[str],
    sides: tuple[SideSpec, SideSpec],
    reading: Reading,
) -> dict[int, int]:
    """For each column of labels, the side (0 or 1) that it describes."""
    chosen, ends = reading.options.labels, (*sides[0].columns, *sides[1].columns)
    keys = {s: side.columns[0] for s, side in enumerate(sides) if side.is_plain}
    if chosen is None:
        spare = [c for c in np.flatnonzero(~table.holds_values).tolist() if c not in ends]
        columns = [c for c in spare[:_MOST_COLUMNS_TO_TRY] if _holds_classes(body.codes[:, c])]
    else:
        columns = [table.find_column("labels", c, titles, reading) for c in chosen]
    shown, labels = reading.choices["columns"], {}
    for column in columns:
        found = [s for s, key in keys.items() if determines(*body.codes[:, [key, column]].T)]
        if found := found or [s for s, side in enumerate(sides) if not side.columns]:
            labels[column] = found[0]
            text = f"{quoted(shown[column])} was kept as labels of {sides[found[0]].words(shown)}."
            reading.note(text, "labels")
        elif chosen:
            raise reading.error(
                f"{quoted(shown[column])} gives some nodes of each side more than one label. "
                f"Choose another column for {hint('labels')}."
            )
    if body.width > 2:
        reading.settled["labels"] = tuple(shown[column] for column in labels)
    return labels


def guess_node_columns(table: Table, body: Grid, titles: list[str]) -> tuple[int, int]:
    ends = [words.names_end(title) for title in titles]
    if "source" in ends and "target" in ends:
        return ends.index("source"), ends.index("target")
    columns = list(range(int(has_row_numbers(table)), body.width))
    filled = [c for c in columns if table.is_filled[c]]
    columns = (filled if len(filled) >= 2 else columns)[:_MOST_COLUMNS_TO_TRY]
    if len(columns) == 2 or (not any(titles) and table.holds_values[columns[:2]].all()):
        return columns[0], columns[1]
    likely = [c for c in columns if may_hold_nodes(table, titles[c], c)]
    named = [c for c in likely if not table.holds_values[c] or words.names_nodes(titles[c])]
    # A time is a side only for want of names or ids that link anything together.
    times = [c for c in likely if holds_times(table, titles[c], c)]
    with_ids = [
        c for c in likely if c in named or _may_be_side(table, body, titles, c, named, times)
    ]
    for found in (named, with_ids):
        timeless = [c for c in found if c not in times]
        if len(timeless) >= 2:
            a, b = _first_two(table, body, timeless)
            if [a, b] == found[:2] or not determines(body.codes[:, a], body.codes[:, b]):
                return a, b
    return _first_two(table, body, next(c for c in (named, likely, columns) if len(c) >= 2))


def _may_be_side(
    table: Table, body: Grid, titles: list[str], column: int, named: list[int], times: list[int]
) -> bool:
    """Amounts follow the names. Ids there start high, or each go with one date, as receipts do."""
    if not table.holds_ids(column):
        return False
    numbers = table.values.weights[table.known_sample[:, column]]
    return (
        column < max({*named} - {*times}, default=column + 1)
        or words.mentions_nodes(titles[column])
        or np.nanmin(numbers) * 2 > np.nanmax(numbers)
        or (
            table.distinct_share(column) < 0.6
            and any(determines(*body.codes[:, [column, c]].T) for c in {*named, *times})
        )
    )


def _first_two(table: Table, body: Grid, columns: list[int]) -> tuple[int, int]:
    a, b, *rest = columns
    # A column that only describes the first, as a name does an id, would link nothing together.
    if rest and len(body) >= 10 and table.distinct_share(a) <= 0.5:
        b = next((c for c in (b, *rest) if not determines(body.codes[:, a], body.codes[:, c])), b)
    return a, b


def holds_times(table: Table, title: str, column: int) -> bool:
    texts = table.first_texts(column)
    if words.names_times(title) or sum(map(words.is_time, texts)) * 2 > len(texts):
        return True
    if not _holds_stamps(table, column):
        return False
    # Ids may look the same, but they recur, and no other column settles them.
    cells, others = table.sample[:, column], np.delete(table.sample, column, axis=1)
    return (
        (table.values.weights[cells].max() < 1e8 and not words.names_nodes(title))
        or table.distinct_share(column) > 0.9
        or any(determines(keys, cells) for keys in others.T[:3] if len(set(keys)) < len(keys))
    )


def holds_dates(table: Table, title: str, column: int) -> bool:
    texts, is_titled = table.first_texts(column), words.names_times(title)
    dates = [
        (words.is_time(t) and ":" not in t[:3]) or (is_titled and words.is_stamp(t)) for t in texts
    ]
    return sum(dates) * 2 > len(dates) or _holds_stamps(table, column)


def _holds_stamps(table: Table, column: int) -> bool:
    """Dates written as numbers, which lie closer together than amounts of that size do."""
    cells = table.known_sample[:, column]
    cells = cells[cells > 0]
    if not len(cells) or not table.values.is_number[cells.min()]:
        return False
    numbers = table.values.weights[np.unique(cells)[:200]]
    is_close = len(numbers) > 2 and numbers.max() < 1.5 * numbers.min()
    return bool(is_close and all(words.is_stamp(f"{number:.0f}") for number in numbers))


def period_columns(table: Table, body: Grid, titles: list[str], ends: tuple[int, ...]) -> list[int]:
    """The spare columns that say when each link was, the likeliest first."""
    spare = [
        c
        for c in range(int(has_row_numbers(table)), min(body.width, _MOST_COLUMNS_TO_TRY))
        if c not in ends
    ]
    ranks = {}
    for column in (c for c in spare if not words.names_weights(titles[c])):
        cells = table.known_sample[:, column]
        found = np.unique(cells[cells > 0])
        numbers = np.sort(table.values.weights[found]) if table.holds_integers(column) else None
        if holds_dates(table, titles[column], column):
            ranks[column] = 1
        elif len(found) < 2 or len(found) > max(60, len(cells) / 10):
            continue
        elif words.names_periods(titles[column]) and ":" not in table.grid.texts[found[0]]:
            ranks[column] = 0 if len(found) * 2 <= len(cells) else 2
        elif numbers is not None and _number_periods(table, numbers, body, column, ends):
            ranks[column] = 2
    return sorted(ranks, key=ranks.__getitem__)


def _number_periods(
    table: Table, numbers: np.ndarray, body: Grid, column: int, ends: tuple[int, ...]
) -> bool:
    """Years; or numbers under which a pair comes back, but never with the same one."""
    if numbers[0] >= 1800 and numbers[-1] <= 2100:
        return True
    step = np.diff(numbers).min()
    if np.ptp(numbers) >= 2 * step * len(numbers) or len(numbers) * 4 > len(body) or len(ends) != 2:
        return False
    rows = pd.DataFrame(body.codes[:_ENOUGH_ROWS, [*ends, column]])
    n_back, n_same = rows.duplicated([0, 1]).sum(), rows.duplicated().sum()
    by_chance = n_back * (rows[2].value_counts(normalize=True) ** 2).sum()
    is_sorted = (np.diff(table.values.weights[rows[2]]) >= 0).all()
    return bool(
        (is_sorted and n_back * 10 >= len(rows)) or (by_chance >= 3 and n_same <= by_chance / 20)
    )


def may_hold_nodes(table: Table, title: str, column: int) -> bool:
    cells = table.sample[:, column]
    constant = len(cells) >= 5 and (cells == cells[0]).all()
    return not (constant or words.names_weights(title))


def determines(keys: np.ndarray, cells: np.ndarray) -> bool:
    """Whether all rows with the same key have the same cell, or a blank."""
    if len(keys) > _ENOUGH_ROWS and not determines(keys[:_ENOUGH_ROWS], cells[:_ENOUGH_ROWS]):
        return False
    keys, cells = keys[(keys > 0) & (cells > 0)], cells[(keys > 0) & (cells > 0)]
    cell_of = np.zeros(keys.max(initial=0) + 1, dtype=cells.dtype)
    cell_of[keys] = cells
    return bool((cell_of[keys] == cells).all())


def _holds_classes(cells: np.ndarray) -> bool:
    return 2 <= int(np.count_nonzero(np.bincount(cells)[1:])) <= min(_MOST_CLASSES, len(cells) - 1)
