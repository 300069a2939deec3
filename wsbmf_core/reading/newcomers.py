"""Line up the links of new nodes with a network that is known."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.names import numbered, tidy
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.network import Network
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.reading.tables.frames import as_pandas
from wsbmf_core.shaping.merging import new_names
from wsbmf_core.wording import counted, some_of


def newcomers(data: Any, known: Network, part: int) -> Network:
    """New nodes of `part` × all the nodes of the parts beside it, in the order of `known`.

    Names are matched, whichever way round the data lie. A bare matrix is matched by position.
    """
    beside = [p for p in (part - 1, part + 1) if 0 <= p < len(known.shape)]
    columns = tuple(name for p in beside for name in known.names[p])
    given, named = _read(data, columns)
    if named:
        side = max(range(len(given.shape)), key=lambda q: _fit(given, q, known, part, beside))
        places = _places(given, side, known, beside)
    else:
        side = _bare_side(given.shape, len(columns), part)
        places = np.full(given.n_nodes, -1)
        places[given.slices[1 - side]] = np.arange(len(columns))

    found = np.flatnonzero(places >= 0)
    onto = sparse.csr_array(
        (np.ones(len(found)), (found, places[found])), (given.n_nodes, len(columns))
    )

    def lined_up(blocks: Sequence[sparse.csr_array]) -> tuple[sparse.csr_array]:
        if len(blocks) > 1:
            return (symmetric_matrix(blocks)[given.slices[side]] @ onto,)
        block = blocks[0].T.tocsr() if side else blocks[0]
        return (block @ onto[given.slices[1 - side]] if named else block,)

    strangers = np.flatnonzero((places < 0) & (np.abs(given.node_parts - side) == 1))
    left_out = [given.node_names[node] for node in strangers]
    notes = [_left_out(left_out, known, beside)] if left_out else []
    if not len(found) and all(known.has_node((part, name)) for name in given.names[side]):
        notes.append(f"For new nodes of {known.part_names[beside[0]]}, choose that as the part.")
    return Network(
        (given.names[side], columns),
        lined_up(given.link_weights),
        lined_up(given.unknown),
        (known.part_names[part], ""),
        known.threshold,
        notes=tuple(notes),
    )


def _read(data: Any, columns: tuple[str, ...]) -> tuple[Network, bool]:
    """The data as a network, which may have no link, and whether it has names to match."""
    data = as_pandas(data)
    if isinstance(data, Iterator):
        data = list(data)
    if isinstance(data, pd.Series) and data.index.nlevels == 1:
        data = data.to_frame().T
    if isinstance(data, pd.DataFrame) and all(map(pd.api.types.is_numeric_dtype, data.dtypes)):
        names = [[str(name) for name in axis] for axis in data.axes]
        known = [len({*columns}.intersection(own)) for own in names]
        counted_off = isinstance(data.columns, pd.RangeIndex)
        # A few rows are too few to guess their layout from, but known names settle it.
        if counted_off or known[1]:
            bare = counted_off and (known[1] < data.shape[1] == len(columns) or not any(known))
            return _matrix(data.to_numpy(float, na_value=np.nan), *names), not bare
    elif _lists_links(data, columns):
        return _from_links(data), True
    elif _is_bare(data):
        return _matrix(data), False
    return as_network(data), True


def _lists_links(data: Any, columns: tuple[str, ...]) -> bool:
    """Whether `data` is a list of pairs or triples that are links, and no rows of a matrix."""
    if not (isinstance(data, list | tuple | set) and data):
        return False
    if not all(isinstance(link, list | tuple) and len(link) in (2, 3) for link in data):
        return False
    try:
        width = np.array([*data], dtype=float).shape[1]
    except (TypeError, ValueError):
        return True
    # Numbers alone are links only if they cannot be a matrix, and are the names of some nodes.
    ends = {str(end) for link in data for end in link[:2]}
    return width != len(columns) and not ends.isdisjoint(columns)


def _from_links(links: Collection[Sequence[Any]]) -> Network:
    """Each link is two names and perhaps a weight. Weights of one pair add up, as in a file."""
    cells: dict[tuple[str, str], float] = {}
    for link in links:
        pair = str(link[0]), str(link[1])
        if len(link) == 2:
            cells.setdefault(pair, 1.0)
        elif isinstance(link[2], Real):
            cells[pair] = cells.get(pair, 0.0) + float(link[2])
        else:
            raise InputError(f"The weight of the link {tuple(link)!r} is not a number.")
    ends = [pd.factorize(np.array(names, dtype=object)) for names in zip(*cells, strict=True)]
    (rows, row_names), (columns, column_names) = ends
    matrix = sparse.coo_array(([*cells.values()], (rows, columns)))
    return _matrix(matrix, [*row_names], [*column_names])


def _is_bare(data: Any) -> bool:
    if isinstance(data, list | tuple):
        return bool(data) and np.ndim(data[0]) == 1
    return sparse.issparse(data) or isinstance(data, np.ndarray)


def _matrix(cells: Any, rows: list[str] | None = None, columns: list[str] | None = None) -> Network:
    with suppress(NoLinks):
        return from_matrix(cells, rows, columns)
    height, width = np.shape(cells)
    names = tuple(rows or numbered(height, "R")), tuple(columns or numbered(width, "C"))
    nothing = (sparse.csr_array((height, width)),)
    return Network(names, nothing, nothing, ("rows", "columns"))


def _bare_side(shape: tuple[int, ...], width: int, part: int) -> int:
    if shape[1] == width:
        return 0
    if shape[0] == width and part:
        return 1
    raise InputError(
        f"The matrix has {counted(shape[1], 'column')}, but a new node needs one for each of the "
        f"{width:,} nodes that it may link to. Give all in order, or a DataFrame with names."
    )


def _fit(given: Network, side: int, known: Network, part: int, beside: list[int]) -> tuple:
    """How surely `side` holds the new nodes: by the parts' titles, then by the names linked."""
    found = _places(given, side, known, beside)[np.abs(given.node_parts - side) == 1] >= 0
    title = known.part_names[part]
    titled = given.part_names[side] == title and title not in ("rows", "columns")
    whole = found.all() and len(found) == sum(known.shape[p] for p in beside)
    # Where both sides are numbered alike, only a clear lead turns the data round.
    usual = found.any() and not whole and side == min(part, len(given.shape) - 1)
    return titled, whole, found.mean() + 0.5 * usual, -side


def _places(given: Network, side: int, known: Network, beside: list[int]) -> np.ndarray:
    """For each node of `given` that is a neighbour of `side`, its column; -1 for the others."""
    starts = np.cumsum([0, *(known.shape[p] for p in beside)]).tolist()
    columns = [_columns(known, p, start) for p, start in zip(beside, starts, strict=False)]
    places = np.full(given.n_nodes, -1)
    for q in (q for q in (side - 1, side + 1) if 0 <= q < len(given.shape)):
        names = given.names[q]
        # A name that both parts have means the one that has more of these names.
        ranked = sorted(columns, key=lambda own: len(own.keys() & names))
        lookup = ranked[0] | ranked[-1]
        places[given.slices[q]] = [lookup.get(n, lookup.get(tidy(n), -1)) for n in names]
    return places


def _columns(known: Network, part: int, start: int) -> dict[str, int]:
    """The column of each name in `part`, and of each name that was merged into one of them."""
    columns = {name: column for column, name in enumerate(known.names[part], start)}
    for step in reversed(known.steps):
        columns |= {
            old: columns[new]
            for (home, old), (_, new) in new_names(step).items()
            if home == known.part_names[part] and new in columns
        }
    return columns


def _left_out(names: list[str], known: Network, beside: list[int]) -> str:
    note = (
        f"Left out {counted(len(names), 'name')} that the network does not have in "
        f"{' or '.join(known.part_names[p] for p in beside)}: {some_of(names)}."
    )
    if any(known.has_node((p, name)) for p in beside for name in names):
        note += " It tells kinds of link apart, so read the new links with their kinds too."
    return note
