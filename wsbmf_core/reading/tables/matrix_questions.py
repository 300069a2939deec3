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
    to_edge = np.where(
        order < middle,
        np.logical_or.accumulate((found & (order < middle))[::-1])[::-1],
        np.logical_or.accumulate(found & (order >= middle)),
    )
    to_edge &= is_graded | is_graded[rest].any()
    near = to_edge | is_full | is_foreign
    wider = near | (is_graded & (fill > max(0.6, 1.5 * np.median(fill[rest if len(rest) else 0]))))
    blocks = [binary_propagation(to_edge, mask=mask) for mask in (near, wider) if len(rest) >= 3]
    offers: list[Offer] = []
    for left_out in (*blocks, found, to_edge, order < 0):
        chosen = columns[left_out].tolist()
        shown = some_of([quoted(reading.choices["columns"][c]) for c in chosen])
        options = {"labels": [table.option_for(c, titles) for c in sorted(labels + chosen)]}
        offers.append((f"{shown} left out" if chosen else "every column kept", options))
    shown = some_of([quoted(reading.choices["columns"][c]) for c in columns[found]])
    problem = f"the numbers in {shown} seem to describe the rows rather than to be links."
    if is_sure:
        raise Undecided(reading, problem, offers)
    raise Undecided(reading, problem, [offers[-1], *offers], default=offers[-1])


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
    """In a matrix of p, n and z, one of the words must mean a link, and another none."""
    counts = np.bincount(cells.codes.ravel(), minlength=len(values.texts))
    used = np.flatnonzero(counts)
    unclear = used[~values.is_clear[used]]
    has_links, has_gaps = (values.weights[used] > 0).any(), (values.weights[used] == 0).any()
    if not 0 < len(unclear) <= _MOST_WORDS or (has_links and (has_gaps or len(unclear) == 1)):
        return
    for option in MEANINGS:
        reading.settle(option, ())
    reading.choices["words"] = [text for text in values.texts[used] if text]
    found = values.texts[unclear[np.argsort(-counts[unclear], kind="stable")]].tolist()
    found.sort(key=lambda word: (bool(NO.fullmatch(word.lower())), not YES.fullmatch(word.lower())))
    offers: list[Offer] = []
    links: list[list[str]] = [[word] for word in found[:3]]
    for link in [[], *links] if has_links else links:
        rest = [other for other in found if other not in link]
        # The commonest of the rest means no link, unless something else does.
        first = sorted(rest, key=lambda other: not NO.fullmatch(other.lower()))[: int(not has_gaps)]
        for none in (first, rest):
            meanings = {
                "link": link,
                "no_link": none,
                "unknown": [w for w in rest if w not in none],
            }
            offers.append(_with_meanings(meanings, reading))
    kinds: list[Offer] = [("each word as a kind of link", {"kind": True})]
    if unknown := offers[0][1].get("unknown"):
        text = f"{some_of(list(map(quoted, unknown)), 3)} as unknown, and the others as kinds"
        kinds.append((text, {"kind": True, "unknown": unknown}))
    offers[2:2] = kinds
    offers.append(_with_meanings({"link": found}, reading))
    row, column = np.argwhere(~values.is_clear[cells.codes])[0]
    problem = f"{quoted(cells.row(row)[column])} is not a number. What do the words mean?"
    raise Undecided(reading, problem, offers, cells.lines[row])


def _with_meanings(meanings: dict[str, list[str]], reading: Reading) -> Offer:
    said = {"link": "a link", "no_link": "no link", "unknown": "unknown"}
    given = {option: listed for option, listed in meanings.items() if listed}
    text = ", ".join(f"{some_of(list(map(quoted, w)), 3)} as {said[o]}" for o, w in given.items())
    return text, {o: [*(getattr(reading.options, o) or ()), *w] for o, w in given.items()}
