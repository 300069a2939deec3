"""Make the firm constraints hold, by the cheapest change to the memberships.

The effort is bounded by counts and never by time, so the result is the same on any machine.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair.cheapest_change import change_cost, cheapest_change
from wsbmf_core.method.steering.repair.regroup import regroup
from wsbmf_core.parallel import Progress, no_progress

# A tangle of constraints up to this size is solved exactly.
_EXACT_PAIRS = 300
# The pairs that all integer programs may hold together, and one of them.
_BUDGET, _MOST_AT_ONCE = 4000, 300
# Setting up any program costs as much as this many pairs.
_LEAST_COST = 10
# With more broken than this, some are wrong, and bystanders do not pay for those.
FEW_BROKEN = 5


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
    if not (broken := mending.broken(mending.pairs)):
        return membership

    def report(share: float) -> None:
        progress(share, "Meeting the firm constraints")

    def still_broken(share: float, among: Sequence[Pair]) -> Iterator[Pair]:
        for pair in among:
            report(share)
            if not pair.holds(mending.membership):
                yield pair

    solved = mending.solve_small_tangles(broken, lambda: report(0.0))
    rest = [pair for pair in mending.pairs if pair not in solved]
    for pair in still_broken(0.3, mending.broken(rest)):
        mending.move_one_end(pair)
    for pair in still_broken(0.6, left := mending.broken(rest)):
        if mending.budget > 0:
            mending.widen(pair, spare_bystanders=len(left) > FEW_BROKEN)
    if left := mending.broken(rest):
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
        self.numbers_of: dict[int, list[int]] = defaultdict(list)
        for number, pair in enumerate(pairs):
            self.numbers_of[pair.a].append(number)
            self.numbers_of[pair.b].append(number)

    def broken(self, pairs: Sequence[Pair], membership: np.ndarray | None = None) -> list[Pair]:
        membership = self.membership if membership is None else membership
        a, b = np.array([pair[:2] for pair in pairs], dtype=int).reshape(-1, 2).T
        shared = (membership[a] & membership[b]).any(axis=1)
        return [pair for pair, yes in zip(pairs, shared, strict=True) if yes != pair.pulls]

    def touching(self, nodes: Iterable[int]) -> list[Pair]:
        return [self.pairs[i] for i in sorted({i for node in nodes for i in self.numbers_of[node]})]

    def movable(self, pairs: Iterable[Pair]) -> set[int]:
        return {node for pair in pairs for node in pair[:2]} - self.fixed

    def tangle(self, found: list[Pair], most: int) -> list[Pair]:
        """The pairs that shared nodes tie to these; it stops once they are more than `most`."""
        while len(found) <= most:
            if len(wider := self.touching(self.movable(found))) <= len(found):
                break
            found = wider
        return found

    def solve_small_tangles(self, broken: list[Pair], tick: Callable[[], object]) -> set[Pair]:
        """Returns the pairs that are settled: those still broken cannot be met.

        Only the ends of broken pairs may move at first. While any pair stays broken, all tangles
        are solved afresh, with the partners of those nodes free too.
        """
        original, moved = self.membership, self.membership.copy()
        tangles = self._small_tangles(broken)
        pairs = [pair for tangle in tangles for pair in tangle]
        growing = [free for tangle in tangles if (free := self.movable(self.broken(tangle)))]
        fewest = len(self.broken(pairs))
        while growing and fewest and self.budget > 0:
            for free in growing:
                tick()
                nodes = sorted(free)
                moved[nodes] = self._cheapest(original, self.touching(free), free, set())[nodes]
            if (n := len(self.broken(pairs, moved))) < fewest:
                self.membership, fewest = moved.copy(), n
            growing = [w for free in growing if (w := self.movable(self.touching(free))) != free]
        return set() if growing and fewest else set(pairs)

    def _small_tangles(self, broken: list[Pair]) -> list[list[Pair]]:
        """Those with a broken pair, as many as the budget allows."""
        tangles, room = [], self.budget
        seen: set[Pair] = set()
        for pair in broken:
            if pair not in seen and room > 0:
                seen.update(tangle := self.tangle([pair], _EXACT_PAIRS))
                if len(tangle) <= _EXACT_PAIRS:
                    tangles.append(tangle)
                    room -= max(len(tangle), _LEAST_COST)
        return tangles

    def widen(self, broken: Pair, spare_bystanders: bool) -> None:
        """Only the ends of `broken` may move at first; then their partners too, and so on."""
        ends = free = self.movable([broken])
        while free and len(pairs := self.touching(free)) <= _MOST_AT_ONCE:
            before = self.broken(pairs)
            # Other broken pairs get their own turn, and would only make this program harder.
            kept = [pair for pair in pairs if pair == broken or pair not in before]
            spared = free - ends if spare_bystanders else set()
            moved = self._cheapest(self.membership, kept, free, spared)
            if len(self.broken(pairs, moved)) < len(before):
                self.membership = moved
            if broken.holds(self.membership) or (wider := self.movable(pairs)) == free:
                return
            free = wider

    def _cheapest(
        self, start: np.ndarray, pairs: list[Pair], free: set[int], spared: set[int]
    ) -> np.ndarray:
        self.budget -= max(len(pairs), _LEAST_COST)
        return cheapest_change(start, self.strength, self.degrees, pairs, free, spared)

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
        pairs, now, own = self.touching([node]), self.membership[node], self.strength[node]
        partners = self.membership[[pair.a + pair.b - node for pair in pairs]]
        together = np.array([pair.pulls for pair in pairs])
        allowed = ~partners[~together].any(axis=0)
        wanted = now & allowed
        while (needed := partners[together & ~(partners & wanted).any(axis=1)] & allowed).any():
            wanted[(needed.sum(axis=0) + own / 2).argmax()] = True
        if not wanted.any() and allowed.any():
            wanted[np.where(allowed, own, -1).argmax()] = True
        before, after = (((partners & s).any(axis=1) != together).sum() for s in (now, wanted))
        cost = change_cost(now, wanted, own)
        return (
            int(after - before),
            float((cost + 2 * (not wanted.any())) * (self.degrees[node] + 1)),
            wanted,
        )
