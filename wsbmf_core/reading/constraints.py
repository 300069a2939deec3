"""Constraints from CSV: the columns a, b, kind, and optionally gamma, a_part, b_part."""

from __future__ import annotations

from collections.abc import Sequence

from wsbmf_core.building.names import tidy
from wsbmf_core.constraints import Constraint, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import unguarded
from wsbmf_core.network import Network, Node
from wsbmf_core.reading.source import Source, load_file
from wsbmf_core.reading.text.delimited import read_rows

_APP_WORDS = {"together": "existence", "apart": "absence"}


def read_constraints(source: Source, network: Network) -> list[Constraint]:
    """Read a constraints CSV, and check each line against `network`. A node is always a name."""
    file = load_file(source)
    rows = read_rows(file)
    first = next((n for n, row in rows.items() if {"a", "b", "kind"} <= set(_lower(row))), None)
    if first is None:
        raise InputError(f"{file.name}: the header must have the columns a, b and kind.")
    header, constraints = _lower(rows[first]), []
    for line, row in rows.items():
        if line <= first or _lower(row) == header:
            continue
        try:
            constraint = _constraint(dict(zip(header, map(unguarded, row), strict=True)), network)
            resolve(network, [constraint])
        except InputError as error:
            way_out = " Here, use the columns a_part and b_part." * ("ambiguous" in str(error))
            raise InputError(f"{file.name}, line {line}: {error}{way_out}") from None
        constraints.append(constraint)
    return constraints


def _lower(row: Sequence[str]) -> list[str]:
    return [cell.lower() for cell in row]


def _constraint(cells: dict[str, str], network: Network) -> Constraint:
    kind, gamma = cells["kind"].lower(), cells.get("gamma", "")
    try:
        weight = None if gamma.lower() in ("", "firm", "na") else float(gamma.replace(",", "."))
    except ValueError:
        raise InputError(f'"{gamma}" is not a number. Leave gamma empty for firm.') from None
    a, b = (_node(network, cells[end], cells.get(f"{end}_part", "")) for end in "ab")
    return Constraint(a, b, _APP_WORDS.get(kind, kind), weight)


def _node(network: Network, name: str, part: str) -> Node:
    if not network.has_name(name):
        # Cells are trimmed as they are read, but a name from a DataFrame may be padded.
        name = next((other for other in network.node_names if tidy(other) == name), name)
    return (part, name) if part else name
