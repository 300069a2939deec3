"""Fill in what the options leave open about a table. The outcome is a plan, or a question."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.body import find_rows, find_table, without_comments
from wsbmf_core.reading.tables.guessing.edges import pair_offers, plan_edges
from wsbmf_core.reading.tables.guessing.layout import (
    guess_layout,
    may_be_records,
    titles_of,
    with_code_words,
)
from wsbmf_core.reading.tables.guessing.lists import plan_baskets, plan_lists
from wsbmf_core.reading.tables.guessing.matrix import plan_matrix
from wsbmf_core.reading.tables.guessing.meanings import with_meanings
from wsbmf_core.reading.tables.guessing.shapes import are_uneven_lists, first_cells_recur
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.tags import without_tags
from wsbmf_core.reading.tables.guessing.ticks import numbered_tick_offers, plan_ticks, tick_offers
from wsbmf_core.reading.tables.plan import Plan
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values, interpret

_LAYOUTS = {
    "edges": (plan_edges, "an edge list", "matrix"),
    "matrix": (plan_matrix, "a matrix of rows by columns", "edges"),
    "lists": (plan_lists, "a node and then its links on each row", "baskets"),
    "baskets": (plan_baskets, "a basket of items on each row", "lists"),
    "ticks": (plan_ticks, "a survey with a column for each option", "matrix"),
}
_SETTLE_THE_LAYOUT = ("layout", "nodes", "spread", "split", "weight", "row_names", "kind", "period")


def propose(grid: Grid, has_header: bool | None, told: str | None, reading: Reading) -> Plan:
    """A plan for `grid`. `has_header` and `told`, a layout, are what its format says."""
    values, options = interpret(grid.texts, reading), reading.options
    is_open = not told and all(getattr(options, name) is None for name in _SETTLE_THE_LAYOUT)
    reading.settle("layout", None)
    if is_open and len(top := without_comments(grid, reading)):
        reading.table.titles = dict(zip(top.columns.tolist(), top.row(0), strict=True))
        _ask_about_layout(top, values, reading)
    table = _table_proper(grid, values, has_header, reading)
    reading.table.titles = dict(zip(table.grid.columns.tolist(), titles_of(table), strict=True))
    table = without_tags(with_code_words(table, options), told, reading)
    told = "edges" if "kind" in table.tags else told
    layout = reading.settle("layout", options.layout or guess_layout(table, options, told))
    if is_open and layout == "matrix" and may_be_records(table):
        problem = "this may be a table of records rather than a matrix."
        raise Undecided(reading, problem, pair_offers(table, reading) + _offers("matrix"))
    plan_for, what, other = _LAYOUTS[layout]
    way_out = f"If it is {_LAYOUTS[other][1]}, use {hint('layout', other)}."
    reading.note(f"The table was read as {what}.", "layout", way_out)
    plan = plan_for(table, reading)

    # What the cells mean may yet be an error, beside which the app shows the columns.
    reading.table.roles = plan.roles()
    for role, tag in table.tags.items():
        reading.table.roles |= dict.fromkeys(tag.columns.tolist(), role)
    reading.table.lines = plan.body.lines
    if plan.body.lines[0] > table.grid.lines[0]:
        reading.table.title_line = int(table.grid.lines[0])
    elif table.comment_header and reading.settled.get("delimiter") != " ":
        reading.table.title_line = int(table.grid.lines[0]) - 1
    return with_meanings(plan, table, reading)


def _table_proper(grid: Grid, values: Values, has_header: bool | None, reading: Reading) -> Table:
    """The table without what stands around it, and with one row of titles at most."""
    layout, n_headers = reading.options.layout, reading.settle("header_rows", None)
    if n_headers is not None:
        has_header = n_headers > 0
        grid = grid.take_rows(np.r_[: min(1, len(grid)), max(n_headers, 1) : len(grid)])
    if layout in ("lists", "baskets", "ticks"):
        return replace(find_rows(grid, values, reading, layout), has_header=has_header)
    if has_header is None or n_headers is not None or grid.width < 2 or not len(grid):
        return replace(find_table(grid, values, reading), has_header=has_header)
    return Table(grid, values, has_header=has_header)


def _ask_about_layout(top: Grid, values: Values, reading: Reading) -> None:
    offers = tick_offers(top, values)
    if reading.options.header_rows is None:
        offers += numbered_tick_offers(top, values)
    if offers:
        problem = "some columns seem to be the options of a survey."
        raise Undecided(reading, problem, offers + _offers("edges"))
    if are_uneven_lists(top, values):
        order = ("baskets", "lists") if first_cells_recur(top) else ("lists", "baskets")
        problem = (
            "the rows differ in length, so each seems to be a list. (If names hold the delimiter, "
            "put them in quotes.)"
        )
        raise Undecided(reading, problem, _offers(*order, "edges"))


def _offers(*layouts: str) -> list[Offer]:
    return [(_LAYOUTS[name][1], {"layout": name}) for name in layouts]
