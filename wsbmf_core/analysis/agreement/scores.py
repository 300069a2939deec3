"""How well communities match known ones, and how well they fit the links."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.special import entr

from wsbmf_core.analysis.agreement.aligning import (
    as_labels,
    as_memberships,
    in_order_of,
    side_by_side,
)
from wsbmf_core.errors import InputError
from wsbmf_core.reading.inputs import as_network


def nmi(first: ArrayLike, second: ArrayLike) -> float:
    """Normalised mutual information of two labellings: I / √(H₁·H₂) (Strehl and Ghosh 2002).

    Every label counts as a group, the outliers' -1 included.

    Args:
        first, second: A label for each node. If each is a Series, a dict or the table of nodes,
            they are matched by name, and names that differ are refused. A list or an array is
            matched by position. Lists of members are refused.

    Returns:
        From 0 to 1, which is for the same groups under any labels.

    >>> round(nmi(["a", "a", "b", "b"], [1, 1, 0, 0]), 6)
    1.0
    """
    labellings = side_by_side(as_labels(first), as_labels(second))
    a, b = (pd.factorize(labels, use_na_sentinel=False)[0] for labels in labellings)
    _require_same_length(a, b)
    joint = sparse.csr_array((np.full(len(a), 1 / len(a)), (a, b)))
    if 1 in joint.shape:
        return float(joint.shape == (1, 1))
    h_a, h_b = entr(joint.sum(axis=1)).sum(), entr(joint.sum(axis=0)).sum()
    return float(np.clip((h_a + h_b - entr(joint.data).sum()) / np.sqrt(h_a * h_b), 0, 1))


def overlapping_nmi(first: ArrayLike, second: ArrayLike, variant: str = "lancichinetti") -> float:
    """NMI of two sets of communities that may overlap.

    Args:
        first, second: Boolean, nodes × communities, as ``membership_`` is. Two DataFrames are
            matched by the names in their index, and names that differ are refused. An array is
            matched by position. Lists of members are refused.
        variant: ``"lancichinetti"`` (Lancichinetti, Fortunato and Kertész 2009), which the paper
            uses, or ``"mcdaid"`` (McDaid, Greene and Hurley 2011), normalised by the larger
            entropy.

    Returns:
        From 0 to 1, which is for the same communities in any order.

    >>> round(overlapping_nmi([[1, 0], [1, 1], [0, 1]], [[0, 1], [1, 1], [1, 0]]), 6)
    1.0
    """
    if variant not in ("lancichinetti", "mcdaid"):
        raise InputError(f'"{variant}" is not a variant. Use "lancichinetti" or "mcdaid".')
    X, Y = side_by_side(as_memberships(first), as_memberships(second))
    _require_same_length(X, Y)
    X, Y = X[:, X.any(axis=0)], Y[:, Y.any(axis=0)]
    (h_x, x_given_y), (h_y, y_given_x) = _entropies(X, Y), _entropies(Y, X)
    if not h_x.any() or not h_y.any():
        return float(np.array_equal(X, Y))
    if variant == "mcdaid":
        mutual = (h_x.sum() - x_given_y.sum() + h_y.sum() - y_given_x.sum()) / 2
        return float(mutual / max(h_x.sum(), h_y.sum()))
    left = [
        np.divide(given, h, out=np.ones_like(h), where=h > 0).mean()
        for given, h in ((x_given_y, h_x), (y_given_x, h_y))
    ]
    return float(1 - np.mean(left))


def modularity(network: Any, labels: ArrayLike, weighted: bool = False) -> float:
    """Barber's (2007) Q = (1/m)·Σ (B_ij − d_i·d_j/m) over pairs in the same community.

    Args:
        network: Anything that ``as_network`` accepts. In a chain, each block counts by its links.
        labels: One for each node of every part; -1 is in no community. A Series, a dict or the
            table of nodes is matched by name, and names that differ are refused. A list or an
            array is matched by position. Lists of members are refused.
        weighted: Whether B holds the weights as they are, and d and m their sums (Beckett 2016).

    Returns:
        Q, which is 0 where the communities hold as many links as the degrees alone would give.

    >>> modularity([[1, 0], [0, 1]], [0, 1, 0, 1])
    0.5
    """
    network = as_network(network)
    labels = in_order_of(network, as_labels(labels))
    _require_same_length(labels, network.node_parts)
    codes = pd.factorize(labels, use_na_sentinel=False)[0]
    inside = np.flatnonzero(labels != -1)
    Z = sparse.csr_array(
        (np.ones(len(inside)), (inside, codes[inside])), shape=(len(codes), codes.max() + 1)
    )
    total = 0.0
    blocks = [B.astype(float) for B in (network.link_weights if weighted else network.links)]
    for p, B in enumerate(blocks):
        left, right = Z[network.slices[p]].T, Z[network.slices[p + 1]].T
        expected = (left @ B.sum(axis=1)) @ (right @ B.sum(axis=0)) / (B.sum() or 1)
        total += (left @ B).multiply(right).sum() - expected
    return float(total / sum(B.sum() for B in blocks))


def f1(truth: np.ndarray, found: np.ndarray) -> float:
    """The F1 score of a boolean guess, such as "these nodes overlap"."""
    total = truth.sum() + found.sum()
    return float(2 * (truth & found).sum() / total) if total else 1.0


def _entropies(X: np.ndarray, Y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """H(X_c) for each community, and what is left of it given its best match in Y."""
    n = len(X)
    x, y, both = X.sum(axis=0)[:, None], Y.sum(axis=0), X.T.astype(float) @ Y
    agree = entr(both / n) + entr((n - x - y + both) / n)
    differ = entr((x - both) / n) + entr((y - both) / n)
    h_x, h_y = entr(x / n) + entr(1 - x / n), entr(y / n) + entr(1 - y / n)
    # A community's complement predicts it perfectly, but is no match for it.
    given = np.where(agree > differ, agree + differ - h_y, h_x)
    return h_x[:, 0], np.hstack([given, h_x]).min(axis=1).clip(0)


def _require_same_length(first: np.ndarray, second: np.ndarray) -> None:
    if len(first) != len(second) or len(first) == 0:
        raise InputError(
            f"One side describes {len(first)} nodes and the other {len(second)}. "
            "Give both for the same nodes, in the same order."
        )
