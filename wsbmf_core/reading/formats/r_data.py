"""R's .rds and .rda: matrices, sparse matrices and data frames, alone or in lists.

rdata parses the file. Its converter is not used: it drops the shape of a matrix of text, and
fails on a whole workspace for one object that it does not know.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, parse_data
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.from_links import network_from_cells
from wsbmf_core.building.questions import Reader
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.sheets import read_one_of
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.frames import read_array, read_frame

_VECTORS = ("LGL", "INT", "REAL", "STR")


def read(file: File, reading: Reading) -> Network:
    # rdata would unpack a file that is packed twice, without any limit.
    if not re.match(rb"(RD[XAB][23]\r?\n)?[XAB]\r?\n", file.data):
        raise reading.error("this is not R data. Save it with saveRDS, or as CSV.")
    with reading.library_errors("R file"), warnings.catch_warnings(action="ignore"):
        parsed = parse_data(file.data, altrep_constructor_dict=_bounded_sequences(reading))
        readers = dict(_tables("", parsed.object))
    if not readers:
        raise reading.error(
            "there is no matrix or data frame. Save one; from igraph, use write_graph for GraphML."
        )

    def read_one(index: int, trial: Reading) -> Network:
        with trial.library_errors("R file"):
            return list(readers.values())[index](trial)

    if len(readers) == 1:
        return read_one(0, reading)
    return read_one_of(list(readers), range(len(readers)), read_one, reading, "object")


def _bounded_sequences(reading: Reading) -> dict[bytes, Any]:
    """R stores 1:n as three numbers, whatever n is."""
    total = 0

    def bounded(expand: Callable[[RObject], Any], state: RObject) -> Any:
        nonlocal total
        total += max(int(state.value[0]), 0)
        limits.check_counts(reading.name, links=total)
        return expand(state)

    return {
        name: partial(bounded, expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }


def _tables(name: str, item: RObject) -> Iterator[tuple[str, Reader]]:
    kind, own = item.info.type.name, _pairs(item.attributes)
    classes = _values(own.get("class")).tolist()
    if "data.frame" in classes:
        yield name, partial(_read_frame, item, own)
    elif kind == "S4" and {"Dim", "i"} <= set(own) and re.match(r".g[CT]Matrix", classes[0]):
        yield name, partial(_read_sparse, own)
    elif kind in _VECTORS and len(_values(own.get("dim"))) == 2:
        yield name, partial(_read_matrix, item, own)
    elif kind == "LIST":
        for title, each in _pairs(item).items():
            yield from _tables(title, each)
    elif kind == "VEC" and "igraph" not in classes:
        titles = _values(own.get("names")).tolist() or [""] * len(item.value)
        for number, (title, each) in enumerate(zip(titles, item.value, strict=True), 1):
            yield from _tables(f"{name}${title or number}".lstrip("$"), each)


def _read_frame(item: RObject, own: dict[str, RObject], reading: Reading) -> Network:
    columns = {c: _column(column) for c, column in enumerate(item.value)}
    frame = pd.DataFrame({c: cells for c, cells in columns.items() if cells is not None})
    frame.columns = _values(own.get("names"))[frame.columns.astype(int)]
    if (rows := _values(own.get("row.names"))).dtype == object and len(rows):
        frame.index = rows
    return read_frame(frame, reading)


def _column(item: RObject) -> Any:
    own = _pairs(item.attributes)
    if item.info.type.name == "VEC":
        return pd.Series([_values(each).tolist() for each in item.value], dtype=object)
    values, classes = _values(item), _values(own.get("class")).tolist()
    if not len(values):
        return None
    if "levels" in own:
        return np.array([None, *_values(own["levels"])])[np.nan_to_num(values).astype(int)]
    if "Date" in classes or "POSIXct" in classes:
        return pd.to_datetime(values, unit="D" if "Date" in classes else "s")
    # bit64 keeps a long integer in the bytes of a double.
    return values.view(np.int64) if "integer64" in classes else values


def _read_matrix(item: RObject, own: dict[str, RObject], reading: Reading) -> Network:
    cells = _values(item).reshape(_values(own["dim"]).astype(int), order="F")
    return read_array(cells, *_names(own.get("dimnames")), reading)


def _read_sparse(own: dict[str, RObject], reading: Reading) -> Network:
    shape, rows = tuple(_values(own["Dim"]).astype(int).tolist()), _values(own["i"]).astype(int)
    limits.check_counts(reading.name, nodes=sum(shape))
    weights = _values(own["x"]) if "x" in own else np.ones(len(rows))
    if "p" in own:
        matrix = sparse.csc_array((weights, rows, _values(own["p"]).astype(int)), shape)
    else:
        matrix = sparse.coo_array((weights, (rows, _values(own["j"]).astype(int))), shape)
    return network_from_cells(matrix, *_names(own.get("Dimnames")), reading)


def _names(item: RObject | None) -> tuple[list[str] | None, list[str] | None]:
    rows, columns = (
        [str(n) for n in _values(each)] for each in (item.value if item else [None] * 2)
    )
    return rows or None, columns or None


def _pairs(item: RObject | None) -> dict[str, RObject]:
    """A pairlist, in which R keeps attributes and the objects of a workspace."""
    pairs = {}
    while item is not None and item.info.type.name == "LIST":
        if item.tag is not None:
            pairs[_text((item.tag.referenced_object or item.tag).value) or ""] = item.value[0]
        item = item.value[1]
    return pairs


def _values(item: RObject | None) -> np.ndarray:
    """A vector, as floats with NaN or as text with None. Anything else is empty."""
    if item is None or item.info.type.name not in _VECTORS:
        return np.empty(0)
    if item.info.type.name == "STR":
        return np.array([_text(each) for each in item.value], dtype=object)
    return np.ma.filled(np.ma.asarray(item.value).astype(np.float64), np.nan)


def _text(item: RObject) -> str | None:
    if item.value is None:
        return None
    try:
        return item.value.decode("cp1252" if item.info.gp & CharFlags.LATIN1 else "utf-8")
    except UnicodeDecodeError:
        return item.value.decode("cp1252", "replace")
