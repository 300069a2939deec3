"""From one community for each node to a set of them: none, one and several compete in the fit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import Sets, believed, leading
from wsbmf_core.method.refined.partition import Partition
from wsbmf_core.method.refined.profiles import Profiles
from wsbmf_core.method.refined.set_prior import renew
from wsbmf_core.method.refined.strengths import explained_shares, following

_ROUNDS, _SETTLED = 6, 0.01
# Under Profiles, a node is also in each community that has this share of its main one's claim.
_NEAR_HIGHEST = 0.5


@dataclass(frozen=True, eq=False)
class Cover:
    """Nodes × k memberships and strengths, and the probability of each node's set."""

    membership: np.ndarray
    strength: np.ndarray
    certainty: np.ndarray


def find_sets(partition: Partition) -> Cover:
    model, k = partition.model, partition.model.k
    sets = {s: _single_sets(partition, model.sides.both[s].nodes) for s in model.scored}
    leaning = {s: _leaning(partition, model.sides.both[s].nodes, sets[s]) for s in sets}
    for _ in range(_ROUNDS):
        moved = [renew(sets[s], model.set_gains(s, sets) + leaning[s], model) for s in sets]
        if max(moved) < _SETTLED:
            break

    found = []
    for s, own in sets.items():
        chosen, shares = _decided(own, model), explained_shares(model, s, sets).T
        members = own.table[chosen]
        shares = following(shares, members, members.argmax(axis=1))
        if isinstance(model, Profiles):
            # Equal mixtures are all that a set can be, so the shares tell of the unequal ones.
            near = shares >= _NEAR_HIGHEST * shares.max(axis=1)[:, None]
            members |= near & (chosen > 0)[:, None]
        certainty = own.belief[chosen, np.arange(len(chosen))]
        found.append((own.by_community(members.T, k), own.by_community(shares.T, k), certainty))
    if isinstance(model, Profiles):
        found.append(_features(partition, model))
    return Cover(*map(np.concatenate, zip(*found, strict=True)))


def _single_sets(partition: Partition, nodes: slice) -> Sets:
    larger, scores = partition.model.table(partition.model.k), partition.totals[nodes]
    candidates = leading(scores, m := larger.shape[1])
    table = np.vstack([np.zeros(m, bool), np.eye(m, dtype=bool), larger])
    belief = np.zeros((len(table), len(scores)), np.float32)
    belief[1 : m + 1] = believed(np.take_along_axis(scores, candidates.T, axis=1))[0].T
    return Sets(candidates, table, belief)


def _leaning(partition: Partition, nodes: slice, sets: Sets) -> np.ndarray | np.float32:
    """Sets × nodes: what steering adds, which is the mean over a set's communities."""
    if partition.leaning is None:
        return np.float32(0)
    return sets.mixes @ sets.of_candidates(partition.leaning[nodes])


def _decided(sets: Sets, model: Model) -> np.ndarray:
    """Each node's row of the table. Profiles grow sharper here, and may change a node's best."""
    first, (nowhere, several) = len(sets.candidates) + 1, model.enough
    larger = sets.belief[first:]
    one = 1 + sets.shares.argmax(axis=0) if isinstance(model, Profiles) else 1
    chosen = np.where(larger.sum(axis=0) > several, first + larger.argmax(axis=0), one)
    chosen[sets.belief[0] > nowhere] = 0
    # A community that would lose all the nodes it leads in keeps them.
    best = sets.candidates[0]
    return np.where(np.isin(best, best[sets.table[chosen, 0]]), chosen, 1)


def _features(partition: Partition, model: Profiles) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A feature goes with the items that use it. A further community takes two of its links."""
    nodes, links = model.features.nodes, model.feature_links()
    sizes = links.sum(axis=0) + 1
    rates, main = links / sizes, partition.labels[nodes]
    rows = np.arange(len(main))
    one_link = (model.features.degrees / model.features.n_links)[:, None]
    membership = (rates >= _NEAR_HIGHEST * rates[rows, main, None]) & (links >= 1.5 * one_link)
    membership[rows, main] = True
    certainty = believed(partition.totals[nodes])[0][rows, main]
    return membership, following(links / np.sqrt(sizes), membership, main), certainty
