"""The cheapest change of a few nodes' memberships that meets their firm constraints."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair

ANY_CHANGE = 0.05
# The solver stops after this many branches, never on the clock, so any machine gets one answer.
_NODE_LIMIT = 200
_SPARE = 20


def cheapest_change(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    pairs: Sequence[Pair],
    free: set[int],
    bystanders: set[int],
) -> np.ndarray:
    """Solve an integer program, in which only the nodes in `free` may move.

    Those of them in `bystanders` may join further communities, but leave none.

    The variables are: node in community; existence pair in community; node is an outlier; pair
    is broken. A move costs about the number of the node's links that it goes against.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import, seldom needed

    nodes, ends = np.unique([pair[:2] for pair in pairs], return_inverse=True)
    # Only the communities that these nodes are in, or are nearest to, can be the cheapest.
    used = membership[nodes].any(axis=0)
    used[np.argsort(-strength[nodes].sum(axis=0) * ~used, kind="stable")[:_SPARE]] = True
    used |= len(used) <= 2 * _SPARE
    columns = np.flatnonzero(used)
    ends, k, among = ends.reshape(-1, 2), len(columns), np.ix_(nodes, columns)
    now, own, size = membership[among], strength[among], degrees[nodes, None] + 1.0
    joining, leaving = own.max(axis=1, keepdims=True) - own + ANY_CHANGE, own + ANY_CHANGE
    move_cost, outlier_cost = np.where(now, -leaving, joining) * size, 2 * size[:, 0]
    broken_cost = np.abs(move_cost).sum() + outlier_cost.sum()

    together = np.array([pair.kind == "existence" for pair in pairs])
    rules, limits = _rules(ends, together, len(nodes), k)
    cost = np.concatenate(
        [
            move_cost.ravel(),
            np.zeros(together.sum() * k),
            outlier_cost * now.any(axis=1),
            np.full(len(pairs), broken_cost),
        ]
    )
    lower, upper = np.zeros(len(cost)), np.ones(len(cost))
    fixed = np.flatnonzero(np.repeat(~np.isin(nodes, list(free)), k))
    lower[fixed] = upper[fixed] = now.ravel()[fixed]
    staying = np.flatnonzero(np.repeat(np.isin(nodes, list(bystanders)), k))
    lower[staying] = now.ravel()[staying]
    solution = milp(
        cost,
        constraints=LinearConstraint(rules, ub=limits),
        integrality=np.arange(len(cost)) < now.size,
        bounds=Bounds(lower, upper),
        options={"node_limit": _NODE_LIMIT},
    )
    moved = membership.copy()
    if solution.x is not None:
        moved[np.ix_(nodes, columns)] = solution.x[: now.size].reshape(now.shape) > 0.5
    return moved


def _rules(
    ends: np.ndarray, together: np.ndarray, n: int, k: int
) -> tuple[sparse.csr_array, np.ndarray]:
    """The program's inequalities, as rules @ variables ≤ limits."""

    def eye(size: int) -> sparse.csr_array:
        return sparse.eye_array(size, format="csr")

    def per_community(rows: sparse.csr_array) -> sparse.csr_array:
        return sparse.kron(rows, eye(k))

    def summed(size: int) -> sparse.csr_array:
        return sparse.kron(eye(size), np.ones((1, k)))

    a, b, pair = eye(n)[ends[:, 0]], eye(n)[ends[:, 1]], eye(len(ends))
    yes, no = np.flatnonzero(together), np.flatnonzero(~together)
    rules = [
        # An existence pair is in a community only if both ends are, and is in one or is broken.
        [-per_community(a[yes]), eye(len(yes) * k), None, None],
        [-per_community(b[yes]), eye(len(yes) * k), None, None],
        [None, -summed(len(yes)), None, -pair[yes]],
        # No community has both ends of an absence pair, or it is broken.
        [per_community((a + b)[no]), None, None, -sparse.kron(pair[no], np.ones((k, 1)))],
        # A node is in some community, or is an outlier.
        [-summed(n), None, -eye(n), None],
    ]
    limits = np.repeat([0, -1, 1, -1], [2 * len(yes) * k, len(yes), len(no) * k, n])
    return sparse.block_array(rules, format="csr"), limits
