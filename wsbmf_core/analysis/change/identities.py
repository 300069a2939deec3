"""Carry each community's number, name and colour from one fit to the next."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import best_matches, overlaps
from wsbmf_core.result import Identity, Result

# A community of the last fit wins a close call against one that was gone by then.
_GONE_WEIGHT = 0.8
# From this Jaccard index, a community without a name goes by the same members as before.
_MUCH_THE_SAME = 0.6


def identities_in(results: Collection[Result]) -> dict[int, Identity]:
    """Every community of any of these results, by its number and in that order."""
    found = {c.number: c for result in results for c in result.communities}
    return dict(sorted(found.items()))


def member_table(result: Result, numbers: Sequence[int]) -> sparse.csr_array:
    """Sparse memberships, with a column for each of the sorted `numbers`."""
    nodes, columns = np.divmod(np.flatnonzero(result.membership), result.k)
    cells = nodes, np.searchsorted(numbers, result.numbers)[columns]
    return sparse.csr_array((np.ones(len(nodes)), cells), (result.network.n_nodes, len(numbers)))


def continued(
    results: Sequence[Result],
    known: Sequence[Identity],
    members: Sequence[sparse.csr_array],
    gone: Collection[int] = (),
) -> dict[int, Identity]:
    """The lasting identity of each community of `results`, by the number that it has there.

    A pinned name keeps the identity that had it. The others go to whoever shares most members, by
    the Jaccard index, and a community that continues none gets an unused number.

    Args:
        results: One fit: a result for each period, or only one.
        known: The communities of earlier fits.
        members: For each result, a table of its nodes × `known`.
        gone: The numbers of those of `known` that the last fit did not have.
    """
    own = identities_in(results)
    before = sparse.vstack(members)
    after = sparse.vstack([member_table(result, [*own]) for result in results])
    shared = overlaps(before, after)
    # An empty community, which the published method can leave, continues an empty one.
    both_empty = np.outer(after.sum(axis=0) == 0, before.sum(axis=0) == 0)
    nameless = np.array([not (old.name or old.number in gone) for old in known])
    likeness = shared + (both_empty & nameless)
    likeness *= [_GONE_WEIGHT if old.number in gone else 1 for old in known]
    named = {old.name: column for column, old in enumerate(known) if old.name}
    for row, new in enumerate(own.values()):
        if new.name in named:
            likeness[row], likeness[:, named[new.name]] = 0, 0
            likeness[row, named[new.name]] = 1

    taken = {old.number for old in known}
    unused = (number for number in count() if number not in taken)
    identities = {}
    for row, (new, match) in enumerate(zip(own.values(), best_matches(likeness), strict=True)):
        if match < 0 or not likeness[row, match]:
            identities[new.number] = replace(new, number=next(unused))
            continue
        old = known[match]
        alike = shared[row, match] >= _MUCH_THE_SAME and old.namesakes
        stands = alike and all(_is_member(name, new.number, results) for name in old.namesakes)
        identities[new.number] = replace(
            old, name=new.name or old.name, namesakes=old.namesakes if stands else new.namesakes
        )
    return identities


def with_identities(result: Result, identities: Mapping[int, Identity]) -> Result:
    """Give each community, by its present number, this identity. Pins follow a new name."""
    names = {c.name: identities[c.number].name for c in result.communities}
    pins = tuple(
        pin._replace(names=tuple(names.get(name) or name for name in pin.names))
        for pin in result.pins
    )
    return replace(result.with_identities([identities[n] for n in result.numbers]), pins=pins)


def _is_member(name: str, number: int, results: Sequence[Result]) -> bool:
    """Whether a node of this name is in the community at any time."""
    for result in results:
        network = result.network
        nodes = network.places((part, name) for part in network.part_names)
        if result.membership[nodes[nodes >= 0]][:, result.numbers == number].any():
            return True
    return False
