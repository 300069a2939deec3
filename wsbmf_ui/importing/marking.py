"""Turn what the user marks in a table into options of the reader: roles, rows and meanings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wsbmf_core.building.from_links import MEANINGS, as_number
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.shapes import list_separator
from wsbmf_core.reading.text.grid import Grid

Roles = dict[int, str]
"""The role of each column that is not ignored, by its number in the file."""

_OF_COLUMNS = ("layout", "nodes", "spread", "split", "row_names", "weight", "labels", "period")
_OF_CELLS = (*MEANINGS, "scale", "blank", "votes", "signed", "threshold", "kind")
_OF_ROWS = ("cells", "header", "header_rows")
# With another of these it is another table, in which the marks mean nothing.
_PICK_THE_TABLE = ("member", "sheet", "format", "delimiter", "layout")
_FOR_ONE_COLUMN = ("first", "weight", "kind", "period")
_REPLACES = {
    "cells": ("second", "list", "weight"),
    "second": ("cells",),
    "list": ("cells", "second"),
    "weight": ("cells",),
}
_BLANKS = {"link": "one", "kind": "one", "weight": "one", "no_link": "zero", "unknown": "unknown"}


@dataclass(frozen=True)
class Choices:
    """What the user has said about one file.

    Attributes:
        options: Those of ``read_network``.
        answer: The options of the reading that was picked from those offered.
        roles: The roles as they were marked, if any was. `options` says the same, unless
            something is `lacking`.
    """

    options: Mapping[str, Any] = field(default_factory=dict)
    answer: Mapping[str, Any] | None = None
    roles: Roles | None = None

    @property
    def lacking(self) -> str:
        """What must be marked before there is a network, or "" if nothing."""
        if self.roles is None or {"second", "list", "cells"} & {*self.roles.values()}:
            return ""
        return (
            "Mark a column as “Other side” or “Names in a list”, or several as “Cells of the "
            "matrix”."
        )


def roles_shown(choices: Choices, reading: Reading) -> Roles:
    """The roles that the reader used; or those that were marked, if it did not get so far."""
    if choices.roles is not None and (choices.lacking or not reading.table.roles):
        return choices.roles
    return reading.table.roles


def with_option(choices: Choices, option: str, value: Any) -> Choices:
    """With one option set, or guessed again if `value` is None."""
    options, roles = {**choices.options, option: value}, choices.roles
    if option in _PICK_THE_TABLE:
        stale = {*_OF_COLUMNS, *_OF_CELLS, *_OF_ROWS, "every"} - {option}
        if option == "member":
            stale.add("sheet")
        options, roles = _without(options, stale), None
    return Choices({name: v for name, v in options.items() if v is not None}, roles=roles)


def with_answer(choices: Choices, asked_with: Choices, answer: Mapping[str, Any]) -> Choices:
    """With an offered reading. It replaces the marks, and leaves options such as `unlisted`."""
    kept = _without(choices.options, (*_OF_COLUMNS, *_OF_CELLS, *_OF_ROWS, *_PICK_THE_TABLE))
    kept = _without(kept, ["every", *answer, *(choices.answer or ())])
    return Choices({**asked_with.options, **kept}, answer, asked_with.roles)


def for_a_like_file(choices: Choices) -> Choices:
    """The same for a file with the same titles, whose data may end in another row."""
    options = dict(choices.options)
    if "cells" in options:
        options["cells"] = re.sub(r":([A-Z]*)[0-9]*$", r":\1", options["cells"]).removesuffix(":")
    return Choices(options, roles=choices.roles)


def with_role(choices: Choices, reading: Reading, columns: Iterable[int], role: str) -> Choices:
    """With `role` for these columns. A column that held it alone, or a rival role, loses it."""
    before, columns = roles_shown(choices, reading), list(columns)
    replaced = {role} if role in _FOR_ONE_COLUMN else set()
    if role in _FOR_ONE_COLUMN:
        columns = columns[:1]
    replaced |= {*_REPLACES.get(role, ())}
    # Without one side, a list and another column are the two sides.
    if role == "list" and not any(r == "first" and c not in columns for c, r in before.items()):
        replaced.discard("second")
    roles = {c: r for c, r in before.items() if r not in replaced and c not in columns}
    if role != "ignored":
        roles |= dict.fromkeys(columns, role)
    if role == "first" and before.get(columns[0]) == "second" and "second" not in roles.values():
        # Taking the other side's only column swaps the two.
        roles |= {c: "second" for c, r in before.items() if r == "first"}
    options = dict(choices.options)
    if not _value_columns(roles) & _value_columns(before):
        options = _without(options, _OF_CELLS)
    return _with_roles(options, reading, roles)


def with_rows(
    choices: Choices, grid: Grid, title_line: int | None, first_line: int, last_line: int
) -> Choices:
    """With the titles on one line, or on none, and the data between two others."""
    if title_line is not None:
        below = grid.lines[grid.lines > title_line]
        first_line = max(first_line, int(below[0])) if len(below) else first_line
    left, right = _column_range(choices.options)
    rows = _row_options(grid, title_line, first_line, max(first_line, last_line), left, right)
    return Choices(_without(choices.options, _OF_ROWS) | rows, choices.answer, choices.roles)


def with_meaning(
    choices: Choices, reading: Reading, text: str, meaning: str, weight: float | None = None
) -> Choices:
    """With a meaning for the cells that hold `text`. Links are either all kinds, or none is."""
    codes = {code.text: code for code in reading.table.codes}
    meanings = {text: code.meaning for text, code in codes.items()} | {text: meaning}
    has_kinds = "kind" in meanings.values() and meaning not in ("link", "weight")
    scale = dict(choices.options.get("scale", {}))
    options = _without(choices.options, (*MEANINGS, "scale"))
    if has_kinds:
        options = _without(options, ("signed", "threshold"))
    if options.get("votes") and (has_kinds or options.get("kind")):
        options["votes"] = False
    if weight is not None:
        scale[text] = weight
    for word, means in meanings.items():
        if means is None:
            continue
        if word == "":
            options["blank"] = _BLANKS[means]
        elif means != "weight" or has_kinds:
            options.setdefault(means if means in MEANINGS else "link", []).append(word)
        elif as_number(word) < 0:
            options = _without(options, ["threshold"]) | {"signed": True}
        elif word in scale or options.get("votes") or not codes[word].is_number:
            own = as_number(word) if as_number(word) > 0 else 1.0
            options.setdefault("scale", {})[word] = scale.get(word, own)

    roles = roles_shown(choices, reading)
    if "cells" in roles.values() and "kind" not in roles.values():
        options = _without(options, ["kind"]) | ({"kind": True} if has_kinds else {})
    elif not {"weight", "kind"} <= {*roles.values()} and "cells" not in roles.values():
        role = "kind" if has_kinds else "weight"
        roles = {c: role if r in ("weight", "kind") else r for c, r in roles.items()}
    return _with_roles(options, reading, roles)


def rows_shown(choices: Choices, reading: Reading) -> tuple[int | None, int, int]:
    """The line of the titles, and the first and last line of data."""
    table = reading.table
    if table.lines is not None:
        return table.title_line, int(table.lines[0]), int(table.lines[-1])
    numbers = [int(n) for n in re.findall(r"[0-9]+", choices.options.get("cells", ""))]
    lines = table.grid.lines
    lines = lines[lines >= numbers[0]] if numbers and numbers[0] <= lines[-1] else lines
    n_headers = min(choices.options.get("header_rows", 1), len(lines) - 1)
    last = numbers[1] if len(numbers) > 1 else int(lines[-1])
    return int(lines[0]) if n_headers else None, int(lines[n_headers]), last


def _with_roles(old: Mapping[str, Any], reading: Reading, roles: Roles) -> Choices:
    """Options that leave the reader no column to guess, and keep its rows where they are."""
    options = _without(old, _OF_COLUMNS)
    if options.get("kind") is not True or "cells" not in roles.values():
        options.pop("kind", None)
    table = reading.table
    is_ragged = reading.settled.get("layout") in ("lists", "baskets", "ticks")
    if table.lines is not None and (is_ragged or "cells" in options):
        rows = table.title_line, int(table.lines[0]), int(table.lines[-1])
        options = _without(options, _OF_ROWS) | _row_options(table.grid, *rows)
    elif "header" in reading.settled and "header_rows" not in options:
        options["header"] = reading.settled["header"]

    def marked(role: str) -> list[int]:
        return sorted(column for column, own in roles.items() if own == role)

    for role in ("kind", "period"):
        # Years and months may be two columns, of which the reader wants the latter.
        if marked(role):
            options[role] = marked(role)[-1]
    if not marked("period"):
        options.pop("every", None)
    options["labels"], first = marked("label"), marked("first")
    if marked("cells"):
        options |= {"layout": "matrix", "row_names": first[0] if first else False}
        options["spread"] = marked("cells")
    elif second := sorted(marked("second") + marked("list")):
        if not first and marked("list") and len(second) == 2:
            first = marked("list")[:1]
            second.remove(first[0])
        options |= {"layout": "edges", "nodes": [first[0] if first else 0, second[0]]}
        options |= {"spread": second[1:], "weight": next(iter(marked("weight")), False)}
        options["split"] = False
        if marked("list"):
            options["split"] = old.get("split") or _separator(table.grid, marked("list")[-1])
    return Choices(options, roles=roles)


def _row_options(
    grid: Grid, title_line: int | None, first: int, last: int, left: str = "A", right: str = ""
) -> dict[str, Any]:
    top = title_line or first
    n_headers = int(np.count_nonzero((grid.lines >= top) & (grid.lines < first)))
    return {"cells": f"{left}{top}:{right}{last}", "header_rows": n_headers}


def _column_range(options: Mapping[str, Any]) -> tuple[str, str]:
    left, _, right = re.sub("[0-9]", "", options.get("cells", "A")).partition(":")
    return left, right


def _separator(grid: Grid, column: int) -> str:
    cells = grid.take_rows(slice(1000)).column(column - 1)
    commonest = max(";|,\n/", key=lambda separator: sum(separator in cell for cell in cells))
    return list_separator(cells) or commonest


def _value_columns(roles: Roles) -> set[int]:
    return {column for column, role in roles.items() if role in ("cells", "weight", "kind")}


def _without(options: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    dropped = set(names)
    return {name: value for name, value in options.items() if name not in dropped}
