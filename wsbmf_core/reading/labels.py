"""Known labels for a network's nodes, from a table of their own."""

from __future__ import annotations

from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import unguarded
from wsbmf_core.network import Network
from wsbmf_core.reading.source import Source, load_file
from wsbmf_core.reading.text.delimited import read_rows
from wsbmf_core.wording import some_of


def read_labels(source: Source, network: Network) -> dict[str, tuple[str, ...]]:
    """Each column beside the column of names, as an entry for ``Network.attributes``.

    A lone column needs no names if it has a row for each node of one part.
    """
    file = load_file(source)
    rows = [list(map(unguarded, row)) for row in read_rows(file).values()]
    width = len(rows[0]) if rows else 0
    if width == 1 and (labels := _by_order([row[0] for row in rows], network)):
        return {file.name: labels}

    def named_nodes(choice: tuple[int, int]) -> int:
        column, part = choice
        return len({row[column] for row in rows}.intersection(network.names[part]))

    parts = range(len(network.shape))
    best = max(((c, p) for c in range(width) for p in parts), key=named_nodes, default=None)
    if width < 2 or best is None or not named_nodes(best):
        raise InputError(
            f"{file.name}: this needs a column of node names, such as "
            f"{some_of(network.names[0], 2)}, and a column of labels."
        )
    names, main_part = best
    has_header = not network.has_name(rows[0][names])
    # A name that two parts share is taken for the part that the table is mostly about.
    positions = {
        name: position
        for part in sorted(parts, key=lambda part: part == main_part)
        for position, name in enumerate(network.names[part], network.slices[part].start)
    }
    found = {positions[row[names]]: row for row in rows if row[names] in positions}
    return {
        (has_header and rows[0][c]) or f"{file.name}, column {c + 1}": tuple(
            found[position][c] if position in found else "" for position in range(network.n_nodes)
        )
        for c in range(width)
        if c != names
    }


def _by_order(cells: list[str], network: Network) -> tuple[str, ...]:
    for values in (cells, cells[1:]):
        if len(values) in network.shape:
            part = network.slices[network.shape.index(len(values))]
            return ("",) * part.start + tuple(values) + ("",) * (network.n_nodes - part.stop)
    return ()
