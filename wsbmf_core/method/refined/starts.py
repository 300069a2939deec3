"""Starts for any k, and the race between them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from wsbmf_core.memo import Memo
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.embedding import RANK, beyond, cluster, directions, embed
from wsbmf_core.method.refined.model_choice import Model, chosen_model
from wsbmf_core.method.refined.partition import Partition, polish
from wsbmf_core.method.refined.profiles import Profiles
from wsbmf_core.method.refined.rates import Rates
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.pieces import Piece
from wsbmf_core.method.structure.tree import Tree
from wsbmf_core.parallel import run_tasks

# The models are compared on at least this many groups: fewer hide how the nodes differ.
_TRIAL_K = 4
# From this evidence for each node on, merges find what a fit would.
_CLEAR = 1.0
RACE_ROUNDS, FULL_ROUNDS = 3, 20
# A race has as many starts as hold this many links, and items × k, in all; the last race more.
_RACED_LINKS, _RACED_CELLS, _FINAL_EFFORT = 1_000_000, 80_000, 4
# Another start is a rival if it has this share of the evidence, and agrees on fewer of the nodes.
_NEARLY_AS_GOOD, _AGREEING = 0.9, 0.75


@dataclass(frozen=True, eq=False)
class Lap:
    """A start after a few rounds, as in Partition. `rivalled`: a quite different one came near."""

    labels: np.ndarray
    evidence: float = 0.0
    cost: float = 0.0
    distinct: bool = True
    proven: bool = False
    number: int = 0
    rivalled: bool = False


@dataclass(frozen=True, eq=False)
class Starts:
    """The model for one piece, and two sources of starts.

    The trees see many small communities, and the leading factors a few large ones, however faint.
    """

    sides: Sides
    trees: tuple[Tree, ...]
    model: type[Model]
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(cls, piece: Piece) -> Starts:
        def made() -> Starts:
            sides, trees = Sides.of(piece.chain), piece.trees()
            k = min(max(trees[-1].peak, _TRIAL_K), trees[-1].size)
            return cls(sides, trees, chosen_model(sides, trees[-1].cut(k)[sides.order]))

        return piece.memo("starts", None, made)

    @property
    def is_clear(self) -> bool:
        """Whether the trees alone can be trusted."""
        most = max(tree.evidence.max() for tree in self.trees)
        return self.model is Rates and most > _CLEAR * self.sides.n_nodes

    @cached_property
    def factors(self) -> np.ndarray:
        return embed(self.sides)

    def best_tree(self, k: int) -> Tree:
        trees = (tree for tree in self.trees if tree.size >= k)
        return max(trees, key=lambda tree: tree.evidence[k - 1])

    def polished(self, start: np.ndarray, k: int, rounds: int) -> Partition:
        return polish(self.model(self.sides, k), start, rounds)

    def finished(self, lap: Lap, k: int) -> Partition:
        """EM to its end, unless that empties a community."""

        def run() -> Partition:
            full = self.polished(lap.labels, k, FULL_ROUNDS)
            if full.distinct or not lap.distinct:
                return full
            return self.polished(lap.labels, k, 1)

        return self.memo("finished", (k, lap.labels.tobytes()), run)

    def race(self, k: int) -> Lap:
        """The best of the starts that need no seed."""
        return max((self._lap(k, source) for source in self._sources(k, 1)), key=_merit)

    def final(self, k: int, n: int | None, seed: int, n_jobs: int | None) -> Lap:
        """The best of `n` starts, with seeded ones to make up the number, and one unlike it."""
        sources = self._sources(k, np.inf if n else _FINAL_EFFORT)[:n]
        if self.is_clear and sources == [()] and (n or 1) == 1:
            return Lap(self.best_tree(k).cut(k)[self.sides.order])
        sources += [(min(k + i % (k + 3), RANK), seed, i) for i in range((n or 0) - len(sources))]
        laps = list(run_tasks([partial(self._lap, k, source) for source in sources], n_jobs))
        if n != 1 and 2 * k <= RANK and not self.is_clear:
            labels = max(laps, key=_merit).labels
            laps.append(self.memo("unlike", (k, labels.tobytes()), lambda: self._unlike(labels, k)))
        best, items = max(laps, key=_merit), self.sides.both[0].nodes
        rivalled = any(
            lap.evidence > _NEARLY_AS_GOOD * best.evidence > 0
            and agreement(lap.labels[items], best.labels[items], k) < _AGREEING
            for lap in laps
        )
        return replace(best, number=laps.index(best), rivalled=rivalled)

    def _sources(self, k: int, effort: float) -> list[tuple[int, ...]]:
        """Each is () for the trees, or the number of factors to cluster and then the seed."""
        check_memory(self.sides.n_nodes, k)
        from_tree: list[tuple[int, ...]] = [()] * (self.trees[0].size >= k)
        if self.model is Profiles:
            ranks = dict.fromkeys(min(rank, RANK) for rank in (2 * k + 2, k, RANK))
            items = self.sides.both[0]
            cost = max(items.links.nnz / _RACED_LINKS, k * len(items.degrees) / _RACED_CELLS)
            every = [*((rank,) for rank in ranks), *from_tree]
            return every[: int(np.clip(effort / cost, 1, len(every)))]
        enough = k > RANK or (self.is_clear and k <= self.trees[-1].peak)
        return from_tree + [(min(k, RANK),)] * (not (from_tree and enough))

    def _lap(self, k: int, source: tuple[int, ...]) -> Lap:
        def run() -> Lap:
            if source:
                return self._clustered(directions(self.factors, source[0]), k, source)
            return self._raced(self.best_tree(k).cut(k)[self.sides.order], k)

        return self.memo((k, source), None, run)

    def _unlike(self, labels: np.ndarray, k: int) -> Lap:
        return self._clustered(beyond(self.factors, labels, k)[1], k, ())

    def _clustered(self, points: np.ndarray, k: int, seed: tuple[int, ...]) -> Lap:
        among = self.sides.both[0].nodes if self.model is Profiles else slice(None)
        return self._raced(cluster(points, among, k, np.random.default_rng([k, *seed])), k)

    def _raced(self, start: np.ndarray, k: int) -> Lap:
        found = self.polished(start, k, RACE_ROUNDS)
        return Lap(found.labels, found.evidence, found.cost, found.distinct, found.proven)


def _merit(lap: Lap) -> tuple[bool, float]:
    return lap.distinct, lap.evidence


def agreement(a: np.ndarray, b: np.ndarray, k: int) -> float:
    """The share of nodes in the community of `b` that most of their fellows in `a` are in."""
    table = np.bincount(a * np.int64(k) + b, minlength=k * k).reshape(k, k)
    return float(min(table.max(axis=0).sum(), table.max(axis=1).sum()) / len(a))
