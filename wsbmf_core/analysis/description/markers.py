"""The nodes of the other side that best tell a community's members from the rest of their part."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import xlogy

from wsbmf_core.analysis.description.part_view import PartView, share
from wsbmf_core.result import Result


def marker_frame(result: Result, n: int, part: int) -> pd.DataFrame:
    """The `n` most telling nodes for each community. See ``WSBMF.markers``."""
    view, network = PartView(result, part), result.network
    columns, others = ranked_markers(view)
    best = places_within(columns) < n
    columns, others = columns[best], others[best]
    inside, outside = known_counts(view, columns, others)
    linked, linked_elsewhere = _sums(view, view.links, columns, others)
    weight, weight_elsewhere = _sums(view, view.weights, columns, others)
    positions = view.neighbours[others]
    return pd.DataFrame(
        {
            "community": result.numbers[columns],
            "node": np.array([network.node_names[p] for p in positions], dtype=object),
            "share": share(linked, inside),
            "share_elsewhere": share(linked_elsewhere, outside),
            "weight": share(weight, inside),
            "weight_elsewhere": share(weight_elsewhere, outside),
            "part": np.array(network.part_names, dtype=object)[network.node_parts[positions]],
        }
    )


def ranked_markers(view: PartView) -> tuple[np.ndarray, np.ndarray]:
    """Every marker's community, in their order, and its place in `view.neighbours`, best first."""
    columns, others, linked = sparse.find(view.members @ view.links)
    if view.is_full:
        scores = _t_statistic(view, columns, others)
    else:
        inside, outside = known_counts(view, columns, others)
        scores = _g_statistic(linked, inside, view.links.sum(axis=0)[others] - linked, outside)
    telling = scores > 0
    columns, others = columns[telling], others[telling]
    ranked = np.lexsort((others, -scores[telling], columns))
    return columns[ranked], others[ranked]


def known_counts(
    view: PartView, columns: np.ndarray, others: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each community and neighbour, the members and the others whose cell with it is known."""
    inside, outside = view.sizes[columns], len(view.labels) - view.sizes[columns]
    if not view.unknown.nnz:
        return inside, outside
    unknown_inside, unknown_outside = _sums(view, view.unknown, columns, others)
    return inside - unknown_inside, outside - unknown_outside


def places_within(groups: np.ndarray) -> np.ndarray:
    """For sorted `groups`, each entry's place in its own group.

    >>> places_within(np.array([0, 0, 2, 2, 2]))
    array([0, 1, 0, 1, 2])
    """
    return np.arange(len(groups)) - np.searchsorted(groups, groups)


def _g_statistic(a: np.ndarray, m: np.ndarray, b: np.ndarray, n: np.ndarray) -> np.ndarray:
    """The log-likelihood ratio that `a` of `m` is a higher share than `b` of `n`; else 0.

    It grows with the counts and with the gap, so neither a node that everyone has wins, nor one
    with two links.
    """

    def likelihood(some: np.ndarray, of: np.ndarray) -> np.ndarray:
        return xlogy(some, share(some, of)) + xlogy(of - some, share(of - some, of))

    gain = likelihood(a, m) + likelihood(b, n) - likelihood(a + b, m + n)
    return np.where(a * n > b * m, 2 * gain, 0)


def _t_statistic(view: PartView, columns: np.ndarray, others: np.ndarray) -> np.ndarray:
    """How far the members' mean weight lies above the others', in standard errors.

    It is of the weights' roots, so that one huge value counts for less.
    """
    inside, outside = known_counts(view, columns, others)
    roots, n = view.weights.sqrt(), inside + outside
    variance = view.weights.sum(axis=0)[others] / n - np.square(roots.sum(axis=0)[others] / n)
    error = np.sqrt(variance.clip(0) * share(n, inside * outside))

    def gap(table: sparse.csr_array) -> np.ndarray:
        own, elsewhere = _sums(view, table, columns, others)
        means = share(own, inside), share(elsewhere, outside)
        return np.where(np.isclose(*means, rtol=1e-9, atol=0), 0, means[0] - means[1])

    return np.where(gap(view.weights) > 0, share(gap(roots), error), 0)


def _sums(
    view: PartView, table: sparse.csr_array, columns: np.ndarray, others: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each community and neighbour, the sum of `table` over its members and over the rest."""
    if not len(columns):
        return np.zeros(0), np.zeros(0)
    sums = view.members @ table
    sums.sort_indices()
    own = sums[columns, others]
    return own, table.sum(axis=0)[others] - own
