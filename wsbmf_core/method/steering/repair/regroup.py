"""Meet firm constraints by moving whole groups, where moving node by node is stuck."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair.cheapest_change import cheapest_change

# The program has about this many inequalities at most: its pairs times k.
_MOST_RULES = 20_000


def regroup(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    pairs: Sequence[Pair],
    fixed: set[int],
) -> np.ndarray | None:
    """Each group that Together ties gets a community, and none that a group apart from it has.

    Answers that come from one partition can always be met so. None if they do not, or if the
    groups are too many.
    """
    nodes, ends = np.unique([pair[:2] for pair in pairs], return_inverse=True)
    ends, together = ends.reshape(-1, 2), np.array([pair.pulls for pair in pairs])
    ties = sparse.coo_array((np.ones(together.sum()), ends[together].T), (len(nodes),) * 2)
    n, group = connected_components(ties, directed=False)
    apart, held = ends[~together], np.isin(nodes, list(fixed))
    # A node on its own needs no place in the program: it can always step aside.
    placed = np.bincount(group) > 1
    placed[group[held]] = True
    rivals = np.unique(np.sort(group[apart]), axis=0)
    rivals = rivals[placed[rivals].all(axis=1)]
    n_rules = (len(rivals) + placed.sum()) * membership.shape[1]
    if (rivals[:, 0] == rivals[:, 1]).any() or not 0 < n_rules <= _MOST_RULES:
        return None

    weigh = sparse.csr_array((degrees[nodes] + 1.0, (group, np.arange(len(nodes)))))
    sizes, sets = weigh.sum(axis=1), membership[nodes]
    own = weigh @ strength[nodes] / sizes[:, None]
    now = (weigh @ (sets + strength[nodes])).argmax(axis=1)[:, None] == np.arange(own.shape[1])
    now[group[held]] = sets[held]
    # Together with itself, a group cannot end in no community.
    rules = [Pair(g, g, "existence", None) for g in np.flatnonzero(placed).tolist()]
    rules += [Pair(a, b, "absence", None) for a, b in rivals.tolist()]
    free = set(range(n)) - set(group[held].tolist())
    needed = (cheapest_change(now, own, sizes, rules, free, set()) & placed[:, None])[group]
    needed[held] = sets[held]

    moved = membership.copy()
    moved[nodes] = _with_what_is_allowed(needed, sets, strength[nodes], apart)
    return moved


def _with_what_is_allowed(
    needed: np.ndarray, had: np.ndarray, strength: np.ndarray, apart: np.ndarray
) -> np.ndarray:
    """In turn, each node keeps the communities that it had and that no node apart from it has."""
    sets, both_ways = needed.copy(), np.vstack([apart, apart[:, ::-1]])
    partners = sparse.csr_array((np.ones(len(both_ways)), both_ways.T), (len(sets),) * 2)
    for node, others in enumerate(np.split(partners.indices, partners.indptr[1:-1])):
        allowed = ~sets[others].any(axis=0)
        sets[node] |= had[node] & allowed
        if had[node].any() and allowed.any() and not sets[node].any():
            sets[node, np.where(allowed, strength[node], -1).argmax()] = True
    return sets
