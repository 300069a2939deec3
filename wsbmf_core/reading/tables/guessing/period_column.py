"""Find a table's column of periods, and give each of its rows a period."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint
from wsbmf_core.building.options import ABOUT
from wsbmf_core.building.periods import in_time_order
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.dates import as_dates
from wsbmf_core.reading.tables.guessing.edge_columns import (
    guess_node_columns,
    holds_dates,
    period_columns,
)
from wsbmf_core.reading.tables.guessing.layout import titles_of
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted

_MOST_PERIODS = 1000
_NO_PERIOD = ("NA", "N/A", "#N/A", "NAN", "NAT", "NULL", "?")
# Dates are periods of their own up to this many, and are cut into months up to this many.
_FEW_DATES, _FEW_MONTHS = 12, 36


def find_periods(table: Table, reading: Reading) -> list[int]:
    """The column of periods; before a column of months, any that gives their years."""
    wanted, titles = reading.options.period, titles_of(table)
    lower = [title.casefold() for title in titles]
    is_unit = wanted in ABOUT["every"].choices and wanted not in lower
    if isinstance(wanted, bool | None) or is_unit:
        body = table.grid.take_rows(slice(1, None))
        found = period_columns(table, body, titles, guess_node_columns(table, body, titles))
        if not found and body.width > 2:
            found = period_columns(table, body, titles, ())
        if is_unit or reading.options.every:
            unit = reading.options.every or wanted
            found = [c for c in found if holds_dates(table, titles[c], c) or lower[c] == unit]
        if not found:
            raise reading.error(
                f"no column seems to hold {'dates' if is_unit else 'periods or dates'}. Name it "
                f"with {hint('period')}, or give a file for each period."
            )
        column = found[0]
    else:
        column = table.find_column("period", wanted, titles, reading)
    reading.settled["period"] = table.shown(titles)[column]
    if lower[column] == "month" and "year" in lower and not holds_dates(table, "", column):
        return [lower.index("year"), column]
    return [column]


def periods_of(cells: Grid, is_used: np.ndarray, reading: Reading) -> pd.Categorical:
    """The period of each row of `cells`. It has none if it gives none, or if it is not used."""
    cells = cells.take_rows(is_used)
    is_given = np.isin(cells.codes, [0, cells.missing]).sum(axis=1) == 0
    keys = cells.codes.astype(np.int64) @ len(cells.texts) ** np.arange(cells.width)
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    rows = ([_plain(cell) for cell in cells.row(row)] for row in firsts.tolist())
    texts = [row[0] if len(row) == 1 else f"{row[0]}-{row[1]:0>2}" for row in rows]
    is_named = is_given[firsts] & ~np.isin([text.upper() for text in texts], _NO_PERIOD)
    if not is_named.any():
        raise reading.error(f"no link has a period. Choose another column for {hint('period')}.")
    labels = np.full(len(texts), None, dtype=object)
    in_order = np.flatnonzero(is_named)[np.argsort(firsts[is_named])]
    labels[in_order] = _labels([texts[i] for i in in_order], cells.lines[firsts[in_order]], reading)
    found = list(dict.fromkeys(labels[in_order]))
    if len(found) > _MOST_PERIODS:
        raise reading.error(
            f"{quoted(reading.settled['period'])} gives {len(found):,} periods, and at most "
            f"{_MOST_PERIODS:,} are read. Cut dates with {hint('every', 'year')}."
        )
    if len(lines := cells.lines[~is_named[codes]]):
        reading.note(
            f"Left out {counted(len(lines), 'row')} without a period, "
            f"from {reading.row_word} {lines[0]}."
        )
    distinct = pd.Categorical(labels, _with_gaps(in_time_order(found)))
    every_row = np.full(len(is_used), -1)
    every_row[is_used] = distinct.codes[codes]
    periods = pd.Categorical.from_codes(every_row, distinct.categories)
    reading.note(
        f"{quoted(reading.settled['period'])} gives {counted(len(found), 'period')}, "
        f"from {periods.categories[0]} to {periods.categories[-1]}.",
        "period",
    )
    return periods


def _plain(cell: str) -> str:
    """A column with gaps is often saved as 2020.0."""
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", unicodedata.normalize("NFKC", cell))


def _labels(texts: list[str], lines: np.ndarray, reading: Reading) -> list[str]:
    """The texts themselves, unless they are dates."""
    options, title = reading.options, reading.settled["period"]
    is_unit = options.period in ABOUT["every"].choices and title.casefold() != options.period
    every = options.every or (options.period if is_unit else None)
    if (
        every
        and all(text.isdecimal() and len(text) <= 4 for text in texts)
        and title.casefold() == every
    ):
        reading.settle("every", every)
        return texts
    if not every and sum(words.is_time(t) or words.is_stamp(t) for t in texts[:50]) * 2 <= len(
        texts[:50]
    ):
        return texts
    dates = as_dates(texts, reading)
    if dates.isna().any():
        if not every and len(texts) <= _FEW_MONTHS:
            return texts
        at = int(np.argmax(dates.isna()))
        raise reading.error(
            f"{quoted(texts[at])} is not a date. Write it as year-month-day, or leave it blank.",
            lines[at],
        )
    if not every and (dates.dt.day == 1).all():
        every = "year" if (dates.dt.month == 1).all() else "month"
    elif not every and dates.nunique() > _FEW_DATES:
        every = "month" if (dates.max() - dates.min()).days <= 31 * _FEW_MONTHS else "year"
        every = every if dates.dt.to_period("M").nunique() > 1 else None
    if reading.settle("every", every):
        other = hint("every", "year" if every == "month" else "month")
        reading.note(f"The dates were cut into {every}s.", "every", f"Or use {other}.")
    unit = {"year": "Y", "month": "M"}.get(str(every), "D")
    return dates.to_numpy().astype(f"datetime64[{unit}]").astype(str).tolist()


def _with_gaps(labels: list[str]) -> list[str]:
    """Add the years, months or numbers that a mostly regular series skips.

    >>> _with_gaps(["1970", "1975", "1985"]), _with_gaps(["2013-11", "2014-01"])
    (['1970', '1975', '1980', '1985'], ['2013-11', '2013-12', '2014-01'])
    """
    are_months = all(re.fullmatch("[0-9]{4}-(0[1-9]|1[0-2])", label) for label in labels)
    if len(labels) < 2 or not (
        are_months or all(re.fullmatch("0|[1-9][0-9]{0,3}", label) for label in labels)
    ):
        return labels
    kind = "datetime64[M]" if are_months else np.int64
    numbers = np.array(labels).astype(kind).astype(np.int64)
    step = 1 if are_months else np.gcd.reduce(np.diff(numbers))
    if np.ptp(numbers) >= 2 * step * len(labels):
        return labels
    return np.arange(numbers[0], numbers[-1] + 1, step).astype(kind).astype(str).tolist()
