"""Choose the column of weights, so that a guess never takes links away in silence."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import NoLinksQuestion, Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted

EVERY_ROW: Offer = ("every row as a link", {"weight": False})
_ENOUGH_ROWS, _MOST_WORDS = 20_000, 8
# A fact about a node has a slip or two. A fact about a pair varies nearly as much as by chance.
_MOST_SLIPS = 0.3


def weight_column(
    table: Table,
    body: Grid,
    titles: list[str],
    sides: tuple[SideSpec, SideSpec],
    periods: list[int],
    reading: Reading,
) -> int | None:
    """The column that was chosen, or the likeliest unless it is about something else than links."""
    chosen, shown = reading.options.weight, table.shown(titles)
    ends = (*sides[0].columns, *sides[1].columns)
    spare = [c for c in range(int(has_row_numbers(table)), len(titles)) if c not in ends]
    is_plain = all(side.is_plain for side in sides)
    column = None
    if not isinstance(chosen, bool | None):
        column = table.find_column("weight", chosen, titles, reading)
    # A number beside a list describes the row more often than it weighs each link.
    elif chosen or (chosen is None and (is_plain or any(map(words.names_weights, titles)))):
        signed = [c for c in spare if (table.values.weights[table.sample[:, c]] < 0).any()]
        likely = signed if signed and reading.options.signed else spare
        likely = [c for c in likely if c not in periods]
        plain = [c for c in likely if not table.values.is_amount[table.sample[:, c]].any()]
        column = _likeliest(table, titles, plain, ends, len(likely))
        if column is None and plain != likely:
            column = _likeliest(table, titles, likely, ends, len(likely))
    if column is not None and _is_guess(reading) and _is_unfit(table, body, column, sides):
        reading.settled["weight"] = False
        way_out = f"To use it, give {hint('weight', table.option_for(column, titles))}."
        text = f"{quoted(shown[column])} was not used as weights, since some rows would be lost."
        reading.note(text, "weight", way_out)
        return None
    if column is not None:
        reading.settled["weight"] = shown[column]
        otherwise = f"To count every row as a link, use {hint('weight', False)}."
        reading.note(f"The weights are in {quoted(shown[column])}.", "weight", otherwise)
    elif spare:
        reading.settled["weight"] = False
        otherwise = f"If a column says which rows are links, name it with {hint('weight')}."
        reading.note("Every row counts as a link, without a weight.", "weight", otherwise)
    return column


def ask_about_losses(
    table: Table,
    body: Grid,
    titles: list[str],
    ends: tuple[int, ...],
    column: int,
    reading: Reading,
) -> None:
    """Ask if guessed weights would unlink whole nodes, and warn if they unlink only some pairs.

    A table that lists nearly all pairs needs its zeros, and loses nothing by them.
    """
    cells = body.codes[:, column]
    is_lost = _is_lost(table, cells)
    if not _is_guess(reading) or not is_lost.any():
        return
    title = quoted(table.shown(titles)[column])
    if is_lost.all():
        problem = f"with the weights in {title}, there are no links."
        raise Undecided(reading, problem, [EVERY_ROW], kind=NoLinksQuestion)
    if lists_all_pairs(body, ends):
        return
    pairs = body.codes[:, ends[0]].astype(np.int64) * len(body.texts) + body.codes[:, ends[1]]
    is_pair = body.codes[:, list(ends)].all(axis=1)
    lost = pd.Index(pd.unique(pairs[is_lost & is_pair]))
    if not (n_lost := np.count_nonzero(~lost.isin(pairs[~is_lost]))):
        return
    loss = f"cells of {title}, as weights, take away {counted(int(n_lost), 'listed pair')}"
    as_weights = f"{title} as weights", {"weight": table.option_for(column, titles)}
    if any(_describes(body.codes[:, end], cells) for end in ends):
        problem = f"the {loss}, but they seem to describe nodes and not links."
        raise Undecided(reading, problem, [EVERY_ROW, as_weights])
    reading.warn(
        f"The {loss}. To keep them, use {hint('weight', False)}; "
        f"to confirm, {hint('weight', as_weights[1]['weight'])}.",
        "weight",
    )


def lists_all_pairs(body: Grid, ends: tuple[int, ...]) -> bool:
    """Whether most pairs of nodes have a row, as they do where a column tells links from gaps."""
    a, b = (body.codes[:, end].astype(np.int64) for end in ends)
    enough = 0.7 * np.count_nonzero(np.bincount(a)) * np.count_nonzero(np.bincount(b))
    return bool(len(body) >= enough and len(pd.unique(a * len(body.texts) + b)) >= enough)


def _is_guess(reading: Reading) -> bool:
    """Whoever says what the cells mean has the column in mind too."""
    options = reading.options
    about_cells = options.weight, options.votes, options.signed, options.threshold, options.blank
    return all(option is None for option in about_cells) and not options.has_meanings


def _is_lost(table: Table, cells: np.ndarray) -> np.ndarray:
    """The rows that these weights would leave without a link."""
    values = table.values
    weights = values.weights[cells]
    is_lost = values.is_clear[cells] & ((weights == 0) | np.isnan(weights))
    # Among numbers without a zero, a blank is a link.
    if values.is_number[cells].any() and not ((weights == 0) & (cells > 0)).any():
        is_lost &= cells > 0
    return is_lost


def _is_unfit(table: Table, body: Grid, column: int, sides: tuple[SideSpec, SideSpec]) -> bool:
    """A count of citations, a refund or a register number is no reason to drop or refuse a row."""
    cells, values = body.codes[:, column], table.values
    has_words = not values.is_clear[cells].all()
    if values.is_amount[cells].any():
        return bool(has_words or _is_lost(table, cells).any() or (values.weights[cells] < 0).any())
    if not all(side.is_plain for side in sides):
        return bool(has_words or _is_lost(table, cells).any())
    if len(np.unique(cells[~values.is_clear[cells]])) > _MOST_WORDS:
        return True
    return has_words and any(_describes(body.codes[:, side.columns[0]], cells) for side in sides)


def _describes(keys: np.ndarray, cells: np.ndarray) -> bool:
    """Whether the rows of a node nearly always agree on their cell, and far more than by chance."""
    keys, cells = keys[:_ENOUGH_ROWS], cells[:_ENOUGH_ROWS]

    def n_slips(own: np.ndarray) -> int:
        counts = pd.DataFrame({"key": keys, "cell": own}).value_counts()
        return len(keys) - int(counts.groupby("key").max().sum())

    by_chance = n_slips(np.random.default_rng(0).permutation(cells))
    return by_chance >= 4 and n_slips(cells) <= _MOST_SLIPS * by_chance


def _likeliest(
    table: Table, titles: list[str], spare: list[int], ends: tuple[int, ...], n_spare: int
) -> int | None:
    values = table.values
    # A column that is filled only on rows without a link has nothing to say about the links.
    linked = table.sample[(table.sample[:, list(ends)] > 0).sum(axis=1) >= min(len(ends), 2)]
    is_filled = (linked > 0) & ~(values.is_clear[linked] & np.isnan(values.weights[linked]))
    filled = [c for c in spare if is_filled[:, c].any()]
    is_only_one = n_spare - (len(spare) - len(filled)) == 1
    has_numbers = values.is_number[table.sample].any(axis=0)
    titled = [c for c in filled if words.names_weights(titles[c]) and has_numbers[c]]
    if titled:
        return min(titled, key=lambda column: "weight" not in titles[column].lower())
    numeric = [
        c
        for c in filled
        if table.holds_values[c]
        and not (values.weights[linked[:, c]] == 0).all()
        and not (words.names_other_numbers(titles[c]) or words.names_classes(titles[c]))
    ]
    next_to_ends = numeric and numeric[0] == max(ends) + 1 and not any(titles)
    # Among several spare columns, one with signs is more likely a coordinate than a weight.
    alone = len(numeric) == 1 and not (values.weights[table.sample[:, numeric]] < 0).any()
    return numeric[0] if next_to_ends or alone or (numeric and is_only_one) else None
