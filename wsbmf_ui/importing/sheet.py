"""A table's first rows as they stand in the file, with a menu of roles above each column."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from wsbmf_core.reading.tables.cell_range import column_letters
from wsbmf_core.reading.text.grid import Grid
from wsbmf_ui.importing.marking import Roles
from wsbmf_ui.importing.wording import ROLES
from wsbmf_ui.scripts import component

_ROWS_ABOVE, _ROWS_OF_DATA, _LONGEST_CELL = 6, 6, 60
# Of a wider table, the columns between these are shown, and marked, as one.
_FIRST_COLUMNS, _LAST_COLUMNS = 160, 30


def draw_sheet(
    key: str,
    grid: Grid,
    roles: Roles,
    rows: tuple[int | None, int, int],
    mark: Callable[[list[int], str], None],
) -> None:
    """`rows` are the line of titles and the first and last of data. `mark` gets each change."""
    state, done = st.session_state, f"{key}_done"

    def take_events() -> None:
        # The browser repeats a change until it is told that it is done, so that none is lost.
        for event in state[key].events or ():
            if event["id"] > state.get(done, 0) and event["role"] in ROLES:
                state[done] = event["id"]
                if columns := [c for c in event["columns"] if c in range(1, grid.width + 1)]:
                    mark(columns, event["role"])

    spans = _spans(grid.width)
    data = {
        "done": state.get(done, 0),
        "roles": list(ROLES.items()),
        "columns": [_column(span, roles) for span in spans],
        "rows": _rows(grid, spans, *rows),
    }
    script = Path(__file__).with_suffix(".js")
    mount = component("wsbmf_sheet", script, script.with_suffix(".css"))
    mount(key=key, data=data, on_events_change=take_events)


def _spans(width: int) -> list[range]:
    """The numbers of the columns that each shown one stands for."""
    single = [range(number, number + 1) for number in range(1, width + 1)]
    if width <= _FIRST_COLUMNS + _LAST_COLUMNS + 1:
        return single
    middle = range(_FIRST_COLUMNS + 1, width - _LAST_COLUMNS + 1)
    return [*single[:_FIRST_COLUMNS], middle, *single[-_LAST_COLUMNS:]]


def _column(span: range, roles: Roles) -> dict[str, Any]:
    own = {roles.get(number, "ignored") for number in span}
    letters = dict.fromkeys(column_letters(number) for number in (span[0], span[-1]))
    role = own.pop() if len(own) == 1 else ""
    return {"first": span[0], "last": span[-1], "name": " to ".join(letters), "role": role}


def _rows(
    grid: Grid, spans: list[range], title_line: int | None, first_line: int, last_line: int
) -> list[dict[str, Any]]:
    """The top of the file, the titles, and the first rows of data."""
    start = int(np.searchsorted(grid.lines, first_line))
    shown = {*range(min(start, _ROWS_ABOVE)), *range(start, min(start + _ROWS_OF_DATA, len(grid)))}
    shown |= set(np.flatnonzero(grid.lines == title_line).tolist())
    found = []
    for index in sorted(shown):
        line, cells = int(grid.lines[index]), grid.row(index)
        use = "data" if first_line <= line <= last_line else "skipped"
        texts = [cells[span[0] - 1][:_LONGEST_CELL] if len(span) == 1 else "…" for span in spans]
        found.append({"line": line, "use": "titles" if line == title_line else use, "cells": texts})
    return found
