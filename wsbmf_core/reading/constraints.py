"""Constraints from CSV: the columns a, b, kind, and optionally gamma, a_part, b_part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wsbmf_core.building.names import tidy
from wsbmf_core.constraints import Constraint, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import unguarded
from wsbmf_core.multipartite import Node
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File, Source, load_file
from wsbmf_core.reading.text.delimited import read_rows

CONSTRAINT_COLUMNS = ("a", "b", "kind")


def read_constraints(source: Source, network: Network) -> list[Constraint]:
    r"""Read constraints from a CSV file.

    Args:
        source: A path or an open file, with the columns `a`, `b` and `kind`. A node is always a
            name. It may also have `gamma`, which is empty for a firm constraint, and `a_part` and
            `b_part`, for a name that is in two parts.
        network: The Network that each line is checked against.

    Returns:
        A ``Constraint`` for each line, ready for ``fit``.

    >>> import io
    >>> from wsbmf_core import load_sample
    >>> read_constraints(io.StringIO("a,b,kind\nE1,E14,apart"), load_sample("southern_women"))
    [Constraint(a='E1', b='E14', kind='absence', gamma=None)]
    """
    file = load_file(source)
    constraints = []
    for line, cells in records(file, CONSTRAINT_COLUMNS):
        try:
            constraint = _constraint(cells, network)
            resolve(network, [constraint])
        except InputError as error:
            way_out = " Here, use the columns a_part and b_part." * ("ambiguous" in str(error))
            raise InputError(f"{file.name}, line {line}: {error}{way_out}") from None
        constraints.append(constraint)
    return constraints


def records(file: File, columns: Sequence[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line below the header that has `columns`, with its cells by lower-case title."""
    rows = read_rows(file)
    first = next((n for n, row in rows.items() if set(columns) <= set(_lower(row))), None)
    if first is None:
        listed = f"{', '.join(columns[:-1])} and {columns[-1]}"
        raise InputError(f"{file.name}: the header must have the columns {listed}.")
    header = _lower(rows[first])
    for line, row in rows.items():
        if line > first and _lower(row) != header:
            yield line, dict(zip(header, map(unguarded, row), strict=True))


def _lower(row: Sequence[str]) -> list[str]:
    return [cell.lower() for cell in row]


def _constraint(cells: dict[str, str], network: Network) -> Constraint:
    kind, gamma = cells["kind"].lower(), cells.get("gamma", "")
    try:
        weight = None if gamma.lower() in ("", "firm", "na") else float(gamma.replace(",", "."))
    except ValueError:
        raise InputError(f'"{gamma}" is not a number. Leave gamma empty for firm.') from None
    a, b = (named_node(network, cells[end], cells.get(f"{end}_part", "")) for end in "ab")
    return Constraint(a, b, kind, weight)


def named_node(network: Network, name: str, part: str) -> Node:
    if not network.has_name(name):
        # Cells are trimmed as they are read, but a name from a DataFrame may be padded.
        name = next((other for other in network.node_names if tidy(other) == name), name)
    return (part, name) if part else name
