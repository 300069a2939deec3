"""Plan a table with a link on each row, or with a record that names several."""

from __future__ import annotations

import re

import numpy as np

from wsbmf_core.building.hints import hint, wording
from wsbmf_core.building.questions import Offer
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import NoLinks
from wsbmf_core.reading.tables.guessing.codes import ask_about_codes, with_whole_roll_names
from wsbmf_core.reading.tables.guessing.edge_columns import label_columns, period_columns
from wsbmf_core.reading.tables.guessing.edge_header import has_header, is_size_line
from wsbmf_core.reading.tables.guessing.layout import titles_of
from wsbmf_core.reading.tables.guessing.missing import missing_codes
from wsbmf_core.reading.tables.guessing.records import Records, choose_sides
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.weights import harmless_weights, weight_column
from wsbmf_core.reading.tables.guessing.words import (
    mentions_nodes,
    names_nodes,
    names_row_numbers,
    names_totals,
)
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.tables.plan import Listing, Plan
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted


def plan_edges(table: Table, reading: Reading) -> Plan:
    body, titles = _split_header(table, reading)
    reading.choices["columns"] = shown = table.shown(titles)
    if not reading.options.spread:
        _refuse_uneven_rows(table, body, reading)
    sides = choose_sides(table, body, titles, reading)
    missing = missing_codes(body, sides, reading)
    _refuse_empty_sides(table, body, titles, sides, missing, reading)
    ends = (*sides[0].columns, *sides[1].columns)
    periods = period_columns(table, body, titles, ends)
    weight = weight_column(table, titles, sides, periods, reading)
    if "period" not in table.tags and (periods := [c for c in periods if c != weight]):
        _note_periods(table, titles, periods, reading)
    if all(side.is_plain for side in sides):
        body = _without_totals(body, ends, reading)
        if "kind" not in table.tags:
            ask_about_codes(table, body, titles, ends, weight, reading)
        body = with_whole_roll_names(body, titles, reading)
    if weight is not None:
        weight = harmless_weights(table, body, titles, sides, weight, reading)
    labels = label_columns(table, body, titles, sides, reading)
    return Plan(
        body,
        table.values,
        Listing(*sides, missing, weight),
        (_part_name(sides[0], titles, "sources"), _part_name(sides[1], titles, "targets")),
        {shown[column]: (column, side) for column, side in labels.items()},
    )


def _refuse_empty_sides(
    table: Table,
    body: Grid,
    titles: list[str],
    sides: tuple[SideSpec, SideSpec],
    missing: np.ndarray,
    reading: Reading,
) -> None:
    """Name an empty column of nodes, also where the guess took amounts in its place."""
    groups = [list(side.columns) for side in sides if side.columns]
    if reading.options.nodes is None and any(
        table.holds_values[c] and not mentions_nodes(titles[c]) and not table.holds_ids(c)
        for c, *_ in groups
    ):
        groups += [
            [c] for c in (0, 1) if names_nodes(titles[c]) and not names_row_numbers(titles[c])
        ]
    for columns in groups:
        cells = body.codes[:, columns]
        if all(np.isin(some, [0, *missing]).all() for some in (cells[:100], cells)):
            title = quoted(table.shown(titles)[columns[0]])
            raise reading.error(
                f"there are no links, since the column {title} is empty and names no nodes. "
                f"Fill it in, or choose another with {hint('nodes')}.",
                kind=NoLinks,
            )


def pair_offers(table: Table, reading: Reading) -> list[Offer]:
    """Every plausible pair of sides, should the table be one of records."""
    records = Records(table, *_split_header(table, Reading(reading.name, reading.options)), reading)
    guess = records.chosen()
    return records.offers(guess, records.rivals(guess))


def _split_header(table: Table, reading: Reading) -> tuple[Grid, list[str]]:
    untitled = [""] * table.grid.width
    if reading.options.header is not False and not table.has_header and is_size_line(table):
        reading.settle("header", True)
        reading.note(
            f"The first line ({', '.join(table.first)}) gives sizes and is not a link.",
            "header",
            f"If it is a link, use {hint('header', False)}.",
        )
        return table.grid.take_rows(slice(1, None)), untitled
    wanted = {str(c).lower() for c in reading.options.nodes or () if not str(c).isdecimal()}
    named_in_first = bool(wanted) and wanted <= {title.lower() for title in table.first}
    if not table.settle_header(named_in_first or has_header(table), reading):
        return table.grid, table.comment_header or untitled
    body = table.grid.take_rows(slice(1, None))
    again = np.flatnonzero(body.codes[:, 1] == table.grid.codes[0, 1])
    again = again[(body.codes[again] == table.grid.codes[0]).all(axis=1)]
    if 0 < again.size < len(body):
        reading.note(f"Skipped {counted(again.size, 'repeat')} of the header.")
        body = body.take_rows(np.delete(np.arange(len(body)), again))
    numbered_rows = table.missing_titles == 1 and table.holds_integers(0) and table.grid.width > 2
    return body, titles_of(table) if numbered_rows and table.distinct_share(0) == 1 else table.first


def _note_periods(table: Table, titles: list[str], periods: list[int], reading: Reading) -> None:
    shown = [reading.choices["columns"][c] for c in periods]
    column = table.option_for(periods[0], titles)
    how = " with ".join(filter(None, (wording().periods, hint("period", column))))
    way_out = f"To keep them apart, use {how}."
    if table.holds_values[periods[0]]:
        way_out += f" If they are weights, use {hint('weight', column)}."
    reading.note(f"{quoted(shown[0])} seems to hold periods, which were pooled.", "period", way_out)


def _refuse_uneven_rows(table: Table, body: Grid, reading: Reading) -> None:
    """Text in a cell that other rows lack is most often half of a name."""
    usual = (
        table.grid.widths[0]
        if reading.settled["header"]
        else body.widths[body.widths > 1].min(initial=2**30)
    )
    if table.missing_titles and reading.settled["header"]:
        return
    extra = body.codes[:, body.columns > usual]
    is_odd = extra > 0 if reading.settled["header"] else ~table.values.is_value[extra]
    if (long := is_odd.any(axis=1)).any():
        row = int(np.argmax(long))
        raise reading.error(
            f"this row has {body.widths[row]} cells where others have {usual}. Put names that "
            f"contain the delimiter in quotes. If each row lists all the links of one node, use "
            f"{hint('layout', 'lists')}; if it has no name, {hint('layout', 'baskets')}; "
            f"to leave the extra cells out, use {hint('cells')}.",
            body.lines[row],
        )


def _without_totals(body: Grid, ends: tuple[int, ...], reading: Reading) -> Grid:
    last = body.row(-1)
    cells = [last[end] for end in ends]
    if len(body) < 2 or not any(map(names_totals, [last[0], *cells])):
        return body
    other = min(cells, key=names_totals)
    is_count = other == str(len(body) - 1) and not body.row(0)[ends[1]].isdecimal()
    if not reading.settle("totals", not all(cells) or is_count or all(map(names_totals, cells))):
        return body
    reading.note(
        f"The last row ({quoted(next(filter(names_totals, last)))}) holds totals, not a link.",
        "totals",
        f"To keep it, use {hint('totals', False)}.",
    )
    return body.take_rows(slice(-1))


def _part_name(side: SideSpec, titles: list[str], default: str) -> str:
    if not side.columns:
        return "rows"
    title = titles[side.columns[0]]
    if len(side.columns) > 1:
        title = re.sub(r"[\W_]*\d+\W*$", "", title)
    return title.lstrip("#% ") if any(map(str.isalpha, title)) else default
