"""From a grid of cells, out of a text file, a workbook or a data frame, to a Network."""

from __future__ import annotations

from dataclasses import replace

from wsbmf_core.building.options import hint
from wsbmf_core.building.questions import Offer, Undecided, asking
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.body import find_rows, find_table, without_comments
from wsbmf_core.reading.tables.cell_range import cut_to_range
from wsbmf_core.reading.tables.edges import pair_offers, read_edges
from wsbmf_core.reading.tables.layout import guess_layout, may_be_records, with_code_words
from wsbmf_core.reading.tables.lists import read_baskets, read_lists
from wsbmf_core.reading.tables.matrix import read_matrix
from wsbmf_core.reading.tables.node_table import NodeTable, with_node_table
from wsbmf_core.reading.tables.shapes import are_uneven_lists, first_cells_recur
from wsbmf_core.reading.tables.shared_names import settle_shared_names
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.tables.tags import without_tags
from wsbmf_core.reading.tables.ticks import read_ticks, tick_offers
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values, interpret

_CORNER_ROWS, _CORNER_COLUMNS = 200, 100
_LAYOUTS = {
    "edges": (read_edges, "an edge list", "matrix"),
    "matrix": (read_matrix, "a matrix of rows by columns", "edges"),
    "lists": (read_lists, "a node and then its links on each row", "baskets"),
    "baskets": (read_baskets, "a basket of items on each row", "lists"),
    "ticks": (read_ticks, "a survey with a column for each option", "matrix"),
}
_SETTLE_THE_LAYOUT = ("layout", "nodes", "spread", "split", "weight", "row_names", "kind", "period")


def read_table(
    grid: Grid,
    reading: Reading,
    node_table: NodeTable | None = None,
    has_header: bool | None = None,
    layout: str | None = None,
) -> Network:
    """Give `has_header` and `layout` where the format tells them. The options still prevail."""
    top = grid.take_rows(slice(_CORNER_ROWS)).take_columns(slice(_CORNER_COLUMNS))
    reading.corner = {int(line): top.row(index) for index, line in enumerate(top.lines)}

    def read(trial: Reading) -> Network:
        network = _read(cut_to_range(grid, trial), has_header, layout, trial)
        if node_table:
            return with_node_table(network, node_table, trial)
        return settle_shared_names(network, trial)

    return asking(read, reading)


def _read(grid: Grid, has_header: bool | None, told: str | None, reading: Reading) -> Network:
    values, options = interpret(grid.texts, reading), reading.options
    is_open = not told and all(getattr(options, name) is None for name in _SETTLE_THE_LAYOUT)
    reading.settle("layout", None)
    if is_open:
        _ask_about_layout(without_comments(grid, reading), values, reading)
    if options.layout in ("lists", "baskets", "ticks"):
        table = replace(find_rows(grid, values, reading, options.layout), has_header=has_header)
    elif has_header is None or grid.width < 2 or not len(grid):
        table = find_table(grid, values, reading)
    else:
        table = Table(grid, values, has_header=has_header)
    table = without_tags(with_code_words(table, options), told, reading)
    told = "edges" if "kind" in table.tags else told
    layout = reading.settle("layout", options.layout or guess_layout(table, options, told))
    if is_open and layout == "matrix" and may_be_records(table):
        problem = "this may be a table of records rather than a matrix."
        raise Undecided(reading, problem, pair_offers(table, reading) + _offers("matrix"))
    read, what, other = _LAYOUTS[layout]
    way_out = f"If it is {_LAYOUTS[other][1]}, use {hint('layout', other)}."
    reading.note(f"The table was read as {what}.", "layout", way_out)
    return read(table, reading)


def _ask_about_layout(top: Grid, values: Values, reading: Reading) -> None:
    if offers := tick_offers(top, values):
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
