"""A matrix among named arrays, with the vectors that name and label its nodes."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.from_links import network_from_cells
from wsbmf_core.building.hints import hint
from wsbmf_core.building.names import numbered, tidy
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.frames import read_array
from wsbmf_core.wording import quoted, some_of

_MOST_CLASSES = 50


def read_variables(variables: dict[str, Any], reading: Reading, kind: str) -> Network:
    with reading.library_errors(kind):
        matrix = _choose_matrix(variables, reading)
        if _is_table(reading) and not sparse.issparse(matrix):
            return read_array(matrix, None, None, reading)
        limits.check_counts(reading.name, nodes=sum(matrix.shape))
        lists = {name: cells for name, v in variables.items() if (cells := _as_list(v))}
        rows, columns = _names(lists, matrix.shape, reading)
        network = network_from_cells(matrix, rows, columns, reading)
    return replace(network, attributes=_classes(lists, matrix.shape, reading))


def _is_table(reading: Reading) -> bool:
    return reading.options.nodes is not None or reading.options.layout not in (None, "matrix")


def _choose_matrix(variables: dict[str, Any], reading: Reading) -> Any:
    kinds = "biuf" + "US" * _is_table(reading)
    numeric = {name: v for name, v in variables.items() if v.ndim == 2 and v.dtype.kind in kinds}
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


def _as_list(value: Any) -> list[str]:
    """A vector of whole numbers, a cell array of strings or a character matrix, as text."""
    if (
        sparse.issparse(value)
        or not value.ndim
        or not 1 < value.size == max(value.shape) <= limits.MAX_NODES
    ):
        return []
    text = np.char.decode(value, errors="replace") if value.dtype.kind == "S" else value
    cells: list[Any] = text.ravel().tolist()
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
