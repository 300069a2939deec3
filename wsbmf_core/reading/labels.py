"""Known labels for a network's nodes, from a table of their own."""

from __future__ import annotations

import re
from collections import Counter

from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import unguarded
from wsbmf_core.kinds import KIND_OF_LINK, original_name
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import guess_format
from wsbmf_core.reading.source import File, Source, load_file
from wsbmf_core.reading.text.delimited import read_rows
from wsbmf_core.wording import some_of

Labels = dict[str, tuple[str, ...]]

_MEASURES = re.compile(r"entropy|strength_\d+")
_WIDEST_TABLE_OF_LABELS = 12


def read_labels(source: Source | File, network: Network) -> Labels:
    """Each column beside the column of names, as an entry for ``Network.attributes``.

    A lone column needs no names if it has a row for each node of one part. In a table of
    memberships, `community` comes first, and `part` only tells the nodes apart.
    """
    file = source if isinstance(source, File) else load_file(source)
    rows = _rows(file)
    width = len(rows[0]) if rows else 0
    if width == 1 and (labels := _by_order([row[0] for row in rows], network)):
        return {file.name: labels}
    names, main_part, n_named = _column_of_names(rows, network)
    if width < 2 or not n_named:
        raise InputError(
            f"{file.name}: this needs a column of node names, such as "
            f"{some_of(network.names[0], 2)}, and a column of labels."
        )
    titles = [""] * width if network.has_name(rows[0][names]) else rows[0]
    columns = [c for c in range(width) if c != names]
    parts = [network.part_names[main_part]] * len(rows)
    if {"node", "part", "community"} <= set(titles):
        parts = [row[titles.index("part")] for row in rows]
        columns = [c for c in columns if titles[c] != "part" and not _MEASURES.fullmatch(titles[c])]
        columns.sort(key=lambda c: titles[c] != "community")
    # A name that two parts share is taken for the row's part, or else for the table's main one.
    in_part = {(part, row[names]): row for part, row in zip(parts, rows, strict=True)}
    counts, anywhere = Counter(network.node_names), {row[names]: row for row in rows}
    found: list[list[str] | None] = []
    originals = _originals(network)
    for p, part in enumerate(network.part_names):
        for name in network.names[p]:
            is_meant = counts[name] == 1 or (p == main_part and part not in parts[:2])
            original = originals[len(found)]
            row = in_part.get((part, name)) or (anywhere.get(name) if is_meant else None)
            found.append(row or (anywhere.get(original) if original != name else None))
    return {
        titles[c] or f"{file.name}, column {c + 1}": tuple(row[c] if row else "" for row in found)
        for c in columns
    }


def is_lone_column(file: File) -> bool:
    """Whether `file` has no names, so that its labels go by the order of the nodes."""
    rows = _rows(file)
    return bool(rows) and len(rows[0]) == 1


def holds_labels(file: File, network: Network) -> bool:
    """Whether `file` has one row for each of some nodes, and sorts them into classes."""
    try:
        rows = _rows(file) if guess_format(file) == "text" else []
    except InputError:
        return False
    if len(rows) < 4 or not 2 <= len(rows[0]) <= _WIDEST_TABLE_OF_LABELS:
        return False
    names, part, n_named = _column_of_names(rows, network)
    columns = [set(cells) - {""} for cells in zip(*rows[1:], strict=True)]
    is_key = len(columns.pop(names)) >= 0.95 * (len(rows) - 1)
    # Several columns of marks or counts are a matrix.
    n_cells = sum("0" in cells or len(cells) < 2 for cells in columns)
    has_classes = any(2 <= len(cells) <= 0.6 * len(rows) for cells in columns)
    is_about_part = n_named * 2 >= min(len(rows), network.shape[part])
    return is_key and is_about_part and has_classes and n_cells * 2 <= max(len(columns), 2)


def _originals(network: Network) -> list[str]:
    kinds = network.attributes.get(KIND_OF_LINK, [""] * network.n_nodes)
    return list(map(original_name, network.node_names, kinds))


def _rows(file: File) -> list[list[str]]:
    return [list(map(unguarded, row)) for row in read_rows(file).values()]


def _column_of_names(rows: list[list[str]], network: Network) -> tuple[int, int, int]:
    """The column that names the most nodes of one part, that part, and how many."""
    columns = [set(cells) for cells in zip(*rows, strict=True)]
    originals = _originals(network)
    parts = [{*network.node_names[part], *originals[part]} for part in network.slices]
    choices = ((c, p, len(a & b)) for c, a in enumerate(columns) for p, b in enumerate(parts))
    return max(choices, key=lambda choice: choice[2], default=(0, 0, 0))


def _by_order(cells: list[str], network: Network) -> tuple[str, ...]:
    for values in (cells, cells[1:]):
        if len(values) in network.shape:
            part = network.slices[network.shape.index(len(values))]
            return ("",) * part.start + tuple(values) + ("",) * (network.n_nodes - part.stop)
    return ()
