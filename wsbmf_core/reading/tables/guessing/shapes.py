"""Signs that a row holds more than one link: lists in cells, shared columns, uneven rows."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import pieces
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values

# The first are seldom part of a name; the others often are, and need more evidence.
_PLAIN_SEPARATORS, _WEAK_SEPARATORS = (";", "|", "\n"), (",", " and ", "/", " + ")
_LONGEST_NAME, _SAMPLE_ROWS = 60, 5000


def list_separator(cells: Sequence[str]) -> str:
    """What stands between the names, if these cells are lists of them.

    In lists, a name turns up in different places. In "Lee, Ann" or a taxonomic path it does not.

    >>> list_separator(["rock, pop", "pop, jazz, soul", "jazz"]), list_separator(["Lee, Ann"] * 3)
    (',', '')
    """
    distinct = [cell[:2000] for cell in dict.fromkeys(cells) if cell]
    for separator in (*_PLAIN_SEPARATORS, *_WEAK_SEPARATORS):
        if sum(separator in cell for cell in cells) * 10 >= sum(map(bool, cells)) > 0:
            lists = [pieces(cell, separator) for cell in distinct]
            if _are_lists(lists, separator in _PLAIN_SEPARATORS):
                return separator
    return ""


def _are_lists(lists: list[list[str]], is_plain: bool) -> bool:
    several = [each for each in lists if len(each) > 1]
    if not several or np.median([len(p) for each in several for p in each]) > _LONGEST_NAME:
        return False
    places = defaultdict(list)
    for each in lists:
        for place, piece in enumerate(each):
            places[piece].append(place)
    moving = {piece for piece, seen in places.items() if len(set(seen)) > 1}
    n_recurring = sum(len(seen) > 1 for seen in places.values())
    varied = max(Counter(map(len, lists)).values()) <= 0.9 * len(lists)
    mostly_long = sum(len(each) > 2 for each in lists) * 4 >= len(lists)
    if len(moving) < 0.3 * n_recurring:
        return False
    share = np.mean([not moving.isdisjoint(each) for each in several])
    if is_plain:
        return bool(moving) or (varied and len(several) >= max(3, len(lists) / 2))
    return bool(share >= (0.4 if varied else 0.7) or (varied and mostly_long and len(lists) >= 8))


def shared_columns(
    sample: np.ndarray, columns: list[int], titles: Sequence[str]
) -> list[tuple[int, ...]]:
    """The groups of `columns` that hold one kind of name: club 1, club 2, or first, second."""
    names = {c: set(sample[:, c].tolist()) - {0} for c in columns}
    stems = {c: re.sub(r"\d+", "0", titles[c].lower()) for c in columns if c < len(titles)}
    groups: list[list[int]] = []
    for c in columns:
        for group in groups:
            seen = set().union(*(names[other] for other in group))
            numbered_alike = "0" in stems.get(c, "") and stems[c] == stems.get(group[0])
            n_shared = len(names[c] & seen)
            in_turn = group[-1] == c - 1 and n_shared >= max(1, 0.3 * len(names[c]))
            runs_out = not (sample[sample[:, group[-1]] == 0, c]).any() and not sample[:, c].all()
            if in_turn or (numbered_alike and (n_shared or runs_out)):
                group.append(c)
                break
        else:
            groups.append([c])
    return [tuple(g) for g in groups if len(g) > 1 and seldom_repeat(sample[:, g])]


def numbered_ids(table: Table) -> list[tuple[int, ...]]:
    """Numbered columns of ids that each row fills from the left, as far as it needs."""
    sample, weights = table.known_sample, table.values.weights
    is_whole = ((weights[sample] % 1 == 0) & (weights[sample] > 0)) | (sample == 0)
    columns = np.flatnonzero(is_whole.all(axis=0) & sample.any(axis=0)).tolist()
    numbered = [c for c in columns if re.search(r"[^\W\d]\W*\d", table.first[c])]
    may_be_ids, found = len(sample) >= 8 and len(numbered) <= 60, []
    for group in shared_columns(sample, numbered, table.first) if may_be_ids else ():
        filled = sample[:, group] > 0
        is_packed = filled[:, 0].mean() >= 0.9 and (filled[:, 1:] <= filled[:, :-1]).all()
        if is_packed and np.mean(filled[:, -1]) < 0.7 and len(group) * 2 > len(numbered):
            found.append(group)
    return found


def are_uneven_lists(grid: Grid, values: Values) -> bool:
    """Whether rows of different lengths, under no header for them all, list names of one kind."""
    filled = grid.codes > 0
    if len(grid) < 3 or grid.width < 3 or not filled[:, 0].all():
        return False
    counts = filled.sum(axis=1)
    has_gaps = (filled[:, 1:] > filled[:, :-1]).any(axis=1)
    body = grid.codes[1:]
    late = body[:, 2:][filled[1:, 2:]]
    if has_gaps.mean() > 0.05 or late.size < 2 or not seldom_repeat(body[:, 1:]):
        return False
    if counts[0] == counts.max() and not np.isin(grid.codes[0], body[filled[1:]]).any():
        return False
    if values.is_value[late].mean() > 0.5:
        return _are_listed_ids(body, late, values)
    if np.bincount(counts[1:]).max() > 0.9 * len(body):
        return False
    in_column = [np.unique(column[column > 0]) for column in body.T]
    n_columns = np.bincount(np.concatenate(in_column), minlength=len(grid.texts))
    return bool((n_columns[late] > 1).mean() >= 0.2)


def _are_listed_ids(body: np.ndarray, late: np.ndarray, values: Values) -> bool:
    """Ids, not an edge list that leaves out some weights, nor counts with short rows."""
    if not (values.is_number[late].all() and (values.weights[late] % 1 == 0).all()):
        return False
    lengths = np.bincount((body > 0).sum(axis=1))
    if np.count_nonzero(lengths[2:]) >= 3 and lengths.max() <= 0.9 * len(body):
        return True
    # With so few lengths, the columns must draw on the same numbers, and no row may repeat one.
    rows = body[:: 1 + len(body) // _SAMPLE_ROWS]
    numbers = np.where(rows > 0, values.weights[rows], np.nan)
    if len(rows) < 8 or not (numbers[rows > 0] % 1 == 0).all() or np.isnan(numbers[:, :2]).all():
        return False
    ordered = np.sort(numbers)
    if (np.diff(ordered) == 0).any() or np.isnan(numbers[:, 2:]).all():
        return False
    # How often two cells of a row would be equal, if each column were about something else.
    in_column = [np.unique(column[column > 0], return_counts=True)[1] for column in rows.T]
    in_all = np.unique(rows[rows > 0], return_counts=True)[1]
    by_chance = ((in_all**2).sum() - (np.concatenate(in_column) ** 2).sum()) / (2 * len(rows))
    is_shared = np.isin(rows[:, 2], rows[:, :2])[rows[:, 2] > 0].mean() >= 0.3
    is_sorted = np.array_equal(numbers, ordered, equal_nan=True)
    is_as_large = np.nanmedian(numbers[:, 2:]) >= np.nanquantile(numbers[:, :2], 0.3)
    is_unlikely = by_chance >= 3 or lengths.max() < len(body)
    return bool(is_shared and (is_sorted or (is_as_large and is_unlikely)))


def first_cells_recur(grid: Grid) -> bool:
    """Whether rows start with the same kind of name as they go on with, as baskets do."""
    first = grid.codes[1:, 0]
    # In sorted baskets the smallest item is only ever first.
    recur = max(np.isin(cells, grid.codes[:, 1:]).mean() for cells in (first, np.unique(first)))
    return bool(recur >= 0.3 and len(set(first)) < len(first))


def seldom_repeat(cells: np.ndarray) -> bool:
    """A row lists a name once, whereas it repeats a vote or a count."""
    ordered = np.sort(cells, axis=1)
    repeats = (ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)
    return bool(repeats.any(axis=1).mean() <= 0.15)
