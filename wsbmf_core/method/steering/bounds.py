"""A plan as arrays for EM: where each linked node starts, and where it may go."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.steering.known import Known, vote
from wsbmf_core.method.steering.plan import Plan
from wsbmf_core.method.steering.tally import Examples
from wsbmf_core.method.steering.unsteered import Unsteered
from wsbmf_core.method.structure.chain import one_hot

# The log-odds of an answer: as if one in fifty were wrong. A soft one has at most its γ.
_ANSWER = 4.0
_FORBIDDEN = -1e4


@dataclass(frozen=True, eq=False)
class Bounds:
    """Nodes are in the order of `sides`, and communities are places in `columns`.

    Attributes:
        columns: The plan's columns that take part, and last, -1 for all the others together.
        community: Each node's unsteered community, or the nearest; -1 if it has none.
        start: Where each node is unless it moves.
        barred: Nodes × columns: 0 where a node may be, and far below any score elsewhere.
        examples: Those that have links.
        answers: Nodes × nodes: the log-odds that the answers give to sharing a community.
        loose: Nodes × groups: the groups that are seated by resemblance, and may move as one.
    """

    sides: Sides
    columns: np.ndarray
    community: np.ndarray
    start: np.ndarray
    barred: np.ndarray
    examples: Examples
    answers: sparse.csr_array
    loose: sparse.csr_array

    @classmethod
    def of(cls, plan: Plan, known: Known, unsteered: Unsteered, sides: Sides) -> Bounds:
        n, place, community = sides.n_nodes, np.argsort(sides.order), unsteered.nearest[sides.order]
        used = np.unique(np.concatenate([*plan.open.values()]))
        start = _places(np.r_[plan.heirs, -1][community], used)
        columns = np.r_[used, -1] if (start == len(used)).any() else used
        allowed = np.eye(len(columns), dtype=bool)[start]
        for c, own in plan.open.items():
            allowed[np.ix_(community == c, np.isin(columns, own))] = True

        given = plan.examples[(plan.examples.nodes < n) & np.isin(plan.examples.columns, used)]
        examples = Examples(
            place[given.nodes],
            _places(given.columns, used),
            given.weights,
            given.groups,
            given.founding,
        )
        firm = examples[np.isin(given.nodes, known.firm_nodes)]
        held, loose = firm[firm.founding], firm[~firm.founding]
        allowed[held.nodes] = False
        allowed[held.nodes, held.columns] = True
        allowed[loose.nodes, : len(used)] = True
        group = np.full(n, -1)
        group[loose.nodes] = loose.groups
        return cls(
            sides,
            columns,
            community,
            start,
            np.where(allowed, np.float32(0), np.float32(_FORBIDDEN)),
            examples,
            _answers(known, place, group),
            one_hot(group + 1, group.max() + 2)[:, 1:],
        )

    @property
    def taught(self) -> int:
        """The number of columns, but for that of the other communities."""
        return int((self.columns >= 0).sum())

    @cached_property
    def reached(self) -> np.ndarray:
        """Which nodes may be in one of those columns."""
        return (self.barred[:, : self.taught] == 0).any(axis=1)


def _places(columns: np.ndarray, used: np.ndarray) -> np.ndarray:
    """The place of each of `columns` in `used`, and the place after its last if it is not there."""
    return np.where(np.isin(columns, used), np.searchsorted(used, columns), len(used))


def _answers(known: Known, place: np.ndarray, group: np.ndarray) -> sparse.csr_array:
    """The answers between linked nodes, but for those inside a `group` that moves as one."""
    n = len(place)
    pairs = [pair for pair in known.pairs if pair.b < n]
    a, b = place[np.array([pair[:2] for pair in pairs], int).reshape(-1, 2)].T
    odds = np.array(
        [np.sign(vote(p)) * min(p.gamma or _ANSWER, _ANSWER) for p in pairs], np.float32
    )
    odds[(group[a] == group[b]) & (group[a] >= 0)] = 0
    return sparse.csr_array((np.r_[odds, odds], (np.r_[a, b], np.r_[b, a])), (n, n))
