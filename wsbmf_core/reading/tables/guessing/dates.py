"""Dates, however they are written."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

from wsbmf_core.building.record import Reading
from wsbmf_core.wording import quoted

_YEAR_LAST = r"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})(?![0-9])"
# Seconds or milliseconds since 1970.
_UNIX_TIME = r"^([0-9]{9,10})(?:[0-9]{3}|\.[0-9]+)?$"


def as_dates(texts: list[str], reading: Reading) -> pd.Series:
    """The day of each text, or NaT. Where only a year or a month is given, its first day."""
    cells = pd.Series(texts, dtype=object).astype(str)
    is_year_first = cells.str.match(r"[0-9]{4}(?:[-/.][0-9]|$|[01][0-9][0-3][0-9]$)")
    days = (
        cells.where(is_year_first)
        .str.extract(r"^([0-9/.-]+)")[0]
        .str.replace("[/.]", "-", regex=True)
    )
    dates = pd.to_datetime(days, format="ISO8601", errors="coerce").astype("datetime64[s]")
    seconds = cells[dates.isna()].str.extract(_UNIX_TIME)[0].dropna().astype(np.int64)
    dates = dates.fillna(pd.to_datetime(seconds, unit="s").dt.floor("D"))
    parts = cells[dates.isna()].str.extract(_YEAR_LAST).dropna().astype(int)
    if len(parts):
        day, month = (0, 1) if _is_day_first(parts, texts[parts.index[0]], reading) else (1, 0)
        years = parts[2] + np.select([parts[2] < 69, parts[2] < 100], [2000, 1900])
        fields = pd.DataFrame({"year": years, "month": parts[month], "day": parts[day]})
        dates = dates.fillna(pd.to_datetime(fields, errors="coerce"))
    worded = cells[
        dates.isna() & cells.str.contains("[A-Za-z]{3}") & cells.str.contains("[0-9]{2}")
    ]
    with warnings.catch_warnings(action="ignore"):
        found = pd.to_datetime(worded, format="mixed", errors="coerce", utc=True)
    return dates.fillna(found.dt.tz_localize(None).dt.floor("D")).where(lambda d: d.dt.year > 1000)


def _is_day_first(parts: pd.DataFrame, example: str, reading: Reading) -> bool:
    if (largest := parts[[0, 1]].max()).max() > 12:
        return bool(largest[0] > 12)
    # Monthly data falls on the first of each month.
    is_day_first = bool(largest[1] > 1 or largest[0] == 1)
    reading.note(
        f"Dates like {quoted(example)} were read with the {'day' if is_day_first else 'month'} "
        "first. If that is wrong, write them as year-month-day."
    )
    return is_day_first
