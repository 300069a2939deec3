"""MATLAB files of versions 5 to 7."""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat

from wsbmf_core import limits
from wsbmf_core.building.links import Links, network_from_links, with_meanings
from wsbmf_core.building.names import numbered, tidy
from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.formats.mat_check import checked_mat
from wsbmf_core.reading.source import File
from wsbmf_core.wording import quoted, some_of

_MOST_CLASSES = 50


def read(file: File, reading: Reading) -> Network:
    if file.data.startswith(b"MATLAB 7.3"):
        raise reading.error("version 7.3 is not read. In MATLAB, save it again with -v7.")
    with reading.library_errors("MATLAB file"):
        content = loadmat(io.BytesIO(checked_mat(file.data, reading.name)))
        variables = dict(pair for name in content for pair in _flattened(name, content[name]))
        matrix = _choose_matrix(variables, reading)
        links = _links(matrix, reading)
        lists = {name: cells for name, v in variables.items() if (cells := _as_list(v))}
    names = _names(lists, matrix.shape, reading)
    network = network_from_links(with_meanings(links, reading), names[0], names[1], reading)
    return replace(network, attributes=_classes(lists, matrix.shape, reading))


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Variables, with the fields of a struct as ``Problem.A``."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value[field].item())
    elif isinstance(value, np.ndarray) or sparse.issparse(value):
        yield name, value


def _choose_matrix(variables: dict[str, Any], reading: Reading) -> Any:
    numeric = {name: v for name, v in variables.items() if v.ndim == 2 and v.dtype.kind in "biuf"}
    titles = reading.choices["sheet"] = [name for name, v in numeric.items() if min(v.shape) > 1]
    if not titles:
        raise reading.error("there is no matrix of real numbers. Save one, rows × columns.")
    largest = max(titles, key=lambda name: numeric[name].shape[0] * numeric[name].shape[1])
    title = titles[reading.pick("sheet", reading.settle("sheet", largest), titles, "matrix")]
    others = some_of([quoted(other) for other in titles if other != title])
    reading.note(
        f"The variable {quoted(title)} was read as rows × columns.",
        "sheet",
        others and f"For {others}, use {hint('sheet')}.",
    )
    return numeric[title]


def _links(matrix: Any, reading: Reading) -> Links:
    if sparse.issparse(matrix):
        matrix = sparse.csc_array(matrix)
        matrix.check_format()
    n_links = matrix.nnz if sparse.issparse(matrix) else np.count_nonzero(matrix)
    limits.check_counts(reading.name, nodes=sum(matrix.shape), links=int(n_links))
    return Links.from_matrix(matrix)


def _as_list(value: Any) -> list[str]:
    """A vector of whole numbers, a cell array of strings or a character matrix, as text."""
    if sparse.issparse(value) or not 1 < value.size == max(value.shape) <= limits.MAX_NODES:
        return []
    cells = value.ravel().tolist()
    if value.dtype == object:
        cells = [cell.item() if getattr(cell, "shape", None) == (1,) else "" for cell in cells]
    elif value.dtype.kind in "iuf" and all(float(cell).is_integer() for cell in cells):
        return [str(int(cell)) for cell in cells]
    return [tidy(cell) for cell in cells] if all(isinstance(c, str) for c in cells) else []


def _names(
    lists: dict[str, list[str]], shape: tuple[int, int], reading: Reading
) -> list[list[str]]:
    names = [numbered(shape[0], "R"), numbered(shape[1], "C")]
    unused = [t for t, cells in lists.items() if all(cells) and len(set(cells)) > 0.8 * len(cells)]
    unused = [title for title in unused if not "".join(lists[title]).isdecimal()]
    unused.sort(key=lambda title: "col" in title.lower())
    for side, kind in enumerate(("rows", "columns")):
        if title := next((t for t in unused if len(lists[t]) == shape[side]), None):
            reading.choices["names"] = ["id"]
            if reading.settle("names", None) != "id":
                names[side] = lists[title]
                unused.remove(title)
                otherwise = f"To number them instead, use {hint('names', 'id')}."
                reading.note(f"The {kind} are named by {quoted(title)}.", "names", otherwise)
    return names


def _classes(
    lists: dict[str, list[str]], shape: tuple[int, int], reading: Reading
) -> dict[str, tuple[str, ...]]:
    classes = {}
    for title, cells in lists.items():
        if len(cells) in shape and 2 <= len(set(cells)) <= min(_MOST_CLASSES, 0.8 * len(cells)):
            of_rows, blanks = len(cells) == shape[0], [""] * (sum(shape) - len(cells))
            classes[title] = (*cells, *blanks) if of_rows else (*blanks, *cells)
            reading.note(
                f"{quoted(title)} was kept as labels of the {'rows' if of_rows else 'columns'}."
            )
    return classes
