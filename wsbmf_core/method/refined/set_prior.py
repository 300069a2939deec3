"""How common outliers, overlap and each pair of communities are, learned along with the sets."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import Sets

# Before the links are heard: the share of nodes in no community, in one, in two, and so on.
_PRIOR = np.array([0.03, 0.85, 0.12, 0.01, 0.002], np.float32)
_IMAGINED_NODES, _ROUNDS = 1.0, 12


def renew(sets: Sets, gains: np.ndarray, model: Model) -> float:
    """Set the belief from the log-likelihoods, sets × nodes. Returns the share that moved."""
    sizes, n = sets.table.sum(axis=1), gains.shape[1]
    scores = gains + _among_equal_sizes(sets, sizes, model.k, _IMAGINED_NODES + model.doubt * n)
    odds = np.exp(np.maximum(scores - scores.max(axis=0), -30))
    by_size, prior = (sizes == np.arange(len(_PRIOR))[:, None]).astype(np.float32) @ odds, _PRIOR
    for _ in range(_ROUNDS):
        counts = prior * (by_size @ (1 / (prior @ by_size))) + _IMAGINED_NODES * _PRIOR
        prior = (1 - model.doubt) * counts / (n + _IMAGINED_NODES) + model.doubt * _PRIOR
        prior[0] = min(prior[0], model.most_outliers)
    before, sets.belief = sets.belief, odds * prior[sizes, None] / (prior @ by_size)
    return float(np.abs(sets.belief - before).sum()) / (2 * n)


def _among_equal_sizes(sets: Sets, sizes: np.ndarray, k: int, imagined: float) -> np.ndarray:
    """Log-odds: the product of the communities' sizes, or for two, how often they meet."""
    common = np.bincount(sets.candidates.ravel(), sets.shares.ravel(), k) + 1
    common, products = common / common.sum(), np.eye(1, len(_PRIOR))[0]
    for share in common:
        products[1:] += share * products[:-1]
    scores = sets.table.astype(np.float32) @ np.log(common, dtype=np.float32)[sets.candidates]
    scores -= np.log(products[sizes], dtype=np.float32)[:, None]

    a, b = sets.candidates[np.nonzero(sets.table[sizes == 2])[1].reshape(-1, 2).T]
    met = np.bincount((a * k + b).ravel(), sets.belief[sizes == 2].ravel(), k * k).reshape(k, k)
    expected = met.sum() * np.outer(common, common) / products[2]
    affinity = (met + met.T + imagined) / (expected + imagined)
    scores[sizes == 2] += np.log(affinity, dtype=np.float32)[a, b]
    return scores
