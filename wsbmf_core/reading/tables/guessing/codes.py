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
    are_cast_codes,
    meaning_offer,
)
from wsbmf_core.reading.tables.guessing.edge_columns import determines, holds_times
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.weights import EVERY_ROW, lists_all_pairs
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted

_FEWEST_ROWS, _MOST_CODES, _MOST_COLUMNS = 8, 10, 60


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
    if options.weight is not None and (has_meanings or not _are_votes(table, body, weight)):
        return
    lists_all = lists_all_pairs(body, ends)
    offers: list[Offer] = []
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
        is_flag = set(np.nan_to_num(table.values.weights[found], nan=0).tolist()) == {0, 1}
        if is_flag and table.values.is_clear[found].all():
            # As a weight, a fact about one side would take all links from some of its nodes.
            is_titled = words.names_weights(titles[column])
            if column == weight and (is_titled or not describes):
                return
            is_weighted = weight is not None and words.names_weights(titles[weight])
            is_open = lists_all or (options.nodes is None and not is_weighted)
            if column == weight or (is_open and not describes):
                offer: Offer = f"the rows that {quoted(titles[column] or 'the column')} marks", {}
                if describes:
                    offers.append(EVERY_ROW)
                offers += _for_column(table, titles, column, [offer])
        elif not describes and _are_codes(table, body, titles[column], column, lists_all):
            meanings = (
                [("", {})] if has_meanings else _meanings(table, body, column, found, reading)
            )
            own = _for_column(table, titles, column, list(meanings))
            if options.weight is None and not has_meanings:
                kinds: dict[str, Any] = {"kind": table.option_for(column, titles)}
                kinds |= {"votes": True} if _are_votes(table, body, column) else {}
                text = f"the codes in {quoted(table.shown(titles)[column])} as kinds of link"
                own.insert(0 if _is_lopsided(body, column) else len(own), (text, kinds))
            offers += own
        elif (
            column != weight
            and not describes
            and _are_signs(table, titles[column], column, reading)
        ):
            own = [(f"the numbers in {quoted(table.shown(titles)[column])}", {})]
            offers += _for_column(table, titles, column, own)
    if not offers:
        return
    offers = [*offers[:5], EVERY_ROW]
    if weight is not None and table.values.is_number[body.codes[:, weight]].any():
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


def _are_votes(table: Table, body: Grid, column: int | None) -> bool:
    if column is None:
        return False
    cells = body.codes[:, column]
    return are_cast_codes(table.values.weights[cells[table.values.is_number[cells]]])


def _are_codes(table: Table, body: Grid, title: str, column: int, lists_all: bool) -> bool:
    if words.names_weights(title) or words.names_setting(title):
        return False
    if table.values.is_number[table.sample[:, column]].any():
        is_titled = words.names_votes(title)
        is_coded = is_titled or title.lower().endswith("code")
        return (lists_all and is_coded) or (
            (lists_all or is_titled) and _are_votes(table, body, column)
        )
    texts = [text.lower() for text in set(table.grid.texts[table.sample[:, column]])]
    has_both = any(map(YES.fullmatch, texts)) and any(map(NO.fullmatch, texts))
    n_codes = len(set(texts))
    return has_both or (lists_all and (words.names_votes(title) or n_codes <= 3 < len(body) / 8))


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
    if _are_votes(table, body, column):
        yield VOTE_WORDS, {"votes": True}
    elif yes and no:
        rest = [text for text in texts if text not in yes + no]
        yield meaning_offer(reading, yes, no, rest)
    else:
        for text in sorted(texts, key=lambda t: (t not in yes, t.lower() != "present", t))[:3]:
            yield meaning_offer(reading, [text], [other for other in texts if other != text])


def _for_column(table: Table, titles: list[str], column: int, offers: list[Offer]) -> list[Offer]:
    weight: dict[str, Any] = {"weight": table.option_for(column, titles)}
    shown = f"the codes in {quoted(table.shown(titles)[column])}"
    return [(text or shown, {**weight, **options}) for text, options in offers]
