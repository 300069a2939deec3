"""Nodes that are alternatives to one another, such as the yea and the nay of one vote.

A row has one of them and not the others. That is the form of the table, and no sign of
communities, so a shuffle has to keep it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.kinds import KIND_OF_LINK, original_name
from wsbmf_core.network import Network

# The search holds the square of a side's nodes.
_MOST_ANSWERS = 1500
# A question has at most this many answers, and at least this share of the rows gives one.
_MOST_FOR_A_QUESTION, _ANSWERED = 32, 0.4
# Independent columns would have met in this many rows, so it is no luck that they never do.
_MEETINGS = 5.0
# A table is one of categories if this share of its links are answers.
_CATEGORICAL = 0.5


@dataclass(frozen=True, eq=False)
class Alternatives:
    """For each row (`axis` 0) or column (`axis` 1) of a block, the question that it answers."""

    axis: int
    questions: np.ndarray


def originals_of(network: Network) -> np.ndarray | None:
    """A number for each node, which the copies of one node share; None without kinds of link."""
    if KIND_OF_LINK not in network.attributes:
        return None
    names = map(original_name, network.node_names, network.attributes[KIND_OF_LINK])
    return pd.factorize(np.array([*names], dtype=object))[0]


def alternatives_in(
    links: sparse.csr_array, originals: tuple[np.ndarray, np.ndarray] | None
) -> Alternatives | None:
    """The copies among the `originals` of a block's rows and columns, or else its categories."""
    for axis, own in enumerate(originals or ()):
        questions, distinct = pd.factorize(own)
        if len(distinct) < len(own):
            return Alternatives(axis, questions)
    for axis, table in enumerate((links.T, links)):
        found = _questions(table)
        if found is not None:
            return Alternatives(axis, found)
    return None


def _questions(table: sparse.sparray) -> np.ndarray | None:
    """The question of each column, if `table` is mostly one-hot coded categories."""
    n_rows, n_columns = table.shape
    # Any other table has too few links for its columns to be answers.
    if n_columns > min(_MOST_ANSWERS, 2 * _MOST_FOR_A_QUESTION * table.nnz / n_rows):
        return None
    bare = (table > 0).astype(np.float32)
    meetings = (bare.T @ bare).toarray()
    degrees = meetings.diagonal().astype(float)
    order = np.argsort(-degrees, kind="stable")
    apart, degrees = meetings[np.ix_(order, order)] == 0, degrees[order]

    questions, free, answers = np.arange(n_columns), degrees > 0, 0.0
    for first in np.flatnonzero(degrees * _MOST_FOR_A_QUESTION >= _ANSWERED * n_rows):
        if not free[first]:
            continue
        # The commonest column that meets none of the group joins it, until there is none.
        group, possible = [first], free & apart[first]
        while possible.any() and len(group) < _MOST_FOR_A_QUESTION:
            group.append(possible.argmax())
            possible &= apart[group[-1]]
        own = degrees[group]
        expected = (own.sum() ** 2 - own @ own) / (2 * n_rows)
        if own.sum() >= _ANSWERED * n_rows and expected >= _MEETINGS:
            questions[order[group]], free[group] = order[first], False
            answers += own.sum()
    return questions if answers >= _CATEGORICAL * degrees.sum() else None
