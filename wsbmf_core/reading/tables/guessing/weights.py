"""Choose the column of weights, so that a guess never takes links away in silence."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.building.hints import hint
from wsbmf_core.building.questions import NoLinksQuestion, Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.guessing.edge_columns import determines
from wsbmf_core.reading.tables.guessing.layout import has_row_numbers
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted

EVERY_ROW: Offer = ("every row as a link", {"weight": False})
_MOST_WORDS, _NEARLY_ALL = 8, 0.9


def weight_column(
    table: Table,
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
    if column is not None:
        reading.settled["weight"] = shown[column]
    elif spare:
        reading.settled["weight"] = False
        otherwise = f"If a column says which rows are links, name it with {hint('weight')}."
        reading.note("Every row counts as a link, without a weight.", "weight", otherwise)
    return column


def harmless_weights(
    table: Table,
    body: Grid,
    titles: list[str],
    sides: tuple[SideSpec, SideSpec],
    column: int,
    reading: Reading,
) -> int | None:
    """`column`, or None if it is a guess that would remove pairs which the file means as links.

    Raises Undecided if such a column is a flag, or would leave no link at all.
    """
    title, option = quoted(table.shown(titles)[column]), table.option_for(column, titles)
    ends, cells = (*sides[0].columns, *sides[1].columns), body.codes[:, column]
    values, is_plain = table.values, all(side.is_plain for side in sides)
    # A sum of money, or a number beside a list, describes the row and not whether it links.
    is_aside = not is_plain or values.is_amount[cells].any()
    is_lost, is_negative = _is_lost(table, cells), (values.weights < 0)[cells]
    n_words = len(np.unique(cells[~values.is_clear[cells]]))
    if _is_guess(reading) and (is_lost.any() or is_negative.any() or n_words):
        if is_lost.all() and not is_aside:
            problem = f"with the weights in {title}, there are no links."
            raise Undecided(reading, problem, [EVERY_ROW], kind=NoLinksQuestion)
        is_meant = not is_aside and may_unlink(body, titles[column], ends)
        if not is_meant:
            is_lost |= is_negative
        n_lost = _n_lost_pairs(body, ends, is_lost) if is_plain else int(is_lost.sum())
        loss = counted(n_lost, "listed pair" if is_plain else "row")
        # A word among numbers is a slip, and an error, unless they are all the ids of one side.
        are_names = n_words > 0 and (
            is_aside
            or n_words > _MOST_WORDS
            or any(determines(body.codes[:, e], cells) for e in ends)
        )
        if are_names or (not is_meant and (n_lost or is_negative.any())):
            if not is_aside and is_flag(table, cells):
                marked = f"only the rows that {title} marks", {"weight": option}
                problem = f"{title} may say which rows are links. That would take away {loss}."
                raise Undecided(reading, problem, [EVERY_ROW, marked])
            why = f"that would take away {loss}" if n_lost else "some of its cells are not weights"
            reading.settled["weight"] = False
            reading.warn(
                f"{title} was not used as weights, since {why}. To use it, give "
                f"{hint('weight', option)}; to confirm, {hint('weight', False)}.",
                "weight",
            )
            return None
        if n_lost and not _is_melted(body, ends):
            reading.warn(
                f"The cells of {title}, as weights, take away {loss}. To keep them, use "
                f"{hint('weight', False)}; to confirm, {hint('weight', option)}.",
                "weight",
            )
    otherwise = f"To count every row as a link, use {hint('weight', False)}."
    reading.note(f"The weights are in {title}.", "weight", otherwise)
    return column


def may_unlink(body: Grid, title: str, ends: tuple[int, ...]) -> bool:
    """Whether the file itself says that the column with this title tells links from gaps."""
    return words.names_links(title) or words.is_placeholder(title) or _is_melted(body, ends)


def is_flag(table: Table, cells: np.ndarray) -> bool:
    """Whether `cells` say only yes and no, in whatever marks."""
    found = np.flatnonzero(np.bincount(cells))
    weights = np.nan_to_num(table.values.weights[found], nan=0)
    return bool(table.values.is_clear[found].all()) and set(weights.tolist()) == {0, 1}


def lists_all_pairs(body: Grid, ends: tuple[int, ...]) -> bool:
    """Whether most pairs of nodes have a row, as they do where a column tells links from gaps."""
    a, b = (body.codes[:, end].astype(np.int64) for end in ends)
    enough = 0.7 * np.count_nonzero(np.bincount(a)) * np.count_nonzero(np.bincount(b))
    return bool(len(body) >= enough and len(pd.unique(a * len(body.texts) + b)) >= enough)


def _is_melted(body: Grid, ends: tuple[int, ...]) -> bool:
    """Whether nearly every pair has as many rows as the others. A long log only has some."""
    n_rows = pd.Series(_pairs(body, ends)).value_counts()
    n_pairs = np.prod([np.count_nonzero(np.bincount(body.codes[:, e])) for e in ends], dtype=float)
    return bool(n_rows.value_counts().max() >= _NEARLY_ALL * n_pairs)


def _pairs(body: Grid, ends: tuple[int, ...]) -> np.ndarray:
    return body.codes[:, ends[0]].astype(np.int64) * len(body.texts) + body.codes[:, ends[1]]


def _n_lost_pairs(body: Grid, ends: tuple[int, ...], is_lost: np.ndarray) -> int:
    """How many pairs stand only on rows that are lost."""
    if not is_lost.any():
        return 0
    pairs, is_pair = _pairs(body, ends), body.codes[:, list(ends)].all(axis=1)
    lost = pd.Index(pd.unique(pairs[is_lost & is_pair]))
    return int(np.count_nonzero(~lost.isin(pairs[~is_lost])))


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
