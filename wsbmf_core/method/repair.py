"""Make the firm constraints hold, by the cheapest change to the memberships.

The effort is bounded by counts and never by time, so the result is the same on any machine.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.cheapest_change import ANY_CHANGE, cheapest_change
from wsbmf_core.method.regroup import regroup
from wsbmf_core.parallel import Progress, no_progress

# A tangle of constraints up to this size is solved exactly.
_EXACT_PAIRS = 300
# In a larger one: the pairs that all integer programs may hold together, and one of them.
_BUDGET, _MOST_AT_ONCE = 4000, 300
# With more broken than this, some are wrong, and bystanders do not pay for those.
_FEW_BROKEN = 5


def repair(
    membership: np.ndarray,
    strength: np.ndarray,
    degrees: np.ndarray,
    pairs: Sequence[Pair],
    fixed: Sequence[int] = (),
    progress: Progress = no_progress,
) -> np.ndarray:
    """Memberships under which as many firm constraints hold as can, with `fixed` nodes unmoved."""
    mending = _Mending(membership, strength, degrees, [p for p in pairs if p.firm], set(fixed))
    broken = mending.broken(mending.pairs)
    solved: set[Pair] = set()
    for done, pair in enumerate(broken):
        progress(done / len(broken), "Meeting the firm constraints")
        if pair in solved or pair.holds(mending.membership):
            continue
        tangle = mending.tangle([pair], _EXACT_PAIRS)
        if len(tangle) <= _EXACT_PAIRS and mending.budget > 0:
            mending.widen(mending.broken(tangle), spare_bystanders=False)
            solved.update(tangle)
        else:
            mending.move_one_end(pair)
    left = [pair for pair in mending.broken(mending.pairs) if pair not in solved]
    for pair in left:
        progress(1.0, "Meeting the firm constraints")
        if mending.budget > 0 and not pair.holds(mending.membership):
            mending.widen([pair], spare_bystanders=len(left) > _FEW_BROKEN)
    if left := [pair for pair in mending.broken(mending.pairs) if pair not in solved]:
        mending.start_over(left, membership)
    return mending.membership


class _Mending:
    def __init__(
        self,
        membership: np.ndarray,
        strength: np.ndarray,
        degrees: np.ndarray,
        pairs: list[Pair],
        fixed: set[int],
    ) -> None:
        self.membership = membership.copy() if pairs else membership
        self.strength, self.degrees, self.pairs, self.fixed = strength, degrees, pairs, fixed
        self.budget = _BUDGET
        self.pairs_of: dict[int, list[Pair]] = defaultdict(list)
        for pair in pairs:
            self.pairs_of[pair.a].append(pair)
            self.pairs_of[pair.b].append(pair)

    def broken(self, pairs: Sequence[Pair], membership: np.ndarray | None = None) -> list[Pair]:
        membership = self.membership if membership is None else membership
        a, b = np.array([pair[:2] for pair in pairs], dtype=int).reshape(-1, 2).T
        shared = (membership[a] & membership[b]).any(axis=1)
        return [pair for pair, yes in zip(pairs, shared, strict=True) if yes != pair.pulls]

    def touching(self, nodes: Iterable[int]) -> list[Pair]:
        return list(dict.fromkeys(pair for node in sorted(nodes) for pair in self.pairs_of[node]))

    def movable(self, pairs: Iterable[Pair]) -> set[int]:
        return {node for pair in pairs for node in pair[:2]} - self.fixed

    def tangle(self, found: list[Pair], most: int) -> list[Pair]:
        """The pairs that shared nodes tie to these; it stops once they are more than `most`."""
        while len(found) <= most:
            if len(wider := self.touching(self.movable(found))) <= len(found):
                break
            found = wider
        return found

    def widen(self, broken: list[Pair], spare_bystanders: bool) -> None:
        """Only the ends of `broken` may move at first; then their partners too, and so on."""
        ends = free = self.movable(broken)
        while free and len(pairs := self.touching(free)) <= _MOST_AT_ONCE:
            before = self.broken(pairs)
            # Other broken pairs get their own turn, and would only make this program harder.
            kept = [pair for pair in pairs if pair in broken or pair not in before]
            spared = free - ends if spare_bystanders else set()
            moved = cheapest_change(
                self.membership, self.strength, self.degrees, kept, free, spared
            )
            self.budget -= max(len(kept), 10)
            if len(self.broken(pairs, moved)) < len(before):
                self.membership = moved
            if not self.broken(broken) or (wider := self.movable(pairs)) == free:
                return
            free = wider

    def start_over(self, broken: list[Pair], original: np.ndarray) -> None:
        """Move the tangles of `broken` group by group from `original`, if that breaks fewer."""
        tied, start = self.tangle(broken, len(self.pairs)), self.membership.copy()
        nodes = sorted(self.movable(tied))
        start[nodes] = original[nodes]
        moved = regroup(start, self.strength, self.degrees, tied, self.fixed)
        if moved is not None and len(self.broken(self.pairs, moved)) < len(self.broken(self.pairs)):
            self.membership = moved

    def move_one_end(self, pair: Pair) -> None:
        """Let the end that loses less by it take a set that mends more pairs than it breaks."""
        offers = [(*self._offer(node), node) for node in sorted(self.movable([pair]))]
        if offers := [offer for offer in offers if offer[0] < 0]:
            *_, wanted, node = min(offers, key=lambda offer: offer[:2])
            self.membership[node] = wanted

    def _offer(self, node: int) -> tuple[int, float, np.ndarray]:
        """The change in its broken pairs, the cost, and the set that a node would take."""
        pairs, now, own = self.pairs_of[node], self.membership[node], self.strength[node]
        partners = self.membership[[pair.a + pair.b - node for pair in pairs]]
        together = np.array([pair.pulls for pair in pairs])
        allowed = ~partners[~together].any(axis=0)
        wanted = now & allowed
        while (needed := partners[together & ~(partners & wanted).any(axis=1)] & allowed).any():
            wanted[(needed.sum(axis=0) + own / 2).argmax()] = True
        if not wanted.any() and allowed.any():
            wanted[np.where(allowed, own, -1).argmax()] = True
        before, after = (((partners & s).any(axis=1) != together).sum() for s in (now, wanted))
        cost = (own + ANY_CHANGE) @ (now & ~wanted) + (own.max() - own + ANY_CHANGE) @ (
            wanted & ~now
        )
        return (
            int(after - before),
            float((cost + 2 * (not wanted.any())) * (self.degrees[node] + 1)),
            wanted,
        )
