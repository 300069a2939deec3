"""Carry each community's number, name and colour from one result to the next."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.matching import best_matches, overlaps
from wsbmf_core.result import Identity, Result

# A community of the last result wins a close call against one that was gone by then.
_RETIRED_WEIGHT = 0.8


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
    present = (
        ()
        if before is None
        else (*map(Retired, before.communities, map(np.flatnonzero, before.membership.T)),)
    )
    known = [*present, *retired]
    likeness = overlaps(_table(known, after.network.n_nodes), after.membership)
    likeness[:, len(present) :] *= _RETIRED_WEIGHT
    named = {old.identity.name: i for i, old in enumerate(known) if old.identity.name}
    for column, new in enumerate(after.communities):
        if new.name in named:
            likeness[column], likeness[:, named[new.name]] = 0, 0
            likeness[column, named[new.name]] = 1
    match = best_matches(likeness).tolist()

    taken = {old.identity.number for old in known}
    unused = (Identity(number) for number in count() if number not in taken)
    identities = [known[old].identity if old >= 0 else next(unused) for old in match]
    identities = [
        replace(identity, name=new.name or identity.name)
        for identity, new in zip(identities, after.communities, strict=True)
    ]
    order = np.argsort([identity.number for identity in identities])
    result = replace(
        after,
        membership=after.membership[:, order],
        strength=after.strength[:, order],
        identities=tuple(identities[c] for c in order),
    )
    return result, tuple(old for i, old in enumerate(known) if i not in match)


def _table(communities: Sequence[Retired], n_nodes: int) -> sparse.csc_array:
    rows = np.concatenate([community.members for community in communities])
    starts = np.cumsum([0, *(len(community.members) for community in communities)])
    return sparse.csc_array((np.ones(len(rows)), rows, starts), (n_nodes, len(communities)))
