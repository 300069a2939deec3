"""Ask about a column of an edge list that may say which of its pairs are links."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.building.from_links import LOPSIDED
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.cell_questions import (
    NO,
    VOTE_WORDS,
    YES,
    alike,
    are_cast_codes,
    graded_offers,
    meaning_offer,
)
from wsbmf_core.reading.tables.guessing.edge_columns import determines, holds_times
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.weights import (
    EVERY_ROW,
    is_flag,
    lists_all_pairs,
    may_unlink,
)
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.reading.text.values import with_percentages
from wsbmf_core.wording import quoted

_FEWEST_ROWS, _MOST_CODES, _MOST_COLUMNS = 8, 10, 60
_GAPS = frozenset(("absent", "never"))


def ask_about_codes(
    table: Table,
    body: Grid,
    titles: list[str],
    ends: tuple[int, ...],
    weight: int | None,
    reading: Reading,
) -> None:
    """Return if `weight`, the column about to be used, is plainly right."""
    options = reading.options
    if body.width == 2 or len(body) < _FEWEST_ROWS or options.weight is False:
        return
    if weight is not None:
        reading.settle("votes", False)
    has_meanings = options.votes is not None or options.has_meanings
    is_worded = weight is not None and _are_words(table, body.codes[:, weight], reading)
    is_coded = is_worded or _are_votes(table, body, weight)
    if options.weight is not None and (has_meanings or not is_coded):
        return
    lists_all = lists_all_pairs(body, ends)
    offers: list[Offer] = []
    optional: list[Offer] = []
    columns = range(min(body.width, _MOST_COLUMNS)) if options.weight is None else [weight or 0]
    for column in (c for c in columns if c not in ends):
        cells = body.codes[:, column]
        if len(np.unique(table.sample[:1000, column])) > _MOST_CODES + 1:
            continue
        found = [code for code in pd.unique(cells).tolist() if code]
        if not 2 <= len(found) <= _MOST_CODES or holds_times(table, titles[column], column):
            continue
        if has_meanings and column == weight:
            return
        describes = any(determines(body.codes[:, end], cells) for end in ends)
        title = titles[column]
        if is_flag(table, cells):
            if column == weight:
                if may_unlink(body, title, ends):
                    return
                continue
            is_weighted = weight is not None and words.names_weights(titles[weight])
            if not describes and (lists_all or (options.nodes is None and not is_weighted)):
                if not may_unlink(body, title, ends):
                    offers.append(EVERY_ROW)
                offer: Offer = f"only the rows that {quoted(title or 'the column')} marks", {}
                offers += _for_column(table, titles, column, [offer])
        elif (column == weight and is_worded) or (
            not describes and _are_codes(table, body, title, column, lists_all)
        ):
            offers += _code_offers(table, body, titles, ends, column, reading)
        elif not describes and weight is None and _may_grade(table, title, cells, reading):
            optional += _code_offers(table, body, titles, ends, column, reading)
        elif not describes and _are_signs(table, title, column, reading):
            if not (words.names_votes(title) or may_unlink(body, title, ends)):
                offers.append(EVERY_ROW)
            elif column == weight:
                continue
            own: list[Offer] = [(f"the numbers in {quoted(table.shown(titles)[column])}", {})]
            offers += _for_column(table, titles, column, own)
    if optional and not offers:
        problem = "a column of words may say how strong the links are."
        raise Undecided(reading, problem, [EVERY_ROW, *optional[:5]], default=EVERY_ROW)
    if not offers:
        return
    offers = [*offers[:5], EVERY_ROW]
    if weight is not None and not is_worded and table.values.is_number[body.codes[:, weight]].any():
        numbers = f"the numbers in {quoted(reading.choices['columns'][weight])} as weights"
        keep = {"votes": False} if _are_votes(table, body, weight) else {}
        offers += _for_column(table, titles, weight, [(numbers, keep)])
    problem = "a column of codes may say which rows are links."
    raise Undecided(reading, problem, offers)


def with_whole_roll_names(body: Grid, titles: list[str], reading: Reading) -> Grid:
    """Voteview numbers the roll calls anew in each chamber of each congress."""
    lower = [title.lower() for title in titles]
    scopes = [c for c, title in enumerate(lower) if title in ("congress", "chamber")]
    scopes = [c for c in scopes if np.ptp(body.codes[:, c])]
    are_votes = reading.options.votes or (reading.options.votes is False and reading.options.kind)
    if not (are_votes and "rollnumber" in lower and scopes):
        return body
    columns = [*scopes, lower.index("rollnumber")]
    rolls, distinct = pd.MultiIndex.from_arrays(body.codes[:, columns].T).factorize()
    names = [" ".join(body.texts[list(codes)]) for codes in distinct]
    codes = body.codes.copy()
    codes[:, columns[-1]] = len(body.texts) + rolls
    reading.note(
        f"Roll calls are named in full, as {quoted(names[0])}, since their numbers repeat."
    )
    return replace(body, codes=codes, texts=np.append(body.texts, np.array(names, dtype=object)))


def _code_offers(
    table: Table,
    body: Grid,
    titles: list[str],
    ends: tuple[int, ...],
    column: int,
    reading: Reading,
) -> list[Offer]:
    """Ways to read a column of codes. The first keeps every pair, unless the file says not to."""
    options, title = reading.options, titles[column]
    if options.votes is not None or options.has_meanings:
        return _for_column(table, titles, column, [("", {})])
    found = [code for code in pd.unique(body.codes[:, column]).tolist() if code]
    meanings = list(_meanings(table, body, column, found, reading))
    has_numbers = table.values.is_number[found].any()
    place = 0 if has_numbers else 1
    meanings[place:place] = graded_offers(list(dict.fromkeys(body.texts[found])), reading)
    offers = _for_column(table, titles, column, meanings)
    if options.weight is not None:
        return offers
    are_votes = _are_votes(table, body, column)
    kinds: dict[str, Any] = {"kind": table.option_for(column, titles)}
    kinds |= {"votes": True} if are_votes else {}
    text = f"the codes in {quoted(table.shown(titles)[column])} as kinds of link"
    is_meant = are_votes or words.names_votes(title) or may_unlink(body, title, ends)
    if is_meant and not _is_lopsided(body, column):
        return [*offers[:2], (text, kinds), *offers[2:]]
    if offers and "scale" in offers[0][1]:
        return [offers[0], (text, kinds), *offers[1:]]
    return [(text, kinds), *offers]


def _are_words(table: Table, cells: np.ndarray, reading: Reading) -> bool:
    """Whether some cells need a meaning, and are not mere slips among numbers."""
    values = with_percentages(table.values, cells, reading)
    found = np.flatnonzero(np.bincount(cells))
    unclear = values.texts[found[~values.is_clear[found]]]
    if values.is_number[found].any():
        return any(text in reading.stored for text in unclear)
    return len(unclear) > 0


def _may_grade(table: Table, title: str, cells: np.ndarray, reading: Reading) -> bool:
    """Whether words that tell nothing themselves are titled as weights, or stand for numbers."""
    is_stored = table.values.texts[cells.max()] in reading.stored
    return (is_stored or words.names_links(title)) and _are_words(table, cells, reading)


def _are_votes(table: Table, body: Grid, column: int | None) -> bool:
    if column is None:
        return False
    cells = body.codes[:, column]
    return are_cast_codes(table.values.weights[cells[table.values.is_number[cells]]])


def _are_codes(table: Table, body: Grid, title: str, column: int, lists_all: bool) -> bool:
    if words.names_setting(title):
        return False
    if table.values.is_number[table.sample[:, column]].any():
        if words.names_weights(title):
            return False
        is_titled = words.names_votes(title)
        is_coded = is_titled or title.lower().endswith("code")
        return (lists_all and is_coded) or (
            (lists_all or is_titled) and _are_votes(table, body, column)
        )
    texts = [text.lower() for text in set(table.grid.texts[table.sample[:, column]])]
    has_both = any(map(YES.fullmatch, texts)) and any(map(NO.fullmatch, texts))
    if has_both or not _GAPS.isdisjoint(texts):
        return True
    is_few = len(set(texts)) <= 3 < len(body) / 8
    return lists_all and not words.names_weights(title) and (words.names_votes(title) or is_few)


def _are_signs(table: Table, title: str, column: int, reading: Reading) -> bool:
    """Whether a column has 1, -1 and 0; or is titled as votes, and has a scale around 0."""
    numbers = table.values.weights[table.known_sample[:, column]]
    if reading.options.weight is not None or words.names_weights(
        str(reading.settled.get("weight"))
    ):
        return False
    largest = 3 if words.names_votes(title) else 1
    is_small = np.isin(numbers, range(-largest, largest + 1)).all()
    return bool(is_small and numbers.min() < 0 < numbers.max())


def _is_lopsided(body: Grid, column: int) -> bool:
    counts = pd.Series(body.texts[body.codes[:, column]]).value_counts()
    n_yes, n_no = (counts[list(map(bool, map(w.fullmatch, counts.index)))].sum() for w in (YES, NO))
    return bool(n_no and n_yes > LOPSIDED * (n_yes + n_no))


def _meanings(
    table: Table, body: Grid, column: int, found: list[int], reading: Reading
) -> Iterator[Offer]:
    texts = list(dict.fromkeys(body.texts[found]))
    yes, no = ([text for text in texts if word.fullmatch(text)] for word in (YES, NO))
    # Between labelled ends, as from "Poor" over 2, 3 and 4 to "Excellent", only a scale fits.
    if table.values.is_number[found].any() and not reading.stored.keys().isdisjoint(texts):
        return
    if _are_votes(table, body, column):
        yield VOTE_WORDS, {"votes": True}
    elif yes and no:
        rest = [text for text in texts if text not in yes + no]
        yield meaning_offer(reading, yes, no, rest)
    else:
        if never := [text for text in texts if text.lower() == "never"]:
            yield meaning_offer(reading, [text for text in texts if text not in never], never)
        texts.sort(key=lambda t: (t not in yes, t.lower() != "present", t.lower() in _GAPS, t))
        for link in (alike(text, texts) for text in texts[:3] if text.lower() not in _GAPS):
            yield meaning_offer(reading, link, [other for other in texts if other not in link])


def _for_column(table: Table, titles: list[str], column: int, offers: list[Offer]) -> list[Offer]:
    weight: dict[str, Any] = {"weight": table.option_for(column, titles)}
    shown = f"the codes in {quoted(table.shown(titles)[column])}"
    return [(text or shown, {**weight, **options}) for text, options in offers]
