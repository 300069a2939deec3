"""Ask about a matrix whose columns or cells may not be what they seem."""

from __future__ import annotations

import re

import numpy as np

from wsbmf_core.building.links import MEANINGS
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables import words
from wsbmf_core.reading.tables.codes import VOTE_WORDS, are_cast_codes
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import quoted, some_of

_FEWEST_ROWS, _SAMPLE_ROWS, _AT_EITHER_END = 6, 2000, 8


def ask_about_bookkeeping(
    table: Table,
    body: Grid,
    titles: list[str],
    columns: np.ndarray,
    labels: list[int],
    reading: Reading,
) -> None:
    """Columns of ids, years or ages beside the cells have a number on every row."""
    if reading.options.labels is not None or len(body) < _FEWEST_ROWS or len(columns) < 4:
        return
    cells = table.values.weights[body.codes[:: 1 + len(body) // _SAMPLE_ROWS][:, columns]]
    is_known = ~np.isnan(cells)
    is_graded = (is_known & (cells != 0) & (cells != 1)).any(axis=0)
    is_full = is_graded & ((cells != 0).mean(axis=0) >= 0.9) & (is_known.mean(axis=0) >= 0.5)
    order = np.arange(len(columns))
    suspects = np.flatnonzero(is_full & (np.minimum(order, order[::-1]) < _AT_EITHER_END))
    if is_full.sum() * 2 > len(columns) and is_full.sum() > len(columns) - 3:
        suspects = suspects[:1]
    among_marks = not (is_graded & ~is_full).any() and (~is_full).sum() >= 3
    largest = np.nanmax(cells[:, ~is_full], initial=0)

    def is_bookkeeping(index: int) -> bool:
        own, title = cells[:, index], titles[columns[index]]
        is_titled = words.names_other_numbers(title) and not re.search(r"\d", title)
        is_distinct = len(np.unique(own)) == len(own) and (own % 1 == 0).all()
        runs_on = (np.diff(own) > 0).all() and index in (0, len(columns) - 1)
        stands_out = not is_full.all() and own.min() > 10 * largest
        is_constant = index < 3 and not is_full.all() and np.ptp(own) == 0
        return bool(
            among_marks or is_titled or is_constant or (is_distinct and (runs_on or stands_out))
        )

    if found := [int(columns[index]) for index in suspects.tolist() if is_bookkeeping(index)]:
        shown = some_of([quoted(reading.choices["columns"][c]) for c in found])
        offers = [
            (text, {"labels": [table.option_for(c, titles) for c in sorted(chosen)]})
            for text, chosen in ((f"{shown} left out", labels + found), (f"{shown} kept", labels))
        ]
        problem = f"the numbers in {shown} seem to describe the rows rather than to be links."
        raise Undecided(reading, problem, offers)


def ask_about_cells(cells: Grid, values: Values, reading: Reading) -> None:
    """Vote codes look like weights, and NA is often written for no link."""
    options = reading.options
    if options.votes is not None:
        reading.settle("votes", False)
    if options.votes is not None or any(getattr(options, name) for name in MEANINGS):
        return
    sample = cells.codes[:: 1 + len(cells) // _SAMPLE_ROWS]
    weights = values.weights[sample]
    offers: list[Offer]
    if sample.size >= 30 and are_cast_codes(weights[values.is_number[sample]]):
        offers = [(VOTE_WORDS, {"votes": True}), ("the numbers as weights", {"votes": False})]
        raise Undecided(reading, "the cells may be codes for votes.", offers)
    is_unknown = np.isnan(weights) & values.is_clear[sample]
    has_gaps = ((weights == 0) & ((sample > 0) | (options.blank in (None, "zero")))).any()
    if is_unknown.mean() >= 0.2 and is_unknown.sum() >= 3 and not has_gaps:
        marks = sorted(set(values.texts[np.unique(sample[is_unknown])]))
        offers = [("no link", {"no_link": marks}), ("unknown", {"unknown": marks})]
        problem = f"every cell without a link holds {quoted(marks[0])}. What does it mean?"
        raise Undecided(reading, problem, offers)
