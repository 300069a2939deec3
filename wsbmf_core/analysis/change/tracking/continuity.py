"""A community's number goes with most of its members, through a split or a merger too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from wsbmf_core.analysis.agreement.matching import cross_counts, positions_in
from wsbmf_core.result import Identity, Result


def continued(results: Sequence[Result]) -> list[Result]:
    """The periods' results, in which no community hands its members over to another number."""
    results = list(results)
    for t in range(1, len(results)):
        while handover := next(_handovers(results, t), None):
            a, b, stretch = handover
            for u in stretch:
                swapped = [{a: b, b: a}.get(c, c) for c in results[u].communities]
                results[u] = results[u].with_identities(swapped)
    return results


def _handovers(results: Sequence[Result], t: int) -> Iterator[tuple[Identity, Identity, range]]:
    """Two communities on either side of the step to period `t` that are really one.

    One of them ends or begins there, most members of either are in the other, and neither shares
    as many with its own number. The pairs that share most come first, each with the periods in
    which to swap them. A pinned name stays with its pins.
    """
    before, after = results[t - 1 : t + 1]
    counts = cross_counts(before, after, positions_in(after.network, before.network))
    shared, same = counts[:-1, :-1], before.numbers[:, None] == after.numbers
    most = 2 * shared > np.minimum.outer(counts.sum(axis=1), counts.sum(axis=0))[:-1, :-1]
    staying = np.maximum.outer((shared * same).sum(axis=1), (shared * same).sum(axis=0))
    ends_or_begins = ~np.outer(same.any(axis=1), same.any(axis=0))
    pairs = np.argwhere(most & ends_or_begins & (shared > staying))
    for a, b in pairs[np.argsort(-shared[*pairs.T], kind="stable")]:
        both = before.communities[a], after.communities[b]
        for stretch in (range(t, len(results)), range(t)):
            if not any(c.name and c in both for u in stretch for c in results[u].communities):
                yield *both, stretch
