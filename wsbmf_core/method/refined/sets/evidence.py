"""The evidence for a set model, against one community that holds every node."""

from __future__ import annotations

import numpy as np
from scipy.special import xlogy

from wsbmf_core.method.blocks import Block
from wsbmf_core.method.refined.sets import prior
from wsbmf_core.method.refined.sets.model import SetModel
from wsbmf_core.method.refined.sets.products import exposure_of, pair_mass, thin
from wsbmf_core.method.refined.sets.rates import fit_rates

_BALANCING_ROUNDS = 6
_TINY = 1e-12


def evidence(model: SetModel) -> float:
    """The variational bound less a BIC term, in nats, above that of one community.

    The degrees are taken as given. Otherwise any misfit of the Gamma law would count as
    structure, and a random graph with a few hubs would seem to have communities.
    """
    chain = model.chain
    fit = chain.sharpness * sum(_link_gain(model, side) for side in chain.blocks)
    n_rates = model.sets.shape[1]
    cost = n_rates * sum(np.log(max(side.links.nnz, 1)) for side in chain.blocks) / 2
    for belief, counts in zip(model.belief, model.counts, strict=True):
        cost += np.einsum("sn,sn->s", belief, np.log(belief + _TINY)).sum(dtype=float)
        cost -= counts @ np.log(prior.set_prior(model.sets, counts))
        cost += (np.log1p(counts).sum() - np.log1p(counts.sum())) / 2
    return float(fit - cost)


def agreement(model: SetModel) -> float:
    """How much better the model foretells the constraints than a coin would."""
    if not (nodes := model.messages.nodes).size:
        return 0.0
    belief = np.hstack(model.belief)[:, nodes].T
    return model.messages.log_fit(belief, model.shares, model.link_worth)


def _link_gain(model: SetModel, side: Block) -> float:
    """The expected log-likelihood of one block's links, above that of the degrees alone."""
    left, right = model.belief[side.p], model.belief[side.q]
    links = (thin(left) @ (side.links @ right.T)).astype(float)
    a, b = _activities_without_communities(side)
    mass = pair_mass(left * a, exposure_of(side, right * b))
    # Each set's activity is rescaled until the model expects the links that the set has.
    x, y = np.ones(len(mass)), np.ones(len(mass))
    for _ in range(_BALANCING_ROUNDS):
        W = fit_rates(model.sets, links, mass * np.outer(x, y)).W
        x = links.sum(axis=1) / ((mass * W) @ y + _TINY)
        y = links.sum(axis=0) / (x @ (mass * W) + _TINY)
    return xlogy(links, W * np.outer(x, y) + _TINY).sum()


def _activities_without_communities(side: Block) -> tuple[np.ndarray, np.ndarray]:
    """a and b such that a_i·b_j, over the known cells, adds up to every node's degree."""
    d_rows, d_columns = side.row_sums, side.column_sums
    b = d_columns
    for _ in range(_BALANCING_ROUNDS if side.unknown.nnz else 1):
        a = d_rows / np.maximum(b.sum() - side.unknown @ b, _TINY)
        b = d_columns / np.maximum(a.sum() - side.unknown.T @ a, _TINY)
    return a, b
