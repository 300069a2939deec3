"""Plan a survey's export, in which a column stands for an option and has a tick or a blank."""

from __future__ import annotations

import re
from itertools import groupby

import numpy as np
from scipy.ndimage import binary_propagation

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import Offer
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import NoLinks
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.lists import listed_plan
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.tables.plan import Plan
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import counted, quoted

_MOST_HEADER_ROWS, _MOST_QUESTIONS = 3, 4


def plan_ticks(table: Table, reading: Reading) -> Plan:
    grid, options = table.grid, reading.options
    titles = table.first
    shown = reading.choices["columns"] = table.shown(titles)
    columns = _tick_columns(grid, table.values)
    if options.spread:
        columns = [table.find_column("spread", c, titles, reading) for c in options.spread]
    if not columns:
        raise reading.error(
            "no column holds one text wherever it is ticked. If the ticks are marks such as x, "
            f"use {hint('layout', 'matrix')}; or name the columns with {hint('spread')}."
        )
    reading.settled["spread"] = tuple(shown[c] for c in columns)
    if options.header_rows is None:
        n_headers = _n_header_rows(grid, columns)
    else:
        n_headers = min(options.header_rows, 1)
    if n_headers >= len(grid):
        raise reading.error("there are no links, only headers. Add rows below them.", kind=NoLinks)
    body = grid.take_rows(slice(n_headers, None))
    reading.note(
        f"The options are in {counted(len(columns), 'column')}, "
        f"under {counted(n_headers, 'row')} of headers.",
        "spread",
        f"For those of one question, use {hint('spread')}.",
    )
    if options.row_names is None:
        spare = [c for c in range(grid.width) if c not in columns and _names_rows(body, c)]
        owner = sorted(spare, key=lambda c: not words.names_nodes(titles[c]))[:1]
    else:
        chosen = options.row_names
        owner = [table.find_column("row_names", chosen, titles, reading)] if chosen else []
    reading.settled["row_names"] = shown[owner[0]] if owner else False
    parts = titles[owner[0]] or "rows" if owner else "rows", "options"
    return listed_plan(
        table, body, SideSpec(tuple(owner)), SideSpec(tuple(columns)), parts, reading
    )


def tick_offers(top: Grid, values: Values) -> list[Offer]:
    """A way to read all the ticks, and each question's; none if this is no such table."""
    columns = _tick_columns(top, values)
    runs = [[c for _, c in run] for _, run in groupby(enumerate(columns), lambda p: p[1] - p[0])]
    if not any(len(run) >= 3 for run in runs):
        return []
    body = top.take_rows(slice(_n_header_rows(top, columns), None))
    if (body.codes[:, columns] > 0).sum(axis=1).mean() < 0.5:
        return []
    offers: list[Offer] = [("each row with every option that it ticks", {"layout": "ticks"})]
    # With two rows of headers, the first has each question above its first option.
    is_sparse = not top.codes[0, columns].all()
    starts = {run[0] for run in runs} | {c for c in columns if is_sparse and top.codes[0, c]}
    questions = np.split(columns, [i for i, c in enumerate(columns) if c in starts and i])
    for question in questions[:_MOST_QUESTIONS] if len(questions) > 1 else ():
        text = f"each row with its ticks under {quoted(top.row(0)[question[0]])}"
        offers.append((text, {"layout": "ticks", "spread": top.columns[question].tolist()}))
    return offers


def numbered_tick_offers(top: Grid, values: Values) -> list[Offer]:
    """The same for ticks that are 1 or blank, below further headers and beside other columns."""
    rows = top.codes[_MOST_HEADER_ROWS:]
    if len(rows) < 2 or not top.codes[0].all():
        return []
    is_tick = ((rows == 0) | (values.weights[rows] == 1)).all(axis=0) & (rows == 0).any(axis=0)
    is_ticked = is_tick & rows.any(axis=0)
    is_header = (~values.is_value[top.codes[:_MOST_HEADER_ROWS, is_ticked]]).all(axis=1)
    if is_ticked.sum() < 3 or not is_header[:2].all():
        return []
    n_headers = int(is_header.sum())
    body = top.take_rows(slice(n_headers, None))
    # An option that nobody ticked stands among the others, unlike a field that nobody filled in.
    is_ticked = is_tick & body.codes.any(axis=0)
    columns = np.flatnonzero(binary_propagation(is_ticked, mask=is_tick)).tolist()
    stems = [re.sub(r"\d+$", "", title) for title in top.row(0)]
    columns = [c for c in columns if stems[c] in {stems[t] for t in np.flatnonzero(is_ticked)}]
    spare = [c for c in range(top.width) if not is_tick[c] and _names_rows(body, c)]
    if not spare:
        return []
    owner = min(spare, key=lambda c: not words.names_nodes(top.row(0)[c]))
    # Qualtrics has codes in the first row, and the options' words in the second.
    worded = [top.row(1)[c] for c in columns]
    skip = int(len(set(worded)) == len(worded) and not worded[0].startswith("{"))
    options = {"layout": "matrix", "cells": f"A{top.lines[skip]}", "header_rows": n_headers - skip}
    options |= {"row_names": int(top.columns[owner]), "labels": []}
    questions = [list(run) for _, run in groupby(columns, stems.__getitem__)]
    questions = [question for question in questions if 1 < len(question) < len(columns)]
    offers: list[Offer] = []
    for own in (columns, *questions[:_MOST_QUESTIONS]):
        first, last = (quoted(top.row(0)[c]) for c in (own[0], own[-1]))
        spread = {"spread": top.columns[own].tolist()}
        offers.append((f"each row with its ticks from {first} to {last}", options | spread))
    return offers


def _tick_columns(grid: Grid, values: Values) -> list[int]:
    """Those with gaps, and one text of their own, below any headers."""
    cells = grid.codes[_MOST_HEADER_ROWS:]
    if len(cells) < 2:
        return []
    cells = np.where(cells == grid.missing, 0, cells)
    text = cells.max(axis=0)
    # An option may have been ticked only by the first few.
    for row in grid.codes[1:_MOST_HEADER_ROWS][::-1]:
        text = np.where(text > 0, text, row * (row != grid.missing))
    is_tick = ((cells == text) | (cells == 0)).all(axis=0) & ~values.is_value[text]
    is_tick &= (grid.codes[1:] != text).any(axis=0) & (cells == 0).any(axis=0)
    is_shared = np.bincount(text[is_tick], minlength=len(grid.texts))[text] * 2 > is_tick.sum() + 1
    return np.flatnonzero(is_tick & ~is_shared).tolist()


def _n_header_rows(grid: Grid, columns: list[int]) -> int:
    """Later headers have other text than the ticks, or all the options and no respondent."""
    ticks = grid.codes[_MOST_HEADER_ROWS:, columns]
    text = np.where(ticks == grid.missing, 0, ticks).max(axis=0, initial=0)
    for index in range(1, min(_MOST_HEADER_ROWS, len(grid))):
        row = grid.codes[index, columns]
        is_other = ((row != text) & (text > 0) & (row > 0) & (row != grid.missing)).any()
        is_options = row.all() and not (grid.codes[index, 0] and grid.codes[0, columns].all())
        if not (is_other or (is_options and index == 1)):
            return index
    return _MOST_HEADER_ROWS


def _names_rows(body: Grid, column: int) -> bool:
    cells = body.codes[:, column]
    return bool(cells.all()) and len(np.unique(cells)) == len(cells)
