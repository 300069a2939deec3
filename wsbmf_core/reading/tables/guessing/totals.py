"""Find the rows and columns of a matrix that only add up the others, or give sampling effort."""

from __future__ import annotations

import numpy as np

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.words import names_blanks, names_effort, names_totals
from wsbmf_core.wording import quoted

_MOST_CANDIDATES = 6


def find_totals(
    codes: np.ndarray, weights: np.ndarray, names: list[str], kind: str, reading: Reading
) -> list[int]:
    """Which rows of `codes` to drop. For columns, pass the transpose and `kind` "column"."""
    edges = {*range(min(3, len(names))), *range(max(0, len(names) - 3), len(names))}
    among = range(len(names)) if len(names) <= 5000 else sorted(edges)
    named = [i for i in among if names_totals(names[i])][-_MOST_CANDIDATES:]
    candidates = named or [len(names) - 1]
    if len(names) <= len(candidates):
        return []
    sums, counts = _sums(np.delete(codes, candidates, axis=0), weights)
    dropped = []
    for index in candidates:
        own = np.nan_to_num(weights[codes[index]])
        adds_up = _adds_up(own, sums, counts) if named else _is_exact_sum(own, sums, counts, names)
        if not (named or adds_up or reading.options.totals):
            continue
        drop = reading.settle("totals", adds_up)
        if drop and (named or adds_up):
            dropped.append(index)
            _note_dropped(kind, names[index], "holds totals", reading)
        elif named:
            text = f"The {kind} {quoted(names[index])} was kept as a node."
            reading.note(text, "totals", f"If it holds totals, use {hint('totals', True)}.")
    return dropped


def find_effort(
    codes: np.ndarray, weights: np.ndarray, names: list[str], kind: str, reading: Reading
) -> list[int]:
    """As `find_totals`, for rows at either end that are titled as effort and filled with counts."""
    ends = sorted({*range(len(names))[:3], *range(len(names))[-2:]})
    named = [i for i in ends if names_effort(names[i])]
    dropped = []
    # If most are titled so, they are what the table counts.
    for index in named if len(named) * 2 < len(names) and len(named) < 4 else ():
        own = weights[codes[index]]
        own = own[(codes[index] > 0) & ~np.isnan(own)]
        is_filled = len(own) * 2 >= codes.shape[1] and np.mean(own > 0) >= 0.8
        if is_filled and not np.isin(own, (0, 1)).all() and reading.settle("totals", True):
            dropped.append(index)
            _note_dropped(kind, names[index], "gives sampling effort", reading)
    return dropped


def find_unassigned(
    codes: np.ndarray, weights: np.ndarray, names: list[str], kind: str, reading: Reading
) -> list[int]:
    """As `find_totals`, for the row in which a pivot table gathers the records without a name."""
    bracketed = [i for i, name in enumerate(names) if name[:1] == "(" and name[-1:] == ")"]
    if len(bracketed) != 1 or len(names) < 2:
        return []
    # Records without either name are counted where that row meets the last column.
    name, has_links = names[bracketed[0]], (weights[codes[bracketed[0], :-1]] > 0).any()
    if (has_links and not names_blanks(name)) or not reading.settle("totals", True):
        return []
    _note_dropped(kind, name, "stands for records without a name", reading)
    return bracketed


def _note_dropped(kind: str, name: str, why: str, reading: Reading) -> None:
    text = f"The {kind} {quoted(name)} {why} and is not a node."
    reading.note(text, "totals", f"To keep it, use {hint('totals', False)}.")


def _sums(codes: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    known = np.nan_to_num(weights)
    sums, counts = np.zeros(codes.shape[1]), np.zeros(codes.shape[1])
    for block in np.array_split(codes, 1 + codes.size // 2**22):
        sums += known[block].sum(axis=0)
        counts += (known > 0)[block].sum(axis=0)
    return sums, counts


def _adds_up(own: np.ndarray, sums: np.ndarray, counts: np.ndarray) -> bool:
    """A name is not enough, since Total is also a firm; but sums get rounded or go stale."""
    if not own.any():
        return True
    fits = (own >= 0.9 * sums) | (own == counts)
    return bool(fits[own > 0].mean() >= 0.6 and (own.max() > 1 or fits.all()))


def _is_exact_sum(own: np.ndarray, sums: np.ndarray, counts: np.ndarray, names: list[str]) -> bool:
    """Without the name, it takes more agreement than chance would give."""
    only_one_nameless = all(names[:-1]) and not names[-1]
    return bool((counts >= 2).sum() >= (1 if only_one_nameless else 4) and np.allclose(own, sums))
