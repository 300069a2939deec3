"""The columns that give each link of a table its kind or its period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.building.from_links import VOTES, chosen_meanings, with_named_kinds
from wsbmf_core.building.links import Links
from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.edge_columns import guess_node_columns
from wsbmf_core.reading.tables.layout import guess_layout, has_row_numbers, titles_of
from wsbmf_core.reading.tables.period_column import find_periods, with_periods
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.text.values import Values, settle_blanks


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


def with_tags(links: Links, table: Table, reading: Reading) -> Links:
    assert links.lines is not None
    lines = links.lines
    if "kind" in table.tags:
        codes = table.tag_cells("kind", lines).codes[:, 0]
        weights = kind_weights(codes, table.values, reading, is_matrix=False)
        if n_blank := len(codes) - int(np.count_nonzero(codes)):
            weights[0] = settle_blanks(n_blank, "unknown", "those rows give no kind", reading)
        links = replace(links, weights=links.weights * weights[codes])
        links = with_kinds(links, codes, table.values, reading)
    if "period" in table.tags:
        links = with_periods(links, table.tag_cells("period", lines), reading)
    return links


def kind_weights(
    codes: np.ndarray, values: Values, reading: Reading, is_matrix: bool
) -> np.ndarray:
    """For each text, 1 if it is a kind of link, 0 for no link, and NaN for unknown."""
    weights = np.where(values.is_clear & np.isnan(values.weights), np.nan, 1.0)
    used = np.flatnonzero(np.bincount(codes.ravel()))
    texts = reading.choices["words"] = [text for text in values.texts[used][:30] if text]
    if is_matrix:
        # A matrix has to mark the pairs without a link somehow, unless it has only 1 and 0.
        marks = ("–", "—", ".", *["-"] * ("+" not in texts))
        is_zero = values.is_number[used] & (values.weights[used] == 0)
        is_gap = is_zero | np.isin(values.texts[used], marks)
        if np.count_nonzero(~is_gap & (used > 0) & (weights[used] == 1)) > 1:
            weights[used[is_gap]] = 0
    for word, meaning in chosen_meanings(reading):
        is_nay = reading.options.votes and word in map(str, VOTES["no_link"])
        weights[used[[text.lower() == word.lower() for text in values.texts[used]]]] = (
            is_nay or meaning
        )
    for option in ("no_link", "unknown"):
        reading.settle(option, ())
    return weights


def with_kinds(links: Links, codes: np.ndarray, values: Values, reading: Reading) -> Links:
    """`codes` has each link's cell. A number is one kind however it is written."""
    used, codes = np.unique(codes, return_inverse=True)
    names = [
        f"{values.weights[c]:.12g}"
        if values.is_number[c] and not reading.options.link
        else values.texts[c] or "other"
        for c in used
    ]
    if reading.options.votes:
        names = ["yea" if values.weights[code] == 1 else "nay" for code in used]
    return with_named_kinds(links, codes, names, reading)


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
    reading.choices[option] = shown = table.shown(titles)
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
