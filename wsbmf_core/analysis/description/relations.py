"""How the communities relate: the links between them, and the nodes that bridge them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.description.labels import column_of
from wsbmf_core.analysis.description.part_view import PartView, main_table
from wsbmf_core.errors import InputError
from wsbmf_core.result import Result

# Above this k, the pairs without any link or shared node are left out of the table.
_ALL_PAIRS_UP_TO = 300


def relation_frame(result: Result, part: int = 0) -> pd.DataFrame:
    """The links from each community of `part` to each of the next. See ``WSBMF.relations``."""
    network, k = result.network, result.k
    if part >= len(network.links):
        raise InputError(f"No part follows {network.part_names[part]}. Give an earlier one.")
    links = network.links[part].astype(float)
    rows, columns = (main_table(result.labels[network.slices[p]], k) for p in (part, part + 1))
    between = sparse.csr_array(rows.T @ (links @ columns))
    members = sparse.csr_array(result.membership, dtype=np.int64)
    shared = sparse.csr_array(members.T @ members)
    listed = np.ones((k, k)) if k <= _ALL_PAIRS_UP_TO else between + shared + sparse.eye_array(k)
    a, b = np.divmod(np.sort(np.ravel_multi_index(listed.nonzero(), (k, k))), k)
    sent, received = rows.T @ links.sum(axis=1), columns.T @ links.sum(axis=0)
    return pd.DataFrame(
        {
            "a": result.numbers[a],
            "b": result.numbers[b],
            "links": between[a, b].astype(int),
            "expected": sent[a] * received[b] / max(links.nnz, 1),
            "shared": shared[a, b],
        }
    )


def ties(result: Result) -> pd.DataFrame:
    """A row for each two communities, a < b, with the links either way and in every block."""
    tables = [relation_frame(result, part) for part in range(len(result.network.links))]
    table = pd.concat(tables).query("a != b")
    table[["a", "b"]] = np.sort(table[["a", "b"]].to_numpy(), axis=1)
    totals = {"links": "sum", "expected": "sum", "shared": "max"}
    return table.groupby(["a", "b"], as_index=False).agg(totals)


def bridge_frame(
    result: Result, n: int, part: int, between: Sequence[int] | None = None
) -> pd.DataFrame:
    """The `n` nodes of `part` that most join two communities. See ``WSBMF.bridges``."""
    view = PartView(result, part)
    rows, b, into_b = sparse.find(view.telling_links_into)
    a = view.labels[rows]
    into_own = np.bincount(rows, into_b * (a == b), len(view.labels))[rows]
    wanted = (a >= 0) & (a != b) & (into_own > 0)
    if between is not None:
        first, second = _two_columns(result, between)
        wanted &= ((a == first) & (b == second)) | ((a == second) & (b == first))
    rows, a, b, into_own, into_b = (own[wanted] for own in (rows, a, b, into_own, into_b))
    links = np.minimum(into_own, into_b)
    in_both = result.membership[view.nodes][rows, b]
    ranked = np.lexsort((rows, into_own + into_b, ~in_both, -links))
    best = ranked[np.sort(np.unique(rows[ranked], return_index=True)[1])[:n]]
    names = result.network.names[part]
    return pd.DataFrame(
        {
            "node": np.array([names[row] for row in rows[best]], dtype=object),
            "a": result.numbers[a[best]],
            "b": result.numbers[b[best]],
            "links": links[best].astype(int),
            "in_both": in_both[best],
        }
    )


def _two_columns(result: Result, between: Sequence[int]) -> tuple[int, int]:
    numbers = list(between) if np.iterable(between) and not isinstance(between, str) else []
    if len(numbers) != 2 or numbers[0] == numbers[1]:
        raise InputError(f"between is {between!r}. Give the numbers of two communities, as (0, 1).")
    return column_of(result, numbers[0]), column_of(result, numbers[1])


def tie_bridges(result: Result, n: int, part: int, between: Sequence[int]) -> pd.DataFrame:
    """The bridges between two communities, with their `part`: those of the given one first.

    A tie may rest on the nodes of any part.
    """
    names = result.network.part_names
    parts = dict.fromkeys([part, *range(len(names))])
    tables = [bridge_frame(result, n, p, between).assign(part=names[p]) for p in parts]
    return pd.concat(tables, ignore_index=True)
