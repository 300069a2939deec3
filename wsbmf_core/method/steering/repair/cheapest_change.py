"""The cheapest change of a few nodes' memberships that meets their firm constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wsbmf_core.constraints import Pair

ANY_CHANGE = 0.05
# The solver stops after this many branches, never on the clock, so any machine gets one answer.
_NODE_LIMIT = 200
_SPARE = 20
# So few open cells are tried in every way: setting up the solver would double the time of a click.
_FEW_CELLS = 10
# The solver may stop this near to the best, so it is left to choose among changes as near.
_SOLVER_GAP = 2e-4


def change_cost(now: np.ndarray, wanted: np.ndarray, own: np.ndarray) -> np.ndarray:
    """The share of its links that a node with the strengths `own` goes against by a change of set.

    `wanted` is one set, or a row for each of several.
    """
    leaving, joining = now & ~wanted, wanted & ~now
    return leaving @ (own + ANY_CHANGE) + joining @ (own.max() - own + ANY_CHANGE)


def cheapest_change(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    pairs: Sequence[Pair],
    free: set[int],
    bystanders: set[int],
) -> np.ndarray:
    """Memberships after a change in which only the nodes in `free` may move.

    Those of them in `bystanders` may join further communities, but leave none. A move costs about
    the number of the node's links that it goes against.
    """
    nodes, ends = np.unique([pair[:2] for pair in pairs], return_inverse=True)
    # Only the communities that these nodes are in, or are nearest to, can be the cheapest.
    used = membership[nodes].any(axis=0)
    used[np.argsort(-strength[nodes].sum(axis=0) * ~used, kind="stable")[:_SPARE]] = True
    used |= len(used) <= 2 * _SPARE
    columns = np.flatnonzero(used)
    among = np.ix_(nodes, columns)
    now, own, size = membership[among], strength[among], degrees[nodes, None] + 1.0
    joining, leaving = own.max(axis=1, keepdims=True) - own + ANY_CHANGE, own + ANY_CHANGE
    move_cost, outlier_cost = np.where(now, -leaving, joining) * size, 2 * size[:, 0]
    movable, staying = (np.isin(nodes, list(some))[:, None] for some in (free, bystanders))
    program = _Program(
        lower=now & (~movable | staying),
        upper=now | movable,
        ends=ends.reshape(-1, 2),
        together=np.array([pair.kind == "existence" for pair in pairs]),
        move_cost=move_cost,
        outlier_cost=outlier_cost * now.any(axis=1),
        broken_cost=np.abs(move_cost).sum() + outlier_cost.sum(),
    )
    moved = membership.copy()
    if (best := program.by_trying_all()) is not None or (best := program.solved()) is not None:
        moved[among] = best
    return moved


@dataclass(frozen=True, eq=False)
class _Program:
    """Nodes × communities between `lower` and `upper`, and what each outcome costs."""

    lower: np.ndarray
    upper: np.ndarray
    ends: np.ndarray
    together: np.ndarray
    move_cost: np.ndarray
    outlier_cost: np.ndarray
    broken_cost: float

    def by_trying_all(self) -> np.ndarray | None:
        """None if there are too many ways, or none is clearly the cheapest."""
        rows, columns = np.nonzero(self.lower != self.upper)
        if not 0 < len(rows) <= _FEW_CELLS:
            return None
        ways = np.repeat(self.lower[None], 2 ** len(rows), axis=0)
        ways[:, rows, columns] = np.arange(len(ways))[:, None] >> np.arange(len(rows)) & 1
        shared = (ways[:, self.ends[:, 0]] & ways[:, self.ends[:, 1]]).any(axis=2)
        costs = (ways * self.move_cost).sum(axis=(1, 2)) + ~ways.any(axis=2) @ self.outlier_cost
        costs += self.broken_cost * (shared != self.together).sum(axis=1)
        best, second = np.argsort(costs)[:2]
        clear = costs[second] - costs[best] > _SOLVER_GAP * (abs(costs[best]) + 1)
        return ways[best] if clear else None

    def solved(self) -> np.ndarray | None:
        """As an integer program.

        The variables are: node in community; existence pair in community; node is an outlier;
        pair is broken.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import, seldom needed

        (n, k), cells = self.lower.shape, self.lower.size
        rules, limits = _rules(self.ends, self.together, n, k)
        cost = np.concatenate(
            [
                self.move_cost.ravel(),
                np.zeros(self.together.sum() * k),
                self.outlier_cost,
                np.full(len(self.ends), self.broken_cost),
            ]
        )
        lower, upper = np.zeros(len(cost)), np.ones(len(cost))
        lower[:cells], upper[:cells] = self.lower.ravel(), self.upper.ravel()
        solution = milp(
            cost,
            constraints=LinearConstraint(rules, ub=limits),
            integrality=np.arange(len(cost)) < cells,
            bounds=Bounds(lower, upper),
            options={"node_limit": _NODE_LIMIT},
        )
        return None if solution.x is None else solution.x[:cells].reshape(n, k) > 0.5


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
