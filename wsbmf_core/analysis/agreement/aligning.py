"""Bring what the scores are given into one order of nodes: by name, where there are names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.wording import some_of

Values: TypeAlias = np.ndarray | pd.Series | pd.DataFrame


def as_labels(given: Any) -> Values:
    """A label for each node, from a sequence, a Series, a dict or the table of nodes."""
    if isinstance(given, Mapping):
        given = pd.Series(given)
    elif isinstance(given, pd.DataFrame) and {"node", "part", "community"} <= {*given}:
        given = given.set_index("node" if given["node"].is_unique else ["part", "node"])[
            "community"
        ]
    elif isinstance(given, pd.DataFrame) and given.shape[1] == 1:
        given = given.iloc[:, 0]
    values = _array(given)
    if values.ndim != 1 or (values.dtype == object and any(map(_lists_members, values))):
        raise InputError(
            "Give one label for each node, not lists of members or a table. From lists, make "
            "{node: c for c, members in enumerate(lists) for node in members}."
        )
    return given if isinstance(given, pd.Series) else values


def as_memberships(given: Any) -> Values:
    """Nodes × communities, true for a member."""
    try:
        values = _array(given).astype(float)
    except (TypeError, ValueError):
        values = np.empty(0)
    # Whole numbers above 1 are the nodes of a list of members; other numbers are strengths.
    numbers_nodes = values.size and values.max() > 1 and (values % 1 == 0).all()
    if values.ndim != 2 or numbers_nodes or np.isnan(values).any():
        raise InputError(
            "Give two nodes × communities arrays of true and false, such as membership_, not "
            "lists of members. For labels, use nmi."
        )
    return pd.DataFrame(values != 0, given.index) if hasattr(given, "columns") else values != 0


def side_by_side(first: Values, second: Values) -> tuple[np.ndarray, np.ndarray]:
    """Both in the order of the first. Position counts only if one of them has no names."""
    if not isinstance(first, np.ndarray) and not isinstance(second, np.ndarray):
        order = _order(first.index, second.index)
        if order is not None:
            second = second.iloc[order]
        elif not (_counts_rows(first.index) or _counts_rows(second.index)):
            raise _mismatch(first.index, second.index)
    return np.asarray(first), np.asarray(second)


def in_order_of(network: Network, labels: Values) -> np.ndarray:
    """Labels whose index has names, (part, name) or positions, in the order of the positions."""
    if isinstance(labels, np.ndarray) or isinstance(labels.index, pd.RangeIndex):
        return np.asarray(labels if isinstance(labels, np.ndarray) else labels.sort_index())
    names = pd.Index(network.node_names)
    if labels.index.nlevels == 2:
        index = pd.Index([network.position(node) for node in labels.index])
    else:
        index = labels.index
        if (order := _order(names, index.map(str))) is not None:
            return np.asarray(labels)[order]
    if (order := _order(pd.RangeIndex(len(names)), index)) is not None:
        return np.asarray(labels)[order]
    # A bare matrix has no names to hold the index against.
    if names[0] == "R1" and not names.isin(index).any():
        return np.asarray(labels)
    raise _mismatch(names, labels.index.map(str))


def _array(given: Any) -> np.ndarray:
    try:
        return np.asarray(given)
    except ValueError:
        return np.empty((0, 0, 0))


def _lists_members(value: Any) -> bool:
    return isinstance(value, set | frozenset | list | np.ndarray)


def _counts_rows(index: pd.Index) -> bool:
    return index.equals(pd.RangeIndex(len(index)))


def _order(wanted: pd.Index, index: pd.Index) -> np.ndarray | None:
    """Where each of `wanted` is in `index`, if they hold the same nodes."""
    if wanted.equals(index):
        return np.arange(len(index))
    if len(wanted) != len(index) or not (wanted.is_unique and index.is_unique):
        return None
    order = index.to_flat_index().get_indexer(wanted.to_flat_index())
    return order if (order >= 0).all() else None


def _mismatch(first: pd.Index, second: pd.Index) -> InputError:
    odd = [str(name) for name in {*first} ^ {*second}]
    cause = (
        f"only one side has {some_of(sorted(odd))}"
        if odd
        else "some names occur twice. Index them by (part, name)"
    )
    return InputError(
        f"The nodes cannot be matched by name: {cause}. Give both for the same nodes, or use "
        ".to_numpy() to match them by position."
    )
