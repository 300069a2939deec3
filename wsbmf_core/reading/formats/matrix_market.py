"""Matrix Market, in coordinate or array form.

It shares its lines of numbers with KONECT, and so names the line of a fault and heeds the
options for cells, which SciPy's reader could not.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.from_links import network_from_links
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import numbered
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens
from wsbmf_core.reading.formats.id_pairs import read_pairs, split_numbers
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import interpret, weights_of

_BANNER = re.compile(
    r"\s*%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern)"
    r"\s+(general|symmetric)",
    re.IGNORECASE,
)


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    if not (banner := _BANNER.match(text)):
        raise reading.error(
            "only real, integer and pattern matrices, general or symmetric, are read. The first "
            'line should be like "%%MatrixMarket matrix coordinate real general".'
        )
    is_array, symmetric = banner[1].lower() == "array", banner[3].lower() == "symmetric"
    grid = split_numbers(text, reading)
    given = [*grid.row(0), "", ""][: 2 if is_array else 3]
    n_rows, n_columns, *n_links = (tokens.count(word, grid.lines[0], reading) for word in given)
    limits.check_counts(reading.name, nodes=n_rows + n_columns, links=sum(n_links))
    if symmetric and n_rows != n_columns:
        raise reading.error("a symmetric matrix must be square. Mend its size.", grid.lines[0])
    body = grid.take_rows(slice(1, None))
    if is_array:
        links = _array(body, n_rows, n_columns, symmetric, reading)
    else:
        links = _coordinates(body, n_rows, n_columns, n_links[0], reading)
    if n_rows == n_columns and _is_one_graph(symmetric, reading):
        return network_from_graph(UnsplitGraph(numbered(n_rows), links), reading)
    links = _both_halves(links) if symmetric else links
    return network_from_links(links, numbered(n_rows, "R"), numbered(n_columns, "C"), reading)


def _is_one_graph(symmetric: bool, reading: Reading) -> bool:
    reading.choices["side_by"] = ["links"]
    if reading.settle("side_by", None) or reading.options.first_side:
        return True
    reading.note(
        f"The matrix is {'symmetric' if symmetric else 'square'}, and was read as rows × columns.",
        "side_by",
        f"If row and column 1 are the same node, use {hint('side_by', 'links')}.",
    )
    return False


def _check_length(found: int, promised: int, reading: Reading) -> None:
    if found != promised:
        raise reading.error(
            f"the size line calls for {promised:,} entries, but there are {found:,}. "
            "Check that the file is complete."
        )


def _coordinates(body: Grid, n_rows: int, n_columns: int, n_links: int, reading: Reading) -> Links:
    _check_length(len(body), n_links, reading)
    links = read_pairs(body, reading)
    links = replace(links, sources=links.sources - 1, targets=links.targets - 1)
    outside = (np.minimum(links.sources, links.targets) < 0) | (links.sources >= n_rows)
    if (outside := outside | (links.targets >= n_columns)).any():
        raise reading.error(
            f"this entry lies outside the {n_rows} × {n_columns} matrix, whose rows and columns "
            "count from 1. Mend it or the size line.",
            body.lines[np.argmax(outside)],
        )
    return links


def _array(body: Grid, n_rows: int, n_columns: int, symmetric: bool, reading: Reading) -> Links:
    """Cells come column after column, and only from the diagonal down if it is symmetric."""
    reading.states_every_pair = True
    codes = body.codes[body.codes > 0]
    _check_length(
        len(codes), n_rows * (n_rows + 1) // 2 if symmetric else n_rows * n_columns, reading
    )
    weights = weights_of(body.codes, body.lines, interpret(body.texts, reading), reading)[codes]
    stored = np.flatnonzero(weights)
    if symmetric:
        columns, rows = (axis[stored] for axis in np.triu_indices(n_rows))
    else:
        columns, rows = np.divmod(stored, max(n_rows, 1))
    return Links(rows, columns, weights[stored])


def _both_halves(links: Links) -> Links:
    mirror = links.take(links.sources != links.targets)
    return Links(
        np.concatenate([links.sources, mirror.targets]),
        np.concatenate([links.targets, mirror.sources]),
        np.concatenate([links.weights, mirror.weights]),
    )
