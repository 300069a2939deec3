"""The refined method's last step: single nodes give way to the answers that no rule has met."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.method.steering.enforce import barred, enforced
from wsbmf_core.method.steering.known import Known
from wsbmf_core.method.steering.repair.cheapest_change import change_cost
from wsbmf_core.method.steering.repair.mending import FEW_BROKEN
from wsbmf_core.parallel import Progress

# In its strengths, a node counts this many links into a community that it was made to join.
_WORTH = 4.0


def with_exceptions(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    known: Known,
    room: int,
    progress: Progress,
) -> tuple[np.ndarray, np.ndarray, dict[int, str]]:
    """The known nodes' memberships and strengths, and the pinned name of each column with one.

    Up to `room` columns are added, if that lets all firm constraints hold and no node be cast out.
    """
    before, membership = membership, _after_soft(membership, strength, degrees, known)
    best = enforced(membership, strength, degrees, known.pairs, known.pins, progress)
    unmet = _unmet(membership, best[0], known.pairs)
    # Of many that are unmet some are wrong, and no community is added for those.
    most_extra = min(room, unmet) if unmet <= FEW_BROKEN else 0
    for extra in range(1, most_extra + 1):
        members, strengths = (np.pad(t, ((0, 0), (0, extra))) for t in (membership, strength))
        tried = enforced(members, strengths, degrees, known.pairs, known.pins, progress)
        if not _unmet(membership, tried[0], known.pairs):
            best = tried
            break
    membership, names = best
    added = (0, 0), (0, membership.shape[1] - before.shape[1])
    joined = membership & ~np.pad(before, added)
    strength = np.pad(strength, added) + joined * _WORTH / (degrees[:, None] + 1)
    membership = _changing_sides(membership, joined, strength, known)
    strength[barred(membership, known.pairs, known.pins)] = 0
    return membership, following(strength, membership), names


def _changing_sides(
    membership: np.ndarray, joined: np.ndarray, strength: np.ndarray, known: Known
) -> np.ndarray:
    """A node leaves its old communities if one that it joined is now its strongest.

    So a node with few or divided links changes sides, and one at the heart of its community
    overlaps. It stays if a pin or another Together holds it there.
    """
    membership, pinned = membership.copy(), {pin.node for pin in known.pins}
    partners = defaultdict(list)
    for pair in known.pairs:
        if pair.pulls:
            partners[pair.a].append(pair.b)
            partners[pair.b].append(pair.a)
    leading = joined[np.arange(len(joined)), strength.argmax(axis=1)]
    for node in np.flatnonzero(leading).tolist():
        theirs = membership[partners[node]]
        if node not in pinned and np.array_equal(theirs @ joined[node], theirs @ membership[node]):
            membership[node] = joined[node]
    return membership


def _unmet(before: np.ndarray, after: np.ndarray, pairs: Sequence[Pair]) -> int:
    """The firm constraints that are broken, and the nodes that were left with no community."""
    broken = sum(pair.firm and not pair.holds(after) for pair in pairs)
    return broken + int((before.any(axis=1) & ~after.any(axis=1)).sum())


def _after_soft(
    membership: np.ndarray, strength: np.ndarray, degrees: np.ndarray, known: Known
) -> np.ndarray:
    """Meet each soft constraint that is worth more links than one of its nodes loses by it."""
    membership, pinned = membership.copy(), {pin.node for pin in known.pins}
    touching = defaultdict(list)
    for pair in known.pairs:
        touching[pair.a].append(pair)
        touching[pair.b].append(pair)

    def best_move(node: int, pair: Pair) -> tuple[float, int, np.ndarray]:
        """What the node gains in links by its best way of meeting `pair`, and the set it takes."""
        now, own, theirs = membership[node], strength[node], membership[pair.a + pair.b - node]
        sets = np.array([now, *_ways(now, own, theirs, pair.pulls)])
        pairs = touching[node]
        shared = sets @ membership[[p.a + p.b - node for p in pairs]].T
        met = shared == [p.pulls for p in pairs]
        gains = met @ [float(p.gamma or 0) for p in pairs]
        gains -= (degrees[node] + 1) * change_cost(now, sets, own)
        gains[(met[0] & ~met & [p.firm for p in pairs]).any(axis=1)] = -np.inf
        return float(gains.max() - gains[0]), node, sets[gains.argmax()]

    for pair in sorted((p for p in known.pairs if p.gamma), key=lambda p: -(p.gamma or 0)):
        if not pair.holds(membership):
            moves = [best_move(node, pair) for node in pair[:2] if node not in pinned]
            if moves:
                _, node, wanted = max(moves, key=lambda move: move[0])
                membership[node] = wanted
    return membership


def _ways(now: np.ndarray, own: np.ndarray, theirs: np.ndarray, together: bool) -> list[np.ndarray]:
    """The sets by which a node with the set `now` and the strengths `own` meets a constraint."""
    wanted = theirs if together else ~theirs
    if not wanted.any():
        return []
    nearest = np.arange(len(now)) == np.where(wanted, own, -1).argmax()
    if together:
        return [now | nearest, nearest]
    return [now & wanted if (now & wanted).any() else nearest]
