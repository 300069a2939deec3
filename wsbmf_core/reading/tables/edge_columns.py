"""Choose the columns of an edge list: the two ends, the weight and any labels."""

from __future__ import annotations

import numpy as np

from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables import words
from wsbmf_core.reading.tables.layout import has_row_numbers
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted, some_of

_MOST_CLASSES = 50
_MOST_COLUMNS_TO_TRY = 30


def node_columns(table: Table, body: Grid, titles: list[str], reading: Reading) -> tuple[int, int]:
    if reading.options.nodes is None:
        a, b = _guess_node_columns(table, body, titles)
    else:
        a, b = (table.find_column("nodes", c, titles, reading) for c in reading.options.nodes)
    shown = reading.choices["columns"]
    reading.settled["nodes"] = shown[a], shown[b]
    if a == b:
        raise reading.error(f"{hint('nodes')} names one column twice. Choose one for each side.")
    if body.width > 2:
        reading.note(
            f"The nodes are in {quoted(shown[a])} and {quoted(shown[b])}, "
            f"not in {some_of([quoted(s) for c, s in enumerate(shown) if c not in (a, b)])}.",
            "nodes",
            f"To choose others, use {hint('nodes')}.",
        )
    return a, b


def weight_column(
    table: Table, titles: list[str], ends: tuple[int, int], reading: Reading
) -> int | None:
    chosen, shown = reading.options.weight, reading.choices["columns"]
    spare = [c for c in range(int(has_row_numbers(table)), len(titles)) if c not in ends]
    if chosen is None or chosen is True:
        column = _guess_weight_column(table, titles, spare, ends)
    else:
        column = None if chosen is False else table.find_column("weight", chosen, titles, reading)
    if column is not None:
        reading.settled["weight"] = shown[column]
        otherwise = f"To count every row as a link, use {hint('weight', False)}."
        reading.note(f"The weights are in {quoted(shown[column])}.", "weight", otherwise)
    elif spare:
        reading.settled["weight"] = False
        otherwise = f"If a column says which rows are links, name it with {hint('weight')}."
        reading.note("Every row counts as a link, without a weight.", "weight", otherwise)
    return column


def label_columns(
    table: Table, body: Grid, titles: list[str], ends: tuple[int, int], reading: Reading
) -> dict[int, int]:
    """For each column of labels, the side (0 or 1) that it describes."""
    chosen = reading.options.labels
    if chosen is None:
        spare = [c for c in np.flatnonzero(~table.holds_values).tolist() if c not in ends]
        columns = [c for c in spare[:_MOST_COLUMNS_TO_TRY] if _holds_classes(body.codes[:, c])]
    else:
        columns = [table.find_column("labels", c, titles, reading) for c in chosen]
    shown, labels = reading.choices["columns"], {}
    for column in columns:
        sides = [s for s in (0, 1) if _determines(body.codes[:, ends[s]], body.codes[:, column])]
        if sides:
            labels[column] = sides[0]
            text = f"{quoted(shown[column])} was kept as labels of {quoted(shown[ends[sides[0]]])}."
            reading.note(text, "labels")
        elif chosen:
            raise reading.error(
                f"{quoted(shown[column])} gives some nodes of each side more than one label. "
                f"Choose another column for {hint('labels')}."
            )
    if body.width > 2:
        reading.settled["labels"] = tuple(shown[column] for column in labels)
    return labels


def _guess_node_columns(table: Table, body: Grid, titles: list[str]) -> tuple[int, int]:
    ends = [words.names_end(title) for title in titles]
    if "source" in ends and "target" in ends:
        return ends.index("source"), ends.index("target")
    columns = list(range(int(has_row_numbers(table)), min(body.width, _MOST_COLUMNS_TO_TRY)))
    if len(columns) == 2:
        return columns[0], columns[1]
    likely = [c for c in columns if _may_hold_nodes(table, titles[c], c)]
    named = [c for c in likely if not table.holds_values[c] or words.names_nodes(titles[c])]
    a, b, *rest = next(found for found in (named, likely, columns) if len(found) >= 2)
    if not any(titles) and table.holds_values[columns[:2]].all():
        return columns[0], columns[1]
    # A column that only describes the first, as a name does an id, would link nothing together.
    if rest and len(body) >= 10 and table.distinct_share(a) <= 0.5:
        b = next((c for c in (b, *rest) if not _determines(body.codes[:, a], body.codes[:, c])), b)
    return a, b


def _may_hold_nodes(table: Table, title: str, column: int) -> bool:
    cells = table.sample[:, column]
    constant = len(cells) >= 5 and (cells == cells[0]).all()
    examples = table.grid.texts[cells[:5]]
    return not (constant or words.names_weights(title) or all(map(words.is_date, examples)))


def _guess_weight_column(
    table: Table, titles: list[str], spare: list[int], ends: tuple[int, int]
) -> int | None:
    values = table.values
    has_numbers = values.is_number[table.sample].any(axis=0)
    titled = [c for c in spare if words.names_weights(titles[c]) and has_numbers[c]]
    if titled:
        return min(titled, key=lambda column: "weight" not in titles[column].lower())
    numeric = [
        c
        for c in spare
        if table.holds_values[c]
        and table.sample[:, c].any()
        and not (words.names_other_numbers(titles[c]) or words.names_classes(titles[c]))
    ]
    next_to_ends = numeric and numeric[0] == max(ends) + 1 and not any(titles)
    # Among several spare columns, one with signs is more likely a coordinate than a weight.
    alone = len(numeric) == 1 and not (values.weights[table.sample[:, numeric]] < 0).any()
    return numeric[0] if next_to_ends or alone or (numeric and len(spare) == 1) else None


def _determines(keys: np.ndarray, cells: np.ndarray) -> bool:
    """Whether all rows with the same key have the same cell, or a blank."""
    keys, cells = keys[(keys > 0) & (cells > 0)], cells[(keys > 0) & (cells > 0)]
    cell_of = np.zeros(keys.max(initial=0) + 1, dtype=cells.dtype)
    cell_of[keys] = cells
    return bool((cell_of[keys] == cells).all())


def _holds_classes(cells: np.ndarray) -> bool:
    return 2 <= int(np.count_nonzero(np.bincount(cells)[1:])) <= min(_MOST_CLASSES, len(cells) - 1)
