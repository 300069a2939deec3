"""The sets of communities that a node may belong to, and their prior.

A catalogue is a boolean sets × k array: the empty set, the k single communities, and then the
larger sets that some nodes have asked for. Of the 2^k sets, only those are ever scored.
"""

from __future__ import annotations

import numpy as np
from scipy.special import comb

from wsbmf_core.method.refined.sets.dispersion import gamma_shape

_LARGEST_NEW_SET = 6
# Imagined nodes, which keep a set within reach while nobody is in it.
_SINGLE_PSEUDO_COUNT = 1.0
_RARE_PSEUDO_COUNT = 0.05
_MAX_EVENING = 100.0


def single_sets(k: int) -> np.ndarray:
    """The catalogue without overlap."""
    return np.vstack([np.zeros(k, dtype=bool), np.eye(k, dtype=bool)])


def set_prior(sets: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The probability of each set, given the expected number of one part's nodes in it.

    Communities whose sizes differ no more than chance would make them are taken as about equal.
    """
    singles = slice(1, sets.shape[1] + 1)
    sizes = counts[singles]
    evened = sizes + gamma_shape(sizes, sizes.mean(), _MAX_EVENING)
    weight = counts + _RARE_PSEUDO_COUNT
    weight[singles] = evened * (sizes.sum() / evened.sum()) + _SINGLE_PSEUDO_COUNT
    return weight / weight.sum()


def wanted_sets(sets: np.ndarray, gains: np.ndarray, most: int) -> np.ndarray:
    """Up to `most` new sets, grown from each node's strongest communities.

    `gains` is nodes × k: what a node's score would gain by joining each community. A node asks
    for its best two, best three, ..., as long as each one added is a gain.
    """
    k = sets.shape[1]
    gains = gains[(gains > 0).sum(axis=1) > 1]
    order = np.argsort(-gains, axis=1)[:, :_LARGEST_NEW_SET]
    ranked = np.take_along_axis(gains, order, axis=1)
    asked, votes = [np.empty((0, k), dtype=bool)], [np.empty(0)]
    for size in range(2, order.shape[1] + 1):
        nodes = ranked[:, size - 1] > 0
        members = np.zeros((nodes.sum(), k), dtype=bool)
        np.put_along_axis(members, order[nodes, :size], True, axis=1)
        asked.append(members)
        # Some one of many possible sets looks good by chance, so each pays for their number.
        votes.append(np.expm1(np.minimum(ranked[nodes, 1:size].sum(axis=1), 20)) / comb(k, size))
    candidates = np.vstack([sets, *asked])
    keys = np.packbits(candidates, axis=1)
    _, first, which = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), True, True)
    total = np.bincount(which[len(sets) :], np.log1p(np.concatenate(votes)), len(first))
    total[first < len(sets)] = 0
    best = np.argsort(-total, kind="stable")[:most]
    return candidates[first[best[total[best] > 0]]]
