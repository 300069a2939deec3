"""The columns that give each link of a table its kind or its period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.edge_columns import guess_node_columns
from wsbmf_core.reading.tables.guessing.layout import guess_layout, has_row_numbers, titles_of
from wsbmf_core.reading.tables.guessing.period_column import find_periods
from wsbmf_core.reading.tables.guessing.table import Table


def without_tags(table: Table, told: str | None, reading: Reading) -> Table:
    """Set those columns aside, so that the rest is read as if they were not there."""
    options = reading.options
    if options.period or options.every:
        table = _set_aside(table, "period", find_periods(table, reading), reading)
    if options.kind is True and (options.layout or guess_layout(table, options, told)) == "edges":
        table = _set_aside(table, "kind", [_spare_column(table, reading)], reading)
    elif not isinstance(options.kind, bool | None):
        column = table.find_column("kind", options.kind, titles_of(table), reading)
        table = _set_aside(table, "kind", [column], reading)
    return table


def _spare_column(table: Table, reading: Reading) -> int:
    titles, nodes = titles_of(table), reading.options.nodes
    ends = [table.find_column("nodes", c, titles, reading) for c in nodes or ()]
    if not ends:
        ends = [*guess_node_columns(table, table.grid.take_rows(slice(1, None)), titles)]
    spare = [c for c in range(int(has_row_numbers(table)), table.grid.width) if c not in ends]
    if len(spare) != 1:
        example = hint("kind", table.option_for(spare[0], titles)) if spare else hint("kind")
        raise reading.error(
            f"in a list of links, a column must give the kinds. Name it with {example}."
        )
    return spare[0]


def _set_aside(table: Table, option: str, columns: list[int], reading: Reading) -> Table:
    titles, wanted = titles_of(table), getattr(reading.options, option)
    shown = table.shown(titles)
    reading.settled[option] = shown[columns[-1]]
    # A rating may give the weight as well as the kind.
    is_weight = not isinstance(wanted, bool | None) and wanted == reading.options.weight
    rest = [c for c in range(table.grid.width) if c not in columns or is_weight]
    if len(rest) < 2:
        raise reading.error(
            f"beside the column for {hint(option)}, two must be left for the nodes."
        )
    is_title = isinstance(wanted, str) and not wanted.isdecimal() and wanted in titles
    has_header = table.has_header or (
        True if is_title or table.has_words_over_values() else table.has_header
    )
    comment = table.comment_header and [table.comment_header[c] for c in rest]
    tags = {**table.tags, option: table.grid.take_columns(columns)}
    grid = table.grid.take_columns(rest)
    if table.missing_titles == 1:
        # R leaves out the title above the row names, so each title stands one column early.
        codes = grid.codes.copy()
        codes[0] = np.r_[0, table.grid.codes[0, :-1]][rest]
        grid = replace(grid, codes=codes, widths=np.r_[table.grid.columns[-1], grid.widths[1:]])
    return Table(grid, table.values, comment, has_header, tags)
