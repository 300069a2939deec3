"""Which community each group stands for: one that the links show, or a new one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from wsbmf_core.method.steering.groups import SEVERAL, Group
from wsbmf_core.method.steering.unsteered import Unsteered

# A group that cannot have its own community takes another if that has this share of its claim.
_SECOND_CHOICE = 1 / 3


@dataclass(eq=False)
class Seating:
    """Columns below the unsteered k are its communities, and those from k on are new.

    Attributes:
        column_of: The column of each group that has one, by the group's number.
        founder: For each column that a group stands for, the first such group.
        home: For each of those columns, the unsteered community in which it lies, or -1.
    """

    groups: list[Group]
    column_of: dict[int, int] = field(default_factory=dict)
    founder: dict[int, int] = field(default_factory=dict)
    home: dict[int, int] = field(default_factory=dict)

    def take(self, g: int, column: int, home: int) -> None:
        self.column_of[g] = column
        self.founder.setdefault(column, g)
        self.home.setdefault(column, home)

    def barred(self, g: int) -> set[int]:
        """The columns that the answers keep this group out of."""
        group, votes = self.groups[g], defaultdict[int, float](float)
        for other, vote in group.votes.items():
            if other in self.column_of:
                votes[self.column_of[other]] += vote
        barred = {column for column, vote in votes.items() if vote < 0}
        if group.name:
            barred |= {column for column, g in self.founder.items() if self.groups[g].name}
        return barred


def seated(groups: list[Group], unsteered: Unsteered, least_size: int, most_new: int) -> Seating:
    """Seat each group where its nodes are, or else give it a new community.

    A new community takes a name, or several answers on at least `least_size` nodes. There are at
    most `most_new`, but for those that names need. A group that gets no seat is an exception.
    """
    seating, waiting = Seating(groups), []
    homes = [_home(group, unsteered) for group in groups]
    # The columns of the groups that have a node in each community.
    present: dict[int, list[int]] = defaultdict(list)

    def take(g: int, column: int) -> None:
        seating.take(g, column, column if column < unsteered.k else homes[g])
        for community in np.unique(unsteered.nearest[groups[g].nodes]).tolist():
            if column not in present[community]:
                present[community].append(column)

    def seat_elsewhere(g: int) -> None:
        group, barred = groups[g], seating.barred(g)
        n_new = sum(column >= unsteered.k for column in seating.founder)
        choices = [c for c in _second_choices(group, unsteered) if c not in barred]
        if not group.name:
            choices += [c for c in present[homes[g]] if c not in barred and c >= unsteered.k]
        enough = group.support >= SEVERAL and len(group.nodes) >= least_size and bool(barred)
        if choices:
            take(g, choices[0])
        elif group.name or (enough and n_new < most_new):
            take(g, unsteered.k + n_new)

    lone = [g for g, group in enumerate(groups) if not group.ties.any()]
    for g in sorted(set(range(len(groups))) - set(lone)):
        if homes[g] >= 0 and homes[g] not in seating.barred(g):
            take(g, homes[g])
        else:
            waiting.append(g)
    for g in waiting:
        seat_elsewhere(g)
    # A node that is only apart from others says something if no group near it will have it.
    for g in lone:
        barred = seating.barred(g)
        if homes[g] < 0 or set(present[homes[g]]) - barred:
            continue
        if homes[g] not in seating.founder:
            take(g, homes[g])
        elif unsteered.members_alike or unsteered.odd[groups[g].nodes].all():
            # The links doubt it, or show no others like it, so its Noes only say it is misplaced.
            continue
        elif len(barred) == len(seating.founder) or -sum(groups[g].votes.values()) >= SEVERAL:
            seat_elsewhere(g)
    return seating


def _claims(group: Group, unsteered: Unsteered) -> np.ndarray:
    """How much each node says about where the group belongs.

    A node that many were tied to is the user's example of the group. Otherwise the typical lead.
    """
    typical, degrees = unsteered.typical[group.nodes], unsteered.degrees[group.nodes]
    return np.square(np.maximum(group.ties, 1)) * (1 + typical * degrees / (degrees.max() + 1) / 2)


def leader(group: Group, unsteered: Unsteered) -> int:
    """The node that best stands for the group."""
    return int(group.nodes[_claims(group, unsteered).argmax()])


def _home(group: Group, unsteered: Unsteered) -> int:
    """The community on which the group has most claim, or -1 if its nodes are near none."""
    nearest = unsteered.nearest[group.nodes]
    claims = np.bincount(nearest + 1, _claims(group, unsteered) * (nearest >= 0))
    return int(claims.argmax()) - 1


def _second_choices(group: Group, unsteered: Unsteered) -> list[int]:
    """The communities that a good share of the group is in, the best first."""
    claims = _claims(group, unsteered) @ unsteered.membership[group.nodes]
    good = np.flatnonzero((claims > 0) & (claims >= _SECOND_CHOICE * claims.max()))
    return good[np.argsort(-claims[good], kind="stable")].tolist()
