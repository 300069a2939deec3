"""What makes a question about two nodes one that a person can answer."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from wsbmf_core.analysis.description.labels import core_members
from wsbmf_core.network import Network
from wsbmf_core.result import Result

# A neighbour with this many links counts half: with fewer, hardly anyone would know it.
_OBSCURE_LINKS = 3


def telling_neighbours(result: Result, node: int, n: int) -> list[int]:
    """The positions of the `n` neighbours that best set `node` apart, the most telling first.

    A neighbour tells much if few other nodes of the part have it (its inverse document
    frequency), if it lies firmly in one community, and, where weights count, if the link is heavy.
    One that all have tells nothing, and one with hardly another link is unknown to most people.
    """
    network = result.network
    neighbours = network.adjacency[[node]].indices
    degrees, part = network.degrees[neighbours], network.node_parts[node]
    # In a chain, a neighbour's links to a further part say nothing of how common it is here.
    holders = np.diff(network.adjacency[neighbours][:, network.slices[part]].indptr)
    rarity = np.log((network.shape[part] + 1) / holders)
    firmness = result.strength[neighbours].max(axis=1) + 0.01
    score = rarity * firmness * degrees / (degrees + _OBSCURE_LINKS)
    if result.weighted and len(neighbours):
        weights = _weights_from(network, node)[neighbours]
        score = score * (1 + np.log(weights / weights.min()))
    return neighbours[np.argsort(-score, kind="stable")[:n]].tolist()


def another_example(
    result: Result, node: int, example: int, unknown: Collection[int]
) -> int | None:
    """A typical node of `example`'s community and part to hold `node` against in its place.

    None if all of them are `unknown`, or if `node` has an answer about that community already.
    """
    column, parts = result.labels[example], result.network.node_parts
    if column < 0:
        return None
    answered = [pair.a + pair.b - node for pair in result.pairs if node in pair[:2]]
    if (result.labels[answered] == column).any():
        return None
    core = core_members(result, column)
    alike = core[(parts[core] == parts[example]) & (result.labels[core] == column)]
    return next((other for other in alike.tolist() if other != node and other not in unknown), None)


def _weights_from(network: Network, node: int) -> np.ndarray:
    """The weight of the link from `node` to each position."""
    part, weights = network.node_parts[node], np.zeros(network.n_nodes)
    at = [node - network.slices[part].start]
    if part > 0:
        weights[network.slices[part - 1]] = network.link_weights[part - 1][:, at].toarray().ravel()
    if part < len(network.link_weights):
        weights[network.slices[part + 1]] = network.link_weights[part][at].toarray().ravel()
    return weights
