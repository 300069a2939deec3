"""Match a table of known labels to a network's nodes, by name."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wsbmf_core.building.names import unique_names
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.formula_guard import unguarded
from wsbmf_core.kinds import KIND_OF_LINK, original_name
from wsbmf_core.network import Network
from wsbmf_core.reading.label_tables import LabelTable, label_table
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import interpret
from wsbmf_core.wording import counted, quoted, some_of

Labels = dict[str, tuple[str, ...]]
"""For each title, a label for each node of a network."""

_MEASURES = re.compile(r"entropy|strength_\d+")
_WHOLE_NUMBER = re.compile(r"(-?[0-9]+)\.0+")
_MOST_COLUMNS_TO_SEARCH, _WIDEST_TABLE_OF_LABELS, _MOST_NAMES_TO_LIST = 50, 40, 20


class NoNamesMatch(InputError):
    """The table names none of the nodes."""


@dataclass(frozen=True)
class Matched:
    """The labels that a table gives a network, and what did not fit.

    Attributes:
        name: The table's name.
        part: The part that its names were taken for. `counts` has the nodes labelled in each part.
        rivals: Other parts that have most of the same names, if nothing says which is meant.
        unmatched: The names that are no node's.
        repeated: The names that stand on several rows.
        is_by_order: Whether it has no names, and its rows follow the order of the nodes.
        sheets: Of several sheets, each that was used, with its part.
    """

    name: str
    labels: Labels
    part: int
    counts: tuple[int, ...]
    rivals: tuple[int, ...] = ()
    unmatched: tuple[str, ...] = ()
    repeated: tuple[str, ...] = ()
    is_by_order: bool = False
    sheets: tuple[tuple[str, int], ...] = ()

    def sentences(self, network: Network) -> list[str]:
        """Which nodes were labelled, and then each thing that did not fit."""
        parts = zip(self.counts, network.shape, network.part_names, strict=True)
        whom = " and ".join(f"{n:,} of the {of:,} nodes of {part}" for n, of, part in parts if n)
        how = ", in their order" if self.is_by_order else ""
        found = [f"{self.name} gives {some_of(list(map(quoted, self.labels)))} to {whom}{how}."]
        for sheet, part in self.sheets:
            found[0] += f" The sheet {quoted(sheet)} was used for {network.part_names[part]}."
        if self.rivals:
            found.append(
                f"Its names fit {some_of([network.part_names[p] for p in self.rivals])} too."
            )
        for names, what in (
            (self.unmatched, "matched no node"),
            (self.repeated, "came more than once, and the last label counts"),
        ):
            if names:
                listed = some_of(names, _MOST_NAMES_TO_LIST)
                found.append(f"{counted(len(names), 'name')} {what}: {listed}.")
        return found


def match_labels(source: Any, network: Network, part: int | str | None = None) -> Matched:
    """Each column beside the column of names, as an entry for ``Network.attributes``.

    A lone column needs no names if it has a row for each node of one part. In a table of
    memberships, `community` comes first, and `part` only tells the nodes apart.
    """
    table, nodes = label_table(source), _Nodes(network)
    parts = range(len(network.shape)) if part is None else [network.part_index(part)]
    keys = [key for grid in table.grids if (key := _best_key(table, grid, nodes, parts))]
    if keys:
        return _by_sheets(table, keys, nodes, part is not None)
    if by_order := _by_order(table, network, parts):
        return by_order
    raise NoNamesMatch(
        f"{table.name}: this needs a column of node names, such as "
        f"{some_of(network.names[parts[0]], 2)}, and a column of labels."
    )


def read_labels(source: Any, network: Network) -> Labels:
    """The labels of `match_labels` alone."""
    return match_labels(source, network).labels


def holds_labels(table: LabelTable, network: Network) -> bool:
    """Whether `table` has one row for each of some nodes, and says something else than links."""
    parts = range(len(network.shape))
    if _by_order(table, network, parts):
        return True
    for grid in table.grids:
        if len(grid) < 3 or not 2 <= grid.width <= _WIDEST_TABLE_OF_LABELS:
            continue
        is_key = [len(np.unique(cells)) >= 0.8 * len(grid) for cells in grid.codes.T]
        if not any(is_key) and "community" not in grid.row(0):
            continue
        nodes = _Nodes(network)
        key = _best_key(table, grid, nodes, parts)
        if not key or key.n_named * 2 < min(len(grid) - 1, network.shape[key.part]):
            continue
        if {"node", "community"} <= {*grid.row(0)}:
            return True
        if is_key[key.column] and not _are_links(key, nodes):
            return True
    return False


def _are_links(key: _Key, nodes: _Nodes) -> bool:
    """Whether the other columns name another side, or are marks and counts as a matrix has."""
    grid, part_names = key.grid, nodes.network.part_names
    others = [c for c in range(grid.width) if c != key.column]
    titles, columns = [grid.row(0)[c] for c in others], [grid.column(c)[1:] for c in others]
    beside = [p for p in range(len(part_names)) if p != key.part]
    names = {name.casefold() for p in beside for name in nodes.by_name[p]}
    n_sparse = sum(np.isin(cells, ("0", "")).mean() >= 0.25 for cells in columns)
    texts = {text for cells in columns for text in cells} - {""}
    has_few_codes = len(columns) >= 4 and len(texts) <= len(columns)
    has_many_numbers = len(columns) > 12 and not any(re.search(r"[^\W\deE]", t) for t in texts)
    return (
        has_few_codes
        or has_many_numbers
        or sum(title.casefold() in names for title in titles) * 2 > len(titles)
        or any(_is_title_of(title, part_names[p]) for title in titles for p in beside)
        or any(_are_among(set(map(str.casefold, cells)) - {""}, names) for cells in columns)
        or n_sparse * 2 > max(len(columns), 2)
    )


class _Nodes:
    """The positions that each name stands for in each part, however it is written.

    Its case is ignored only where that leaves no doubt.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        kinds = network.attributes.get(KIND_OF_LINK, [""] * network.n_nodes)
        self.by_name: list[dict[str, list[int]]] = []
        self.by_folded: list[dict[str, list[int]]] = []
        for part in network.slices:
            exact, others = {}, defaultdict(list)
            for position in range(part.start, part.stop):
                name = network.node_names[position]
                exact[name] = [position]
                others[_plain(original_name(name, kinds[position]))].append(position)
            own = {**others, **exact}
            self.by_name.append(own)
            times = Counter(map(str.casefold, own))
            self.by_folded.append({n.casefold(): own[n] for n in own if times[n.casefold()] == 1})

    def find(self, name: str, part: int, any_case: bool = True) -> list[int]:
        own = self.by_name[part]
        found = own.get(name) or own.get(_plain(unguarded(name)), [])
        if found or not any_case or any(name in names for names in self.by_name):
            return found
        return self.by_folded[part].get(unguarded(name).casefold(), [])


@dataclass(frozen=True)
class _Key:
    """A column of names, the part that they are taken for, and how many of its nodes they name."""

    grid: Grid
    column: int
    part: int
    n_named: int
    is_titled: bool


def _best_key(table: LabelTable, grid: Grid, nodes: _Nodes, parts: Sequence[int]) -> _Key | None:
    """A column that is titled as a part, or else the one that names the most nodes of one."""
    if grid.width < 2 or not len(grid):
        return None
    network, keys = nodes.network, []
    for column in range(min(grid.width, _MOST_COLUMNS_TO_SEARCH)):
        names = grid.texts[np.unique(grid.codes[int(table.has_titles) :, column])].tolist()
        for part in parts:
            if n_named := sum(bool(name and nodes.find(name, part)) for name in names):
                is_titled = part in _titled_parts(table, grid, column, network)
                keys.append(_Key(grid, column, part, n_named, is_titled))
    # Where both sides are numbered, the names fit either, and only the title tells.
    titled = {key.column for key in keys if key.is_titled}
    keys = [key for key in keys if key.is_titled or key.column not in titled]
    if table.has_bare_index and grid.width == 2:
        keys = [key for key in keys if key.column == 0]
    elif table.has_bare_index and titled:
        keys = [key for key in keys if key.column != 0]
    most = max((key.n_named for key in keys), default=0)

    def rank(key: _Key) -> tuple[bool, float, int]:
        only_counts = table.has_bare_index and key.column == 0
        n_named = key.n_named / 2 if only_counts else key.n_named
        size = network.shape[key.part]
        return key.is_titled and key.n_named * 2 >= min(most, size), n_named, -size

    return max(keys, key=rank, default=None)


def _sheet(table: LabelTable, grid: Grid) -> str:
    sheets = zip(table.sheets, table.grids, strict=False)
    return next((sheet for sheet, own in sheets if own is grid), "")


def _titled_parts(table: LabelTable, grid: Grid, column: int, network: Network) -> list[int]:
    """The parts that a column is titled as, or else those that its sheet is named after."""
    for title in (grid.row(0)[column], _sheet(table, grid)):
        if parts := [p for p, name in enumerate(network.part_names) if _is_title_of(title, name)]:
            return parts
    return []


def _by_sheets(table: LabelTable, keys: list[_Key], nodes: _Nodes, is_chosen: bool) -> Matched:
    """The sheet that fits best, and for each part that it leaves out, a sheet of that part's."""
    most = max(key.n_named for key in keys)

    def is_list_of_nodes(key: _Key) -> bool:
        return len(np.unique(key.grid.codes[:, key.column])) >= 0.8 * len(key.grid)

    def rank(key: _Key) -> tuple[bool, bool, int]:
        titled = _titled_parts(table, key.grid, key.column, nodes.network)
        is_own = key.is_titled and is_list_of_nodes(key) and key.n_named * 2 >= most
        return key.is_titled or not titled, is_own, key.n_named

    first, *others = sorted(keys, key=rank, reverse=True)
    matched = _by_name(table, first, nodes, is_chosen)
    for key in others:
        if matched.counts[key.part] or not is_list_of_nodes(key) or _are_links(key, nodes):
            continue
        with suppress(InputError):
            if key.is_titled or not _by_name(table, key, nodes, False).rivals:
                matched = _together(matched, _by_name(table, key, nodes, True))
    return matched


def _together(first: Matched, second: Matched) -> Matched:
    """The labels of two sheets, which name nodes of different parts."""
    labels = dict(first.labels)
    for title, own in second.labels.items():
        labels[title] = tuple(a or b for a, b in zip(own, labels.get(title, own), strict=True))
    return replace(
        first,
        labels=labels,
        counts=tuple(a + b for a, b in zip(first.counts, second.counts, strict=True)),
        unmatched=first.unmatched + second.unmatched,
        repeated=first.repeated + second.repeated,
        sheets=first.sheets + second.sheets,
    )


def _by_name(table: LabelTable, key: _Key, nodes: _Nodes, is_chosen: bool) -> Matched:
    network, parts = nodes.network, range(len(nodes.network.shape))
    titles, body = _split_titles(table, key, nodes)
    names = body.column(key.column)
    columns = [c for c in range(body.width) if c != key.column and body.codes[:, c].any()]
    if table.has_bare_index:
        columns = [c for c in columns if c != 0]
    homes = [key.part] * len(body)
    has_parts = "part" in titles and set(body.column(titles.index("part"))) <= {*network.part_names}
    if has_parts:
        homes = [network.part_names.index(home) for home in body.column(titles.index("part"))]
    if has_parts or {"node", "part", "community"} <= set(titles):
        columns = [c for c in columns if titles[c] != "part" and not _MEASURES.fullmatch(titles[c])]
        columns.sort(key=lambda c: titles[c] != "community")
    if not columns:
        raise InputError(f"{table.name}: there are names, but no labels beside them.")

    own = {name for name in names if nodes.find(name, key.part)}
    shared = {p: sum(bool(nodes.find(n, p)) for n in own) for p in parts if p != key.part}
    rivals = tuple(p for p, n in shared.items() if n * 2 >= len(own) and not has_parts)
    # One table may label several parts, unless they are numbered alike.
    elsewhere = [] if is_chosen or rivals else list(parts)
    places, spellings = [], Counter(map(str.casefold, set(names)))
    for name, home in zip(names, homes, strict=True):
        tried = [home, *elsewhere] if home == key.part or not is_chosen else []
        any_case = spellings[name.casefold()] == 1
        places.append(next(filter(None, (nodes.find(name, p, any_case) for p in tried)), []))

    shown = unique_names([titles[c] or f"{table.name}, column {c + 1}" for c in columns])
    if KIND_OF_LINK in shown:
        shown = tuple(f"{title} (added)" if title == KIND_OF_LINK else title for title in shown)
    labels = {
        title: _placed(_cells(body, c), places, network.n_nodes)
        for title, c in zip(shown, columns, strict=True)
    }
    named = np.flatnonzero([*map(any, zip(*labels.values(), strict=True))])
    times = Counter(tuple(own_places) for own_places in places)
    rows = list(zip(names, places, strict=True))
    return Matched(
        table.name,
        labels,
        key.part,
        tuple(np.bincount(network.node_parts[named], minlength=len(parts)).tolist()),
        () if is_chosen or key.is_titled else rivals,
        tuple(dict.fromkeys(name for name, at in rows if name and not at)),
        tuple(dict.fromkeys(name for name, at in rows if at and times[tuple(at)] > 1)),
        sheets=((_sheet(table, key.grid), key.part),) if table.sheets else (),
    )


def _split_titles(table: LabelTable, key: _Key, nodes: _Nodes) -> tuple[list[str], Grid]:
    """The titles are the fullest row above the first node, which passes over any heading."""
    grid, parts = key.grid, range(len(nodes.network.shape))
    first_node = 1
    if not table.has_titles:
        names = enumerate(grid.column(key.column))
        first_node = next(row for row, name in names if any(nodes.find(name, p) for p in parts))
    if not first_node:
        return [""] * grid.width, grid
    is_filled = grid.codes[:first_node] > 0
    n_titles = np.delete(is_filled, key.column, axis=1).sum(axis=1)
    row = int(np.argmax(n_titles * is_filled[:, 1:].any(axis=1)))
    return list(map(unguarded, grid.row(row))), grid.take_rows(slice(row + 1, None))


def _cells(body: Grid, column: int) -> list[str]:
    """A column's labels. Numbers are written plainly, so that 12,50 € can be added up."""
    used, codes = np.unique(np.r_[0, body.codes[:, column]], return_inverse=True)
    texts = np.array([unguarded(text) for text in body.texts[used]], dtype=object)
    texts[used == body.missing] = ""
    values = interpret(texts, Reading(""))
    is_unknown = values.is_clear & np.isnan(values.weights)
    if values.is_number.any() and (values.is_number | is_unknown | (texts == "")).all():
        for index in np.flatnonzero(values.is_number).tolist():
            if not re.fullmatch(r"[-+.0-9eE]+", texts[index]) or values.decimal == ",":
                texts[index] = f"{values.weights[index]:.15g}"
        texts[is_unknown] = ""
    return texts[codes[1:]].tolist()


def _placed(cells: list[str], places: list[list[int]], n_nodes: int) -> tuple[str, ...]:
    found = [""] * n_nodes
    for cell, positions in zip(cells, places, strict=True):
        for position in positions:
            found[position] = cell or found[position]
    return tuple(found)


def _by_order(table: LabelTable, network: Network, parts: Sequence[int]) -> Matched | None:
    for grid in table.grids:
        if grid.width != 1 + table.has_bare_index or (table.has_titles and grid.width == 1):
            continue
        for skip in (1,) if table.has_titles else (0, 1):
            cells = _cells(grid.take_rows(slice(skip, None)), grid.width - 1)
            for part in (p for p in parts if network.shape[p] == len(cells)):
                start, stop = network.slices[part].start, network.slices[part].stop
                own = ("",) * start + tuple(cells) + ("",) * (network.n_nodes - stop)
                title = grid.row(0)[-1] if table.has_titles else table.name
                counts = tuple(n if p == part else 0 for p, n in enumerate(network.shape))
                return Matched(table.name, {title: own}, part, counts, is_by_order=True)
    return None


def _plain(name: str) -> str:
    """An id without the decimals that a spreadsheet gave it.

    >>> _plain("14502.0"), _plain("007")
    ('14502', '007')
    """
    number = _WHOLE_NUMBER.fullmatch(name)
    return number[1] if number else name


def _is_title_of(title: str, part_name: str) -> bool:
    """Whether both name one kind of node, as ``item_id`` and ``Items`` do."""
    stems = {re.sub(r"[\W_]|s$|(id|name)$", "", text.casefold()) for text in (title, part_name)}
    return len(stems) == 1 and stems != {""}


def _are_among(cells: set[str], names: set[str]) -> bool:
    """Whether most of `cells` are among `names`. Numbers are so by chance."""
    return len({cell for cell in cells & names if not cell.isdecimal()}) * 2 > len(cells)
