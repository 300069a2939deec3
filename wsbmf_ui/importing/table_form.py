"""The form for a table: its rows, the roles of its columns, and what its cells mean."""

from __future__ import annotations

from functools import partial

import numpy as np
import streamlit as st

from wsbmf_core.building.options import ABOUT
from wsbmf_core.building.record import Code
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted
from wsbmf_ui.importing import marking
from wsbmf_ui.importing.controls import Controls
from wsbmf_ui.importing.sheet import draw_sheet
from wsbmf_ui.importing.wording import CELL_MEANINGS
from wsbmf_ui.text import markdown_text

_ROWS_TO_OFFER, _CELLS_TO_SHOW = 200, 4
_NO_TITLES = 0


def draw_table(controls: Controls, pickers: list[str]) -> None:
    """`pickers` are the options that choose among the file's tables."""
    table = controls.reading.table
    rows = marking.rows_shown(controls.choices, controls.reading)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for option in pickers:
            with st.container(width=240):
                controls.draw(option)
        _row_menus(controls, table.grid, rows)

    def mark(columns: list[int], role: str) -> None:
        controls.change(marking.with_role, columns, role)

    st.caption(
        "Say what each column is. For several at once, tick them and change the role of one; "
        "hold Shift to tick a range. Without “One side”, each row is a node."
    )
    roles = marking.roles_shown(controls.choices, controls.reading)
    draw_sheet(controls.key("sheet_of_cells"), table.grid, roles, rows, mark)
    with st.container():
        if table.codes and not controls.choices.lacking:
            has_kind_column = "kind" in roles.values()
            only_kinds = has_kind_column and bool({"weight", "cells"} & {*roles.values()})
            with st.container(horizontal=True, vertical_alignment="bottom"):
                for index, code in enumerate(table.codes):
                    _meaning(controls, index, code, only_kinds)


def _row_menus(controls: Controls, grid: Grid, rows: tuple[int | None, int, int]) -> None:
    word = controls.reading.row_word
    title_line, first_line, last_line = rows
    top, bottom = grid.lines[:_ROWS_TO_OFFER].tolist(), grid.lines[-_ROWS_TO_OFFER:].tolist()

    def shown(line: int) -> str:
        if line == _NO_TITLES:
            return f"No {word}"
        cells = filter(None, grid.row(min(int(np.searchsorted(grid.lines, line)), len(grid) - 1)))
        return f"{word.capitalize()} {line}: {', '.join([*cells][:_CELLS_TO_SHOW])[:60]}"

    def choose(place: int, line: int) -> None:
        new = [title_line or _NO_TITLES, first_line, last_line]
        new[place] = line
        if place == 0 and line == _NO_TITLES and title_line:
            new[1] = title_line
        elif place == 1 and line <= new[0]:
            new[0] = _NO_TITLES
        controls.keep(marking.with_rows(controls.choices, grid, new[0] or None, new[1], new[2]))

    for place, (label, offered, value) in enumerate(
        (
            (ABOUT["header"].label, [_NO_TITLES, *top[:-1]], title_line or _NO_TITLES),
            (ABOUT["header_rows"].label, top, first_line),
            ("Data ends in", [line for line in (*top, *bottom) if line >= first_line], last_line),
        )
    ):
        st.selectbox(
            label,
            sorted({*offered, value}),
            format_func=shown,
            width=270,
            **controls.bind(f"rows_{place}", value, partial(choose, place)),
        )


def _meaning(controls: Controls, index: int, code: Code, only_kinds: bool) -> None:
    offered = [*CELL_MEANINGS]
    if only_kinds:
        offered = ["kind", "no_link", "unknown"]
    if not code.text:
        offered = [meaning for meaning in offered if meaning != "weight"]
    name = f"“{markdown_text(code.text[:30])}”" if code.text else "Blank"
    choose = partial(controls.change, marking.with_meaning, code.text)
    st.selectbox(
        f"{name} ({counted(code.count, 'cell')})",
        offered,
        index=None if code.meaning is None else 0,
        format_func=CELL_MEANINGS.__getitem__,
        placeholder="Choose",
        width=160,
        **controls.bind(f"meaning_{index}", code.meaning, lambda new: new and choose(new)),
    )
    if code.meaning == "weight" and not code.is_number:
        st.number_input(
            f"Weight of {name}",
            min_value=0.0,
            step=1.0,
            format="%g",
            width=160,
            **controls.bind(f"weight_{index}", code.weight, partial(choose, "weight")),
        )
