"""From lists of links, in whatever format they came, to a Network."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.names import numbered
from wsbmf_core.building.options import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.wording import counted, quoted

MEANINGS = {"link": 1.0, "no_link": 0.0, "unknown": np.nan}
"""The weight that each option gives to the cells that it lists."""
VOTES = {"link": (1, 2, 3), "no_link": (4, 5, 6), "unknown": (0, 7, 8, 9)}
"""Voteview's cast codes: kinds of yea, kinds of nay, and not a member, present or not voting."""


@dataclass(frozen=True)
class Links:
    """Pairs of node numbers from 0, with weights (NaN is unknown) and the lines they stand on."""

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    lines: np.ndarray | None = None

    @classmethod
    def from_triples(cls, triples: Sequence[tuple[int, int, float]]) -> Links:
        sources, targets, weights = np.array(triples, dtype=np.float64).reshape(-1, 3).T
        return cls(sources.astype(np.int64), targets.astype(np.int64), weights)

    @classmethod
    def from_matrix(cls, matrix: Any) -> Links:
        cells = sparse.coo_array(matrix, dtype=np.float64)
        return cls(cells.row, cells.col, cells.data)

    def __len__(self) -> int:
        return len(self.sources)

    def take(self, keep: np.ndarray) -> Links:
        lines = None if self.lines is None else self.lines[keep]
        return Links(self.sources[keep], self.targets[keep], self.weights[keep], lines)


def network_from_links(
    links: Links,
    rows: Sequence[str],
    columns: Sequence[str],
    reading: Reading,
    part_names: tuple[str, str] = ("rows", "columns"),
) -> Network:
    """Check the links, and merge repeated pairs by adding their weights."""
    limits.check_counts(reading.name, nodes=len(rows) + len(columns), links=len(links))
    _refuse_negative(links, rows, columns, reading)
    if not (links.weights > 0).any():
        raise reading.error(
            "there are no links: no pair of nodes has a weight above 0. "
            "Check that this is the right file, and how its cells are read."
        )
    is_unknown = np.isnan(links.weights)
    known = links.take(~is_unknown) if is_unknown.any() else links
    shape = len(rows), len(columns)
    matrix = sparse.csr_array((known.weights, (known.sources, known.targets)), shape)
    if repeats := len(known) - matrix.nnz:
        reading.note(f"Merged {counted(repeats, 'repeated pair')}, adding up the weights.")
    if is_unknown.any():
        matrix = matrix + _never_known(links.take(is_unknown), known, shape)
    try:
        return from_matrix(matrix, rows, columns, part_names)
    except InputError as error:
        raise reading.error(str(error)) from None


def _never_known(unknown: Links, known: Links, shape: tuple[int, int]) -> sparse.csr_array:
    """NaN for the unknown pairs, except those that another line gives a weight."""
    keys = [part.sources.astype(np.int64) * shape[1] + part.targets for part in (unknown, known)]
    left = unknown.take(~np.isin(keys[0], keys[1]))
    return sparse.csr_array((left.weights, (left.sources, left.targets)), shape)


def _refuse_negative(
    links: Links, rows: Sequence[str], columns: Sequence[str], reading: Reading
) -> None:
    if not (bad := np.flatnonzero((links.weights < 0) | np.isinf(links.weights))).size:
        return
    first = bad[0]
    weight = f"{links.weights[first]:g}"
    for option in ("no_link", "unknown"):
        reading.settle(option, ())
    unweighted = f" To count every pair as a link, use {hint('weight', False)}."
    raise reading.error(
        f"the weight of {quoted(rows[links.sources[first]])} and "
        f"{quoted(columns[links.targets[first]])} is {weight}, but weights cannot be negative or "
        f"infinite. If it means no link, use {hint('no_link', weight)}; if it means unknown, "
        f"{hint('unknown', weight)}.{unweighted if 'weight' in reading.settled else ''}",
        None if links.lines is None else links.lines[first],
    )


def with_meanings(links: Links, reading: Reading) -> Links:
    """Apply the caller's meanings to the weights of a format that holds only numbers."""
    weights = links.weights.copy()
    for word, meaning in chosen_meanings(reading):
        weights[links.weights == as_number(word)] = meaning
        if word.lower() in ("na", "nan"):
            weights[np.isnan(links.weights)] = meaning
    return replace(links, weights=weights)


def chosen_meanings(reading: Reading) -> Iterator[tuple[str, float]]:
    """Each cell to which the caller gave a meaning, with its weight. The later ones prevail."""
    if reading.options.votes:
        reading.settle("votes", True)
        yield from ((str(code), MEANINGS[o]) for o, codes in VOTES.items() for code in codes)
    for option, meaning in MEANINGS.items():
        for word in getattr(reading.options, option) or ():
            reading.settle(option, ())
            yield str(word), meaning


def network_from_pairs(
    triples: Iterable[tuple[str, str, float]],
    reading: Reading,
    part_names: tuple[str, str],
    known: tuple[Iterable[str], Iterable[str]] = ((), ()),
) -> Network:
    """From named links with their weights. The `known` nodes come first, linked or not."""
    rows, columns = ({name: i for i, name in enumerate(dict.fromkeys(k))} for k in known)
    found = []
    for row, column, weight in triples:
        ends = rows.setdefault(row, len(rows)), columns.setdefault(column, len(columns))
        found.append((*ends, weight))
        if len(found) > limits.MAX_LINKS:
            limits.check_counts(reading.name, links=len(found))
    links = with_meanings(Links.from_triples(found), reading)
    return network_from_links(links, list(rows), list(columns), reading, part_names)


def network_from_cells(
    matrix: Any,
    rows: Sequence[str] | None,
    columns: Sequence[str] | None,
    reading: Reading,
    part_names: tuple[str, str] = ("rows", "columns"),
) -> Network:
    """From a dense or sparse matrix that a file gave, whose size and indices are not trusted."""
    is_sparse = sparse.issparse(matrix)
    n_links = matrix.nnz if is_sparse else np.count_nonzero(matrix)
    limits.check_counts(reading.name, nodes=sum(matrix.shape), links=int(n_links))
    if is_sparse and hasattr(matrix, "check_format"):
        matrix.check_format()
    rows, columns = (
        rows or numbered(matrix.shape[0], "R"),
        columns or numbered(matrix.shape[1], "C"),
    )
    if (len(rows), len(columns)) != matrix.shape:
        raise reading.error("the matrix and its names differ in size. Save it again.")
    links = with_meanings(Links.from_matrix(matrix), reading)
    return network_from_links(links, rows, columns, reading, part_names)


def as_number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
