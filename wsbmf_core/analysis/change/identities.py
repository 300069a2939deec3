"""Carry each community's number, name and colour from one result to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import best_matches, overlaps
from wsbmf_core.analysis.description.labels import namesakes
from wsbmf_core.result import Identity, Result

# A community of the last result wins a close call against one that was gone by then.
_RETIRED_WEIGHT = 0.8
# From this Jaccard index, a community without a name goes by the same members as before.
MUCH_THE_SAME = 0.6


@dataclass(frozen=True, eq=False)
class Retired:
    """A community that a refit did away with. Another k, say, may bring it back."""

    identity: Identity
    members: np.ndarray


def carried_over(
    before: Result | None, retired: Sequence[Retired], after: Result
) -> tuple[Result, tuple[Retired, ...]]:
    """`after` with its columns in the order of their lasting numbers, and the communities gone.

    A pinned name keeps the identity that had it. The others go to whoever shares most members.
    """
    present = _as_retired(before) if before else []
    known = [*present, *retired]
    shared = overlaps(_table(known, after.network.n_nodes), after.membership)
    likeness = shared * np.repeat([1, _RETIRED_WEIGHT], [len(present), len(retired)])
    named = {old.identity.name: i for i, old in enumerate(known) if old.identity.name}
    for column, new in enumerate(after.communities):
        if new.name in named:
            likeness[column], likeness[:, named[new.name]] = 0, 0
            likeness[column, named[new.name]] = 1
    match = [
        old if old >= 0 and likeness[c, old] else -1 for c, old in enumerate(best_matches(likeness))
    ]

    taken = {old.identity.number for old in known}
    unused = (Identity(number) for number in count() if number not in taken)
    identities = []
    for column, (old, new) in enumerate(zip(match, after.communities, strict=True)):
        identity = known[old].identity if old >= 0 else next(unused)
        members = {after.network.node_names[i] for i in np.flatnonzero(after.membership[:, column])}
        if shared[column, old] < MUCH_THE_SAME or not members.issuperset(identity.namesakes):
            identity = replace(identity, namesakes=())
        identities.append(replace(identity, name=new.name or identity.name))
    gone = tuple(old for i, old in enumerate(known) if i not in match)
    return after.with_identities(identities), gone


def _as_retired(result: Result) -> list[Retired]:
    return [
        Retired(replace(identity, namesakes=namesakes(result, c)), np.flatnonzero(members))
        for c, (identity, members) in enumerate(
            zip(result.communities, result.membership.T, strict=True)
        )
    ]


def _table(communities: Sequence[Retired], n_nodes: int) -> sparse.csc_array:
    rows = np.concatenate([community.members for community in communities])
    starts = np.cumsum([0, *(len(community.members) for community in communities)])
    return sparse.csc_array((np.ones(len(rows)), rows, starts), (n_nodes, len(communities)))
