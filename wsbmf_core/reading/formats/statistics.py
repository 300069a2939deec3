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
    labelled = {title: own for title, own in about.variable_value_labels.items() if title in frame}
    for title, labels in labelled.items():
        frame[title] = _labelled(frame[title], labels)
    if labelled:
        reading.note("Values that have labels were read as those labels.")
        reading.stored = _stored_numbers(labelled.values())
    return read_frame(frame, reading)


def _stored_numbers(columns: Iterable[dict[Any, str]]) -> dict[str, float]:
    """The number behind each label, unless it has several."""
    numbers = defaultdict(set)
    for labels in columns:
        for value, label in labels.items():
            if not isinstance(value, str):
                numbers[label.strip()].add(int(value) if value % 1 == 0 else value)
    return {label: own.pop() for label, own in numbers.items() if len(own) == 1}


def _labelled(column: pd.Series, labels: dict[Any, str]) -> pd.Series:
    """Two values with one label stay two, as two members of one name must."""
    shared = pd.Series(labels, dtype=object).duplicated(keep=False)
    texts = {
        value: f"{label} ({value:.12g})" if shared[value] and not isinstance(value, str) else label
        for value, label in labels.items()
    }
    return column.astype(object).map(lambda value: texts.get(value, value))
