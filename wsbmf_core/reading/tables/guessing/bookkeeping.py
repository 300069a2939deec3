"""Ask about columns beside a matrix that describe its rows: ids, tallies and measurements."""

from __future__ import annotations

import re
from typing import NoReturn

import numpy as np
from scipy.ndimage import binary_propagation

from wsbmf_core.building.names import numbered
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import Values
from wsbmf_core.wording import quoted, some_of

_FEWEST_ROWS, _SAMPLE_ROWS, _AT_EITHER_END, _MOST_WORDS = 6, 2000, 8, 12


def ask_about_bookkeeping(
    table: Table,
    body: Grid,
    titles: list[str],
    columns: np.ndarray,
    labels: list[int],
    reading: Reading,
) -> None:
    """Columns of ids, years or measurements beside the cells have a number on every row."""
    options = reading.options
    if options.labels is not None or options.spread or len(body) < _FEWEST_ROWS or len(columns) < 4:
        return
    # A bare array has made-up titles, and nothing but cells.
    if [titles[c] for c in columns] == numbered(len(columns), "C"):
        return
    codes = body.codes[:: 1 + len(body) // _SAMPLE_ROWS][:, columns]
    cells = table.values.weights[codes]

    def ask(found: np.ndarray, ways: list[np.ndarray], is_sure: bool) -> NoReturn:
        def listed(chosen: np.ndarray) -> str:
            return some_of([quoted(reading.choices["columns"][c]) for c in columns[chosen]])

        def offer(left_out: np.ndarray) -> Offer:
            chosen = sorted(labels + columns[left_out].tolist())
            text = f"{listed(left_out)} left out" if left_out.any() else "every column kept"
            return text, {"labels": [table.option_for(c, titles) for c in chosen]}

        offers, kept = [offer(way) for way in ways], offer(np.zeros(len(columns), dtype=bool))
        problem = f"the numbers in {listed(found)} seem to describe the rows, not to be links."
        if is_sure:
            raise Undecided(reading, problem, [*offers, kept])
        raise Undecided(reading, problem, [kept, *offers], default=kept)

    if (tallies := _beside_codes(codes, table.values)).any():
        ask(tallies, [_to_edge(tallies, len(columns) // 2), tallies], is_sure=True)
    # Where signs are the rule, they set no column apart.
    if np.mean((cells < 0).any(axis=0)) > 0.5:
        cells = np.abs(cells)
    is_known, fill = ~np.isnan(cells), (cells != 0).mean(axis=0)
    is_graded = (is_known & (cells != 0) & (cells != 1)).any(axis=0)
    is_fraction = (is_known & ((cells % 1 != 0) | (cells < 0))).mean(axis=0) > 0.3 * fill
    is_full = is_graded & (fill >= 0.9) & (is_known.mean(axis=0) >= 0.5)
    order, rest = np.arange(len(columns)), np.flatnonzero(~is_full)
    is_suspect = is_full & (np.minimum(order, order[::-1]) < _AT_EITHER_END)
    # A kind of number that few of the sparse columns have is not that of the links.
    is_foreign = np.zeros(len(columns), dtype=bool)
    for is_kind in (is_graded, is_fraction):
        if len(rest) < 3:
            is_suspect[np.argmax(is_suspect) + 1 :] = False
        elif is_kind[rest].mean() <= 0.25 and (is_kind & is_full).any():
            is_foreign |= is_kind
    links = cells[:, ~is_full & ~is_foreign]
    links = links[links > 0] if (links > 0).any() else np.ones(1)

    def is_bookkeeping(index: int) -> bool:
        own, title = cells[:, index], titles[columns[index]]
        is_titled = words.names_other_numbers(title) and not re.search(r"\d", title)
        is_distinct = len(np.unique(own)) == len(own) and not is_fraction[index]
        runs_on = is_distinct and (np.diff(own) > 0).all() and index in (0, len(columns) - 1)
        is_constant = index < 3 and len(rest) and np.ptp(own) == 0
        is_far = len(rest) and is_distinct and own.min() > 10 * links.max()
        is_alien = is_foreign[index] and (is_fraction[index] or not is_graded[rest].any())
        is_above = is_even[index] and np.nanmedian(own) > max(10 * links.max(), 50)
        return bool(is_titled or runs_on or is_constant or is_far or is_alien or is_above)

    # A common species varies far more than an altitude or a pH does.
    spread = np.full(len(columns), np.inf)
    spread[is_full] = np.nanstd(cells[:, is_full], axis=0) / np.nanmean(abs(cells[:, is_full]), 0)
    is_even = (spread < 0.65) & (len(rest) >= max(5, is_full.sum() - 1)) & (len(body) >= 8)
    found = is_foreign & is_fraction & is_full
    found[[i for i in np.flatnonzero(is_suspect).tolist() if is_bookkeeping(i)]] = True
    # Among species, the next commonest follow close behind.
    is_odd = is_suspect & is_even & (spread * 1.5 < links.std() / links.mean())
    is_odd &= len(body) >= 12 and fill[rest].max(initial=0) < 0.7
    if not (found.any() or is_odd.any()):
        return
    # Such columns stand together, so all from the table's edge to the last of them are offered.
    is_sure, found = found.any() or is_odd.sum() > 1, found if found.any() else is_odd
    middle = rest[len(rest) // 2] if len(rest) else len(columns) // 2
    to_edge = _to_edge(found, middle)
    to_edge &= is_graded | is_graded[rest].any()
    near = to_edge | is_full | is_foreign
    wider = near | (is_graded & (fill > max(0.6, 1.5 * np.median(fill[rest if len(rest) else 0]))))
    blocks = [binary_propagation(to_edge, mask=mask) for mask in (near, wider) if len(rest) >= 3]
    ask(found, [*blocks, found, to_edge], bool(is_sure))


def _to_edge(found: np.ndarray, middle: int) -> np.ndarray:
    """The columns `found`, and all between them and the nearer edge of the table."""
    left, right = found[:middle], found[middle:]
    return np.r_[np.logical_or.accumulate(left[::-1])[::-1], np.logical_or.accumulate(right)]


def _beside_codes(codes: np.ndarray, values: Values) -> np.ndarray:
    """Where most columns hold a few words, or votes of 1 and -1: the columns of other numbers."""
    is_word = ~values.is_clear[codes]
    weights = np.nan_to_num(values.weights[codes])
    if is_word.any():
        has_numbers = values.is_number[codes].any(axis=0)
        is_other = has_numbers & ~is_word.any(axis=0)
        is_coded = ~has_numbers & codes.any(axis=0)
        has_few = len(np.unique(codes[is_word])) <= _MOST_WORDS
    else:
        is_other = ~np.isin(weights, (-1, 0, 1)).all(axis=0)
        is_coded, has_few = ~is_other & (weights < 0).any(axis=0), True
    return is_other & (has_few and is_coded.sum() >= max(3, is_other.sum()))
