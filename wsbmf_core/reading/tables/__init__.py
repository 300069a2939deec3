"""From a grid of cells, out of a text file or a workbook, to a Network."""

from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.body import find_table
from wsbmf_core.reading.tables.cell_range import cut_to_range
from wsbmf_core.reading.tables.edges import read_edges
from wsbmf_core.reading.tables.layout import guess_layout
from wsbmf_core.reading.tables.lists import read_lists
from wsbmf_core.reading.tables.matrix import read_matrix
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import interpret

_CORNER_ROWS, _CORNER_COLUMNS = 200, 100
_LAYOUTS = {
    "edges": (read_edges, "an edge list, with a link on each row", "a matrix", "matrix"),
    "matrix": (read_matrix, "a matrix of rows by columns", "an edge list", "edges"),
    "lists": (read_lists, "lists: a node, then all that it is linked to", "an edge list", "edges"),
}


def read_table(grid: Grid, reading: Reading) -> Network:
    top = grid.take_rows(slice(_CORNER_ROWS)).take_columns(slice(_CORNER_COLUMNS))
    reading.corner = {int(line): top.row(index) for index, line in enumerate(top.lines)}
    grid = cut_to_range(grid, reading)
    table = find_table(grid, interpret(grid.texts, reading), reading)
    layout = reading.settle("layout", guess_layout(table, reading.options))
    read, what, other_what, other = _LAYOUTS[layout]
    reading.note(
        f"The table was read as {what}.",
        "layout",
        f"If it is {other_what}, use {hint('layout', other)}.",
    )
    return read(table, reading)
