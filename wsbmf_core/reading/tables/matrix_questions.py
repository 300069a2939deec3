"""Ask about a matrix whose columns or cells may not be what they seem."""

from __future__ import annotations

import re

import numpy as np
from scipy.ndimage import binary_propagation

from wsbmf_core.building.from_links import MEANINGS
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables import words
from wsbmf_core.reading.tables.codes import NO, VOTE_WORDS, YES, are_cast_codes
from wsbmf_core.reading.tables.table import Table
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
    if reading.options.labels is not None or len(body) < _FEWEST_ROWS or len(columns) < 4:
        return
    cells = table.values.weights[body.codes[:: 1 + len(body) // _SAMPLE_ROWS][:, columns]]
    is_known = ~np.isnan(cells)
    is_graded = (is_known & (cells != 0) & (cells != 1)).any(axis=0)
    is_full = is_graded & ((cells != 0).mean(axis=0) >= 0.9) & (is_known.mean(axis=0) >= 0.5)
    is_fraction = (is_known & ((cells % 1 != 0) | (cells < 0))).any(axis=0)
    is_odd = is_full | is_fraction
    order = np.arange(len(columns))
    is_suspect = is_full & (np.minimum(order, order[::-1]) < _AT_EITHER_END)
    if is_full.sum() * 2 > len(columns) and is_full.sum() > len(columns) - 3:
        is_suspect[np.argmax(is_suspect) + 1 :] = False
    among_marks = not (is_graded & ~is_full).any() and (~is_full).sum() >= 3
    counts = np.flatnonzero(~is_odd)
    # Fractions are measurements if the columns that are mostly zero have none.
    is_apart = len(counts) >= 3 and ((cells != 0).mean(axis=0) > 0.5)[is_fraction].all()
    largest = np.nanmax(cells[:, ~is_odd if is_apart else ~is_full], initial=0)

    def is_bookkeeping(index: int) -> bool:
        own, title = cells[:, index], titles[columns[index]]
        is_titled = words.names_other_numbers(title) and not re.search(r"\d", title)
        is_distinct = len(np.unique(own)) == len(own) and not is_fraction[index]
        runs_on = is_distinct and (np.diff(own) > 0).all() and index in (0, len(columns) - 1)
        # A common species varies more than an altitude does, and others follow close behind.
        is_level = own.min() * 3 > own.max() and is_full.sum() <= len(counts)
        is_far = (is_level or is_distinct) and not is_full.all()
        stands_out = is_far and own.min() > largest * (2 if is_level else 10)
        is_constant = index < 3 and not is_full.all() and np.ptp(own) == 0
        return bool(among_marks or is_titled or is_constant or runs_on or stands_out)

    found = is_fraction & is_apart & (is_fraction & is_full).any()
    found[[i for i in np.flatnonzero(is_suspect).tolist() if is_bookkeeping(i)]] = True
    if not found.any():
        return
    # Such columns stand together, so all from the table's edge to the last of them are offered.
    middle = counts[len(counts) // 2] if len(counts) else len(columns) // 2
    to_edge = np.r_[
        np.logical_or.accumulate(found[:middle][::-1])[::-1],
        np.logical_or.accumulate(found[middle:]),
    ]
    to_edge &= is_graded | (not among_marks)
    beside = binary_propagation(to_edge, mask=to_edge | is_full) if len(counts) >= 3 else found
    offers = []
    for left_out in (beside, to_edge, found):
        chosen = columns[left_out].tolist()
        shown = some_of([quoted(reading.choices["columns"][c]) for c in chosen])
        offers.append((f"{shown} left out", labels + chosen))
    offers.append((f"{shown} kept", labels))
    problem = f"the numbers in {shown} seem to describe the rows rather than to be links."
    raise Undecided(
        reading,
        problem,
        [
            (text, {"labels": [table.option_for(c, titles) for c in sorted(each)]})
            for text, each in offers
        ],
    )


def ask_about_cells(cells: Grid, values: Values, reading: Reading) -> None:
    """Vote codes look like weights, and NA is often written for no link."""
    options = reading.options
    if options.votes is not None:
        reading.settle("votes", False)
    _ask_about_words(cells, values, reading)
    if options.votes is not None or any(getattr(options, name) for name in MEANINGS):
        return
    sample = cells.codes[:: 1 + len(cells) // _SAMPLE_ROWS]
    weights = values.weights[sample]
    offers: list[Offer]
    if sample.size >= 30 and are_cast_codes(weights[values.is_number[sample]]):
        offers = [(VOTE_WORDS, {"votes": True}), ("the numbers as weights", {"votes": False})]
        raise Undecided(reading, "the cells may be codes for votes.", offers)
    is_unknown = np.isnan(weights) & values.is_clear[sample]
    has_gaps = ((weights == 0) & ((sample > 0) | (options.blank in (None, "zero")))).any()
    if is_unknown.mean() >= 0.2 and is_unknown.sum() >= 3 and not has_gaps:
        marks = sorted(set(values.texts[np.unique(sample[is_unknown])]))
        offers = [("no link", {"no_link": marks}), ("unknown", {"unknown": marks})]
        problem = f"every cell without a link holds {quoted(marks[0])}. What does it mean?"
        raise Undecided(reading, problem, offers)


def _ask_about_words(cells: Grid, values: Values, reading: Reading) -> None:
    """In a matrix of p, n and z, one of the words must mean a link."""
    counts = np.bincount(cells.codes.ravel(), minlength=len(values.texts))
    used = np.flatnonzero(counts)
    unclear = used[~values.is_clear[used]]
    if not 0 < len(unclear) <= _MOST_WORDS or (values.weights[used] > 0).any():
        return
    for option in MEANINGS:
        reading.settle(option, ())
    reading.choices["words"] = [text for text in values.texts[used] if text]
    found = values.texts[unclear[np.argsort(-counts[unclear], kind="stable")]].tolist()
    found.sort(key=lambda word: (bool(NO.fullmatch(word.lower())), not YES.fullmatch(word.lower())))
    has_gaps = bool((values.weights[used] == 0).any())
    offers: list[Offer] = []
    for word in found[:3]:
        rest = [other for other in found if other != word]
        # The commonest of the rest means no link, unless something else does.
        first = sorted(rest, key=lambda other: not NO.fullmatch(other.lower()))[: int(not has_gaps)]
        for none in (first, rest):
            meanings = {
                "link": [word],
                "no_link": none,
                "unknown": [w for w in rest if w not in none],
            }
            offers.append(_with_meanings(meanings, reading))
    offers.insert(2, ("each word as a kind of link", {"kind": True}))
    offers.append(_with_meanings({"link": found}, reading))
    row, column = np.argwhere(~values.is_clear[cells.codes])[0]
    problem = f"{quoted(cells.row(row)[column])} is not a number. What do the words mean?"
    raise Undecided(reading, problem, offers, cells.lines[row])


def _with_meanings(meanings: dict[str, list[str]], reading: Reading) -> Offer:
    said = {"link": "a link", "no_link": "no link", "unknown": "unknown"}
    given = {option: listed for option, listed in meanings.items() if listed}
    text = ", ".join(f"{some_of(list(map(quoted, w)), 3)} as {said[o]}" for o, w in given.items())
    return text, {o: [*(getattr(reading.options, o) or ()), *w] for o, w in given.items()}
