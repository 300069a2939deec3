"""How common outliers, overlap and each pair of communities are, learned along with the sets."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.method.refined.base import Model
from wsbmf_core.method.refined.posterior import SetPosterior

# Before the links are heard: the share of nodes in no community, in one, in two, and so on.
_USUAL_SIZES = np.array([0.03, 0.85, 0.12, 0.01, 0.002], np.float32)
_PSEUDOCOUNT, _ROUNDS = 1.0, 12


@dataclass(frozen=True, eq=False)
class SetPrior:
    """A set's prior is that of its size, times its share among the sets of that size.

    Attributes:
        by_size: The share of the nodes in no community, in one, and so on.
        common: Each community's share of the nodes. A set counts by the product of these.
        totals: The sum of those products over all sets of each size.
        affinity: k × k: how much more often two communities meet than their product says.
    """

    by_size: np.ndarray
    common: np.ndarray
    totals: np.ndarray
    affinity: np.ndarray

    @classmethod
    def of(cls, sets: SetPosterior, model: Model) -> SetPrior:
        """Estimated from the nodes' present posterior."""
        k, sizes = model.k, sets.sizes
        common = np.bincount(sets.candidates.ravel(), sets.shares.ravel(), k) + 1
        common, totals = common / common.sum(), np.eye(1, len(_USUAL_SIZES))[0]
        for share in common:
            totals[1:] += share * totals[:-1]

        a, b = sets.pairs
        met = np.bincount((a * k + b).ravel(), sets.posterior[sizes == 2].ravel(), k * k)
        met = met.reshape(k, k)
        expected = met.sum() * np.outer(common, common) / totals[2]
        pseudocount = _PSEUDOCOUNT + model.fixed_prior * sets.posterior.shape[1]
        affinity = (met + met.T + pseudocount) / (expected + pseudocount)
        counts = np.bincount(sizes, sets.posterior.sum(axis=1), len(_USUAL_SIZES))
        # A node of the fit counts towards the prior of its own role, and so must a new one.
        counts[:3] += 1
        return cls(_smoothed(counts, model), common, totals, affinity)

    def posterior(self, sets: SetPosterior, scores: np.ndarray) -> np.ndarray:
        """Sets × nodes, for nodes whose sets have these log-likelihoods."""
        return self.weighed(sets, self.odds(sets, scores))

    def odds(self, sets: SetPosterior, scores: np.ndarray) -> np.ndarray:
        """Sets × nodes: all but the prior of the sets' sizes."""
        sizes, (a, b) = sets.sizes, sets.pairs
        logs = np.log(self.common, dtype=np.float32)[sets.candidates]
        scores = scores + sets.table.astype(np.float32) @ logs
        scores -= np.log(self.totals[sizes], dtype=np.float32)[:, None]
        scores[sizes == 2] += np.log(self.affinity, dtype=np.float32)[a, b]
        return np.exp(np.maximum(scores - scores.max(axis=0), -30))

    def weighed(self, sets: SetPosterior, odds: np.ndarray) -> np.ndarray:
        """From those `odds` to the posterior."""
        odds = odds * self.by_size[sets.sizes, None]
        return odds / odds.sum(axis=0)


def update(sets: SetPosterior, scores: np.ndarray, model: Model) -> float:
    """Learn the prior and set the posterior, from sets × nodes of log-likelihoods.

    Returns the share of the posterior that moved.
    """
    prior = SetPrior.of(sets, model)
    odds, by_size = prior.odds(sets, scores), _USUAL_SIZES
    of_sizes = (sets.sizes == np.arange(len(by_size))[:, None]).astype(np.float32) @ odds
    for _ in range(_ROUNDS):
        by_size = _smoothed(by_size * (of_sizes @ (1 / (by_size @ of_sizes))), model)
    before, sets.posterior = sets.posterior, replace(prior, by_size=by_size).weighed(sets, odds)
    return float(np.abs(sets.posterior - before).sum()) / (2 * scores.shape[1])


def _smoothed(counts: np.ndarray, model: Model) -> np.ndarray:
    """From the nodes that have a set of each size to the prior of that size."""
    shares = (counts + _PSEUDOCOUNT * _USUAL_SIZES) / (counts.sum() + _PSEUDOCOUNT)
    shares = (1 - model.fixed_prior) * shares + model.fixed_prior * _USUAL_SIZES
    shares[0] = min(shares[0], model.max_outliers)
    return shares.astype(np.float32)
