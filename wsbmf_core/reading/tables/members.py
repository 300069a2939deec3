"""A side of a table of records, and the nodes that each row names on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wsbmf_core import limits
from wsbmf_core.building.names import numbered, tidy
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import quoted


@dataclass(frozen=True)
class Members:
    """Row `rows[i]` names the node `nodes[i]`, an index into `names`. The rows are in order."""

    rows: np.ndarray
    nodes: np.ndarray
    names: list[str]

    def paired_with(self, other: Members, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The row and the two ends of a link for every two nodes that share a row."""
        if np.array_equal(self.rows, other.rows) and (np.diff(self.rows) > 0).all():
            return self.rows, self.nodes, other.nodes
        ours, theirs = _matches(self.rows, other.rows, name)
        return self.rows[ours], self.nodes[ours], other.nodes[theirs]


@dataclass(frozen=True)
class SideSpec:
    """The columns that hold one side. Without any, each row is a node of its own.

    Attributes:
        separator: What stands between the names in a cell, if it lists several.
    """

    columns: tuple[int, ...]
    separator: str = ""

    @property
    def is_plain(self) -> bool:
        return len(self.columns) == 1 and not self.separator

    def words(self, shown: Sequence[str]) -> str:
        if not self.columns:
            return "each row"
        text = quoted(shown[self.columns[0]])
        if len(self.columns) > 1:
            text += f" to {quoted(shown[self.columns[-1]])} together"
        return f"each name in {text}" if self.separator else text

    def members(self, body: Grid, name: str, missing: np.ndarray | None = None) -> Members:
        """Number the nodes as they appear. Blanks and the codes `missing` name none."""
        if not self.columns:
            return Members(np.arange(len(body)), np.arange(len(body)), numbered(len(body), "R"))
        names_node = np.arange(len(body.texts)) > 0
        names_node[body.missing if missing is None else missing] = False
        cells = body.codes[:, list(self.columns)].ravel()
        at = np.flatnonzero(names_node[cells])
        nodes, codes = pd.factorize(cells[at])
        members = Members(at // len(self.columns), nodes, body.texts[codes].tolist())
        return _split(members, self.separator, name) if self.separator else members


def pieces(cell: str, separator: str) -> list[str]:
    """The names in a cell, which may be a list as Python or JSON writes it.

    >>> pieces("Lee, A.; Wu, B.;", ";"), pieces("['rock', 'pop']", ",")
    (['Lee, A.', 'Wu, B.'], ['rock', 'pop'])
    """
    if separator == "," and cell.startswith("[") and cell.endswith("]"):
        found = [piece.strip(" '\"") for piece in cell[1:-1].split(",")]
    else:
        found = cell.split(separator)
    return list(dict.fromkeys(filter(None, map(tidy, found))))


def _split(cells: Members, separator: str, name: str) -> Members:
    limits.check_counts(name, links=sum(cell.count(separator) for cell in cells.names))
    lists = [pieces(cell, separator) for cell in cells.names]
    nodes, names = pd.factorize(np.array([p for each in lists for p in each], dtype=object))
    owners = np.repeat(np.arange(len(lists)), [len(each) for each in lists])
    at, piece = _matches(cells.nodes, owners, name)
    return Members(cells.rows[at], nodes[piece], names.tolist())


def _matches(keys: np.ndarray, in_order: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray]:
    """Every pair of an index into `keys` and one into the sorted `in_order` that are equal."""
    starts = np.searchsorted(in_order, keys)
    counts = np.searchsorted(in_order, keys, side="right") - starts
    limits.check_counts(name, links=int(counts.sum()))
    ours = np.repeat(np.arange(len(keys)), counts)
    return ours, np.arange(len(ours)) + (starts - np.cumsum(counts) + counts)[ours]
