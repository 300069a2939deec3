"""Say what the cells mean: which are links and how strong, of which kind, and in which period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.building.from_links import VOTES, chosen_meanings
from wsbmf_core.building.record import Code, Reading
from wsbmf_core.reading.tables.guessing.cell_questions import ask_about_cells
from wsbmf_core.reading.tables.guessing.period_column import periods_of
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.plan import Listing, Matrix, Plan
from wsbmf_core.reading.text.values import Values, settle_blanks, weights_of, with_percentages

_MOST_CODES = 12


def with_meanings(plan: Plan, table: Table, reading: Reading) -> Plan:
    """`plan`, whose columns are settled, with its weights, kinds and periods."""
    body, shape, values = plan.body, plan.shape, plan.values
    if isinstance(shape, Matrix):
        weights = _matrix_weights(plan, shape, reading)
        plan = replace(plan, weights=weights)
        is_used = (weights != 0)[body.codes[:, shape.cells]].any(axis=1) if table.tags else None
    else:
        is_used = _names_both_sides(plan, shape)
        if shape.weight is not None:
            codes, lines = body.codes[is_used, shape.weight], body.lines[is_used]
            plan = replace(plan, weights=_column_weights(codes, lines, values, reading))
    if "kind" in table.tags:
        kinds = table.tag_cells("kind", body.lines).codes[:, 0]
        weights = _kind_weights(kinds[is_used], values, reading, is_matrix=False)
        if n_blank := int(np.count_nonzero(kinds[is_used] == 0)):
            weights[0] = settle_blanks(n_blank, "unknown", "those rows give no kind", reading)
        _record_codes(kinds[is_used], values, weights, reading, are_kinds=True)
        plan = replace(plan, kinds=kinds, kind_weights=weights)
    if "period" in table.tags and is_used is not None:
        periods = periods_of(table.tag_cells("period", body.lines), is_used, reading)
        plan = replace(plan, periods=periods)
    return plan


def _names_both_sides(plan: Plan, listing: Listing) -> np.ndarray:
    names_node = np.arange(len(plan.body.texts)) > 0
    names_node[listing.missing] = False
    found = np.ones(len(plan.body), dtype=bool)
    for side in (listing.first, listing.second):
        if side.columns:
            found &= names_node[plan.body.codes[:, list(side.columns)]].any(axis=1)
    return found


def _column_weights(
    codes: np.ndarray, lines: np.ndarray, values: Values, reading: Reading
) -> np.ndarray:
    values = with_percentages(values, codes, reading)
    blank = 0.0
    if n_blank := len(codes) - int(np.count_nonzero(codes)):
        if ((values.weights[codes] == 0) & (codes > 0)).any():
            guess, why = "unknown", "the table also has zeros"
        elif values.is_number[codes].any():
            guess, why = "one", "the pairs are listed and no weight is zero"
        else:
            guess, why = "zero", "only the other rows are marked"
        blank = settle_blanks(n_blank, guess, why, reading)
    weights = np.r_[blank, values.weights[1:]]
    _record_codes(codes, values, weights, reading)
    weights_of(codes, lines, values, reading)
    return weights


def _matrix_weights(plan: Plan, matrix: Matrix, reading: Reading) -> np.ndarray:
    cells = plan.body.take_columns(matrix.cells)
    values = with_percentages(plan.values, cells.codes, reading)
    weights, is_zero = values.weights.copy(), values.weights == 0
    is_zero[0] = False
    if matrix.has_kinds:
        weights = _kind_weights(cells.codes, values, reading, is_matrix=True)
        is_zero &= values.is_number
    if n_blank := cells.codes.size - int(np.count_nonzero(cells.codes)):
        if is_zero[cells.codes].any():
            weights[0] = settle_blanks(n_blank, "unknown", "the table also has zeros", reading)
        else:
            weights[0] = settle_blanks(n_blank, "zero", "the table has no zeros", reading)
    _record_codes(cells.codes, values, weights, reading, matrix.has_kinds)
    if not matrix.has_kinds:
        ask_about_cells(cells, values, reading)
        weights_of(cells.codes, cells.lines, values, reading)
    return weights


def _kind_weights(
    codes: np.ndarray, values: Values, reading: Reading, is_matrix: bool
) -> np.ndarray:
    """For each text, 1 if it is a kind of link, 0 for no link, and NaN for unknown."""
    weights = np.where(values.is_clear & np.isnan(values.weights), np.nan, 1.0)
    used = np.flatnonzero(np.bincount(codes.ravel()))
    if is_matrix:
        # A matrix has to mark the pairs without a link somehow, unless it has only 1 and 0.
        marks = ["–", "—", "."] if "+" in values.texts[used] else ["–", "—", ".", "-"]
        is_zero = values.is_number[used] & (values.weights[used] == 0)
        is_gap = is_zero | np.isin(values.texts[used], marks)
        if np.count_nonzero(~is_gap & (used > 0) & (weights[used] == 1)) > 1:
            weights[used[is_gap]] = 0
    for word, meaning in chosen_meanings(reading):
        is_nay = reading.options.votes and word in map(str, VOTES["no_link"])
        is_word = [text.lower() == word.lower() for text in values.texts[used]]
        weights[used[is_word]] = 1 if is_nay else meaning
    for option in ("no_link", "unknown"):
        reading.settle(option, ())
    return weights


def _record_codes(
    codes: np.ndarray,
    values: Values,
    weights: np.ndarray,
    reading: Reading,
    are_kinds: bool = False,
) -> None:
    """List the cells' texts with their meanings if they are few, or else those that are words."""
    counts = np.bincount(codes.ravel(), minlength=len(values.texts))
    used = np.flatnonzero(counts)
    if len(used) > _MOST_CODES and not are_kinds:
        used = used[~values.is_number[used]]
    options, found = reading.options, []
    is_graded = (weights[used[values.is_number[used]]] > 1).any() and not options.link
    for code in used[np.argsort(-counts[used], kind="stable")][: 2 * _MOST_CODES].tolist():
        text, weight = values.texts[code], float(weights[code])
        is_number = bool(values.is_number[code])
        if not (are_kinds or values.is_clear[code]):
            meaning = None
        elif np.isnan(weight):
            meaning = "unknown"
        elif weight == 0:
            meaning = "no_link"
        elif are_kinds:
            meaning = "kind"
        elif weight < 0 and not options.signed:
            meaning = None if options.threshold is None else "no_link"
        elif text in (options.scale or {}) or (is_number and is_graded):
            meaning = "weight"
        else:
            meaning = "link" if weight == 1 else "weight"
        found.append(Code(text, int(counts[code]), meaning, weight, is_number))
    reading.table.codes = found
