"""Read a table with a link on each row."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from wsbmf_core.building.links import Links, network_from_links
from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.edge_columns import label_columns, node_columns, weight_column
from wsbmf_core.reading.tables.edge_header import has_header, is_size_line
from wsbmf_core.reading.tables.layout import titles_of
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.tables.words import names_totals
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import settle_blanks, weights_of
from wsbmf_core.wording import counted, quoted

_MOST_NAMES_TO_COMPARE = 30_000


def read_edges(table: Table, reading: Reading) -> Network:
    body, titles = _split_header(table, reading)
    reading.choices["columns"] = shown = table.shown(titles)
    ends = node_columns(table, body, titles, reading)
    weight = weight_column(table, titles, ends, reading)
    _refuse_uneven_rows(table, body, reading)
    body = _without_totals(body, ends, reading)
    labels = label_columns(table, body, titles, ends, reading)

    (sources, row_codes), (targets, column_codes) = (_number(body.codes[:, c]) for c in ends)
    paired = (sources >= 0) & (targets >= 0)
    if not paired.all():
        reading.note(
            f"Only one node is named on {counted(int((~paired).sum()), 'row')}, from "
            f"{reading.row_word} {body.lines[np.argmin(paired)]}. It was kept, without a link."
        )
    rows = body if paired.all() else body.take_rows(paired)
    network = network_from_links(
        Links(sources[paired], targets[paired], _weights(rows, weight, table, reading), rows.lines),
        body.texts[row_codes].tolist(),
        body.texts[column_codes].tolist(),
        reading,
        (_part_name(titles[ends[0]], "sources"), _part_name(titles[ends[1]], "targets")),
    )
    attributes = {
        shown[column]: _labels(body, column, (sources, targets)[side], network, side)
        for column, side in labels.items()
    }
    for names in network.names:
        if len(names) <= _MOST_NAMES_TO_COMPARE:
            _note_lookalikes(names, reading)
            _note_lists(names, reading)
    return replace(network, attributes=attributes)


def _split_header(table: Table, reading: Reading) -> tuple[Grid, list[str]]:
    untitled = [""] * table.grid.width
    if reading.options.header is not False and is_size_line(table):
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
            f"{hint('layout', 'lists')}; to leave the extra cells out, use {hint('cells')}.",
            body.lines[row],
        )


def _without_totals(body: Grid, ends: tuple[int, int], reading: Reading) -> Grid:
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


def _number(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the nodes of a column as they appear, with -1 for a blank; and give their codes."""
    distinct = pd.unique(codes)
    distinct = distinct[distinct > 0]
    numbers = np.full(codes.max() + 1, -1, dtype=np.int32)
    numbers[distinct] = np.arange(len(distinct))
    return numbers[codes], distinct


def _weights(rows: Grid, column: int | None, table: Table, reading: Reading) -> np.ndarray:
    if column is None:
        return np.ones(len(rows))
    codes = rows.codes[:, column]
    weights = weights_of(codes, rows.lines, table.values, reading)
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
    body: Grid, column: int, nodes: np.ndarray, network: Network, side: int
) -> tuple[str, ...]:
    codes = np.zeros(network.n_nodes, dtype=np.int32)
    known = (nodes >= 0) & (body.codes[:, column] > 0)
    codes[network.slices[side]][nodes[known]] = body.codes[known, column]
    return tuple(body.texts[codes])


def _note_lookalikes(names: tuple[str, ...], reading: Reading) -> None:
    """Names are typed anew on every row, so a slip makes a second node."""
    seen: dict[str, str] = {}
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
        plain = plain.replace("’", "'")
        if seen.setdefault(plain, name) != name:
            reading.note(
                f"Names that differ only slightly, as {quoted(seen[plain])} and {quoted(name)} do, "
                "are different nodes. If they are one, spell them alike."
            )
            return


def _note_lists(names: tuple[str, ...], reading: Reading) -> None:
    """Forms put all the boxes that someone ticked into one cell."""
    pieces = {name: [p.strip() for p in re.split("[;,|]", name)] for name in names}
    uses = Counter(piece for several in pieces.values() for piece in several)
    lists = [n for n, p in pieces.items() if len(p) > 1 and min(uses[piece] for piece in p) > 1]
    if len(lists) * 4 > len(names) and any(piece in pieces for piece in pieces[lists[0]]):
        reading.note(
            f"A cell such as {quoted(lists[0])} is one node. If it lists several, "
            f"give each a cell of its own and use {hint('layout', 'lists')}."
        )


def _part_name(title: str, default: str) -> str:
    return title.lstrip("#% ") if any(map(str.isalpha, title)) else default
