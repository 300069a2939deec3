"""Stata's .dta and SPSS's .sav. A value that has a label is read as that label."""

from __future__ import annotations

import io
import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd
import pyreadstat

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.frames import read_frame
from wsbmf_core.reading.text.grid import MISSING

Labels = dict[Any, str]
"""A column's label for each of some values."""

_FEWEST_OPTIONS = 3
# Stata counts these from the start of 1960: how many there are in a year, and how one is written.
_STATA_PERIODS = {
    "%th": (2, "{} H{}"),
    "%tq": (4, "{} Q{}"),
    "%tm": (12, "{}-{:02}"),
    "%tw": (52, "{} W{:02}"),
}


def read(file: File, reading: Reading) -> Network:
    is_stata = reading.settled["format"] == "stata"
    load = pyreadstat.read_dta if is_stata else pyreadstat.read_sav
    encoding = reading.settle("encoding", None)
    with (
        reading.library_errors("Stata file" if is_stata else "SPSS file"),
        warnings.catch_warnings(action="ignore"),
    ):
        _, about = load(io.BytesIO(file.data), metadataonly=True, encoding=encoding)
        n_rows, n_columns = about.number_rows or 0, about.number_columns or 0
        limits.check_counts(reading.name, links=n_rows, nodes=n_columns, cells=n_rows * n_columns)
        # Some SPSS files do not say how many rows they have.
        most_rows = min(limits.MAX_LINKS, limits.MAX_CELLS // max(n_columns, 1)) + 1
        frame, about = load(
            io.BytesIO(file.data), row_limit=0 if n_rows else most_rows, encoding=encoding
        )
    for title, display in about.original_variable_types.items():
        if period := _STATA_PERIODS.get((display or "").replace("-", "")[:3]):
            frame[title] = _periods(frame[title], *period)
    labelled = {title: own for title, own in about.variable_value_labels.items() if title in frame}
    options = _options_of_a_question(frame, labelled)
    for title in {*options, *_reversed_scales(frame, labelled)}:
        del labelled[title]
    for title, labels in labelled.items():
        frame[title] = _labelled(frame[title], labels)
    if len({*options.values()}) == len(options):
        frame = frame.rename(columns=options)
    if labelled:
        reading.note("Values that have labels were read as those labels.")
        reading.stored = _stored_numbers(labelled.values())
    return read_frame(frame, reading)


def _periods(column: pd.Series, in_a_year: int, form: str) -> pd.Series:
    def written(count: float) -> str:
        years, within = divmod(int(count), in_a_year)
        return form.format(1960 + years, within + 1)

    return column.map(written, na_action="ignore")


def _options_of_a_question(frame: pd.DataFrame, labelled: dict[str, Labels]) -> dict[str, str]:
    """The columns of 0 and 1 in which only the 1 has a label, with that label: what was ticked."""
    found = {
        title: labels[1]
        for title, labels in labelled.items()
        if [*labels] == [1] and {*frame[title].dropna()} <= {0, 1}
    }
    has_zeros = any((frame[title] == 0).any() for title in found)
    return found if has_zeros and len(found) >= _FEWEST_OPTIONS else {}


def _reversed_scales(frame: pd.DataFrame, labelled: dict[str, Labels]) -> list[str]:
    """The scales with labels at their two ends alone, if those stand for other numbers elsewhere.

    No one weight would fit such a label, so the numbers are kept.
    """
    stored = _stored_numbers(labelled.values())
    return [
        title
        for title, labels in labelled.items()
        if len(labels) == 2
        and frame[title].dtype.kind in "if"
        and frame[title].between(min(labels), max(labels), inclusive="neither").any()
        and not any(label.strip() in stored for label in labels.values())
    ]


def _stored_numbers(columns: Iterable[Labels]) -> dict[str, float]:
    """The number behind each label, unless it has several."""
    numbers = defaultdict(set)
    for labels in columns:
        for value, label in labels.items():
            if not isinstance(value, str):
                numbers[label.strip()].add(int(value) if value % 1 == 0 else value)
    return {label: own.pop() for label, own in numbers.items() if len(own) == 1}


def _labelled(column: pd.Series, labels: Labels) -> pd.Series:
    """Two values with one label stay two, as two members of one name must."""
    shared = pd.Series(labels, dtype=object).duplicated(keep=False)
    texts = {
        value: f"{label} ({value:.12g})" if shared[value] and not isinstance(value, str) else label
        for value, label in labels.items()
    }
    return column.astype(object).map(lambda value: texts.get(value, value)).fillna(MISSING)
