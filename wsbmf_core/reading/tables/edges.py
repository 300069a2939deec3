"""Read a table with a link on each row."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from wsbmf_core.building.from_links import network_from_links
from wsbmf_core.building.links import Links
from wsbmf_core.building.options import hint
from wsbmf_core.building.questions import Offer
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.codes import ask_about_codes, with_whole_roll_names
from wsbmf_core.reading.tables.edge_columns import label_columns, period_columns, weight_column
from wsbmf_core.reading.tables.edge_header import has_header, is_size_line
from wsbmf_core.reading.tables.layout import titles_of
from wsbmf_core.reading.tables.members import Members, SideSpec
from wsbmf_core.reading.tables.missing import missing_codes
from wsbmf_core.reading.tables.records import Records, choose_sides
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.tables.tags import with_tags
from wsbmf_core.reading.tables.words import names_totals, names_weights
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import settle_blanks, weights_of
from wsbmf_core.shaping.merging import plain_name
from wsbmf_core.wording import counted, quoted

_MOST_NAMES_TO_COMPARE = 30_000


def read_edges(table: Table, reading: Reading) -> Network:
    body, titles = _split_header(table, reading)
    reading.choices["columns"] = shown = table.shown(titles)
    if not reading.options.spread:
        _refuse_uneven_rows(table, body, reading)
    sides = choose_sides(table, body, titles, reading)
    ends = (*sides[0].columns, *sides[1].columns)
    is_plain = all(side.is_plain for side in sides)
    # A number beside a list describes the row more often than it weighs each link.
    weighable = is_plain or reading.options.weight or any(map(names_weights, titles))
    periods = period_columns(table, body, titles, ends)
    weight = weight_column(table, titles, ends, periods, reading) if weighable else None
    if "period" not in table.tags and (periods := [c for c in periods if c != weight]):
        _note_periods(table, titles, periods, reading)
    if body.width > 2:
        reading.offer("kind", shown)
        reading.offer("period", shown)
    if is_plain:
        body = _without_totals(body, ends, reading)
        if "kind" not in table.tags:
            ask_about_codes(table, body, titles, ends, weight, reading)
        body = with_whole_roll_names(body, titles, reading)
    labels = label_columns(table, body, titles, sides, reading)

    missing = missing_codes(body, sides, reading)
    first, second = (side.members(body, reading.name, missing) for side in sides)
    at, sources, targets = first.paired_with(second, reading.name)
    if len(lone := np.flatnonzero(np.bincount(at, minlength=len(body)) == 0)):
        reading.note(
            f"Only one node is named on {counted(len(lone), 'row')}, from "
            f"{reading.row_word} {body.lines[lone[0]]}. It was kept, without a link."
        )
    weights = _weights(body, at, weight, table, reading)
    network = network_from_links(
        with_tags(Links(sources, targets, weights, body.lines[at]), table, reading),
        first.names,
        second.names,
        reading,
        (_part_name(sides[0], titles, "sources"), _part_name(sides[1], titles, "targets")),
    )
    attributes = {
        shown[column]: _labels(body, column, (first, second)[side], network, side)
        for column, side in labels.items()
    }
    for names in network.names:
        if len(names) <= _MOST_NAMES_TO_COMPARE:
            _note_lookalikes(names, reading)
    return replace(network, attributes=attributes)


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
    reading.choices["likely periods"] = shown = [reading.choices["columns"][c] for c in periods]
    column = table.option_for(periods[0], titles)
    way_out = f"To keep them apart, use read_periods with {hint('period', column)}."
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


def _weights(
    body: Grid, rows: np.ndarray, column: int | None, table: Table, reading: Reading
) -> np.ndarray:
    if column is None:
        return np.ones(len(rows))
    codes = body.codes[rows, column]
    weights = weights_of(codes, body.lines[rows], table.values, reading)
    n_zero = int(np.count_nonzero((weights[codes] == 0) & (codes > 0)))
    if n_blank := len(codes) - int(np.count_nonzero(codes)):
        if n_zero:
            guess, why = "unknown", "the table also has zeros"
        elif table.values.is_number[codes].any():
            guess, why = "one", "the pairs are listed and no weight is zero"
        else:
            guess, why = "zero", "only the other rows are marked"
        weights[0] = settle_blanks(n_blank, guess, why, reading)
    if n_zero:
        reading.note(f"A weight of 0 is no link ({counted(n_zero, 'row')}); its nodes were kept.")
    return weights[codes]


def _labels(
    body: Grid, column: int, members: Members, network: Network, side: int
) -> tuple[str, ...]:
    codes, cells = np.zeros(network.n_nodes, dtype=np.int32), body.codes[members.rows, column]
    codes[network.slices[side]][members.nodes[cells > 0]] = cells[cells > 0]
    return tuple(body.texts[codes])


def _note_lookalikes(names: tuple[str, ...], reading: Reading) -> None:
    """Names are typed anew on every row, so a slip makes a second node."""
    seen: dict[str, str] = {}
    for name in names:
        plain = plain_name(name)
        if seen.setdefault(plain, name) != name:
            reading.note(
                f"Names that differ only slightly, as {quoted(seen[plain])} and {quoted(name)} do, "
                "are different nodes. If they are one, merge them: on the Data page, with "
                "--merge-alike, or with Network.merged."
            )
            return


def _part_name(side: SideSpec, titles: list[str], default: str) -> str:
    if not side.columns:
        return "rows"
    title = titles[side.columns[0]]
    if len(side.columns) > 1:
        title = re.sub(r"[\W_]*\d+\W*$", "", title)
    return title.lstrip("#% ") if any(map(str.isalpha, title)) else default
