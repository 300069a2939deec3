"""Starts for any k, and the short runs of EM that choose among them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from wsbmf_core.memo import Memo
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.base import Evidence, Model, Source
from wsbmf_core.method.refined.embedding import RANK, beyond, cluster, directions, embed
from wsbmf_core.method.refined.model_choice import chosen_model
from wsbmf_core.method.refined.partition import Partition, polish
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.components import Component
from wsbmf_core.method.structure.tree import Tree
from wsbmf_core.parallel import run_tasks

# The models are compared on at least this many groups: fewer hide how the nodes differ.
_TRIAL_K = 4
# Degrees whose spread is below this share of their mean are even. If both sides' are, either may
# be the items, which is tried with up to this many communities.
_EVEN, _SIDES_TRIAL_K = 0.35, 12
# From this evidence for each node on, merges find what a fit would.
_CLEAR = 1.0
_SHORT_ROUNDS, _FULL_ROUNDS = 3, 20
# The k that is shown gets this many times the effort of one that is only tried.
_FINAL_EFFORT = 4
# Another start is a rival if it has this share of the evidence, and agrees on fewer of the nodes.
_NEARLY_AS_GOOD, _AGREEING = 0.9, 0.75


@dataclass(frozen=True, eq=False)
class ShortRun:
    """A start after a few rounds of EM, as in Partition.

    Attributes:
        number: Its place among the starts that it won against.
        rivalled: Whether a quite different one came near.
    """

    labels: np.ndarray
    evidence: Evidence = field(default_factory=Evidence)
    distinct: bool = True
    number: int = 0
    rivalled: bool = False


@dataclass(frozen=True, eq=False)
class Starts:
    """The model for one connected component, and two sources of starts.

    The trees see many small communities, and the leading factors a few large ones, however faint.
    """

    sides: Sides
    trees: tuple[Tree, ...]
    model: type[Model]
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(cls, component: Component) -> Starts:
        def made() -> Starts:
            sides, trees = Sides.of(component.chain), component.trees()
            k = min(max(trees[-1].peak, _TRIAL_K), trees[-1].size)
            starts = cls(sides, trees, chosen_model(sides, trees[-1].cut(k)[sides.order]))
            return starts._with_the_better_items()

        return component.memo("starts", None, made)

    def _with_the_better_items(self) -> Starts:
        """Where the degrees cannot tell the items from the features, the evidence does.

        It discounts an item's many links, which favours the larger side. So only a win of the
        smaller side says anything.
        """
        items, features = (side.degrees for side in self.sides.both)
        even = all(degrees.std() < _EVEN * degrees.mean() for degrees in (items, features))
        k = min(_SIDES_TRIAL_K, len(features) // 3)
        if 1 in self.model.scored_sides or not even or len(items) <= len(features) or k < 2:
            return self
        turned = Starts(self.sides.turned(), self.trees, self.model)
        return max((self, turned), key=lambda starts: starts.tried(k).evidence.nats)

    @property
    def is_clear(self) -> bool:
        """Whether the trees alone can be trusted."""
        most = max(tree.evidence.max() for tree in self.trees)
        return self.model.members_alike and most > _CLEAR * self.sides.n_nodes

    @cached_property
    def factors(self) -> np.ndarray:
        return embed(self.sides)

    def best_tree(self, k: int) -> Tree:
        trees = (tree for tree in self.trees if tree.size >= k)
        return max(trees, key=lambda tree: tree.evidence[k - 1])

    def polished(self, start: np.ndarray, k: int, rounds: int) -> Partition:
        return polish(self.model(self.sides, k), start, rounds)

    def finished(self, run: ShortRun, k: int) -> Partition:
        """EM to its end, unless that empties a community."""

        def finish() -> Partition:
            full = self.polished(run.labels, k, _FULL_ROUNDS)
            if full.distinct or not run.distinct:
                return full
            return self.polished(run.labels, k, 1)

        return self.memo("finished", (k, run.labels.tobytes()), finish)

    def tried(self, k: int) -> ShortRun:
        """The best of the starts that need no seed."""
        return max((self._from(k, source) for source in self._sources(k, 1)), key=_merit)

    def final(self, k: int, n: int | None, seed: int, n_jobs: int | None) -> ShortRun:
        """The best of `n` starts, with seeded ones to make up the number, and one unlike it."""
        sources = self._sources(k, np.inf if n else _FINAL_EFFORT)[:n]
        if self.is_clear and sources == [()] and (n or 1) == 1:
            return ShortRun(self.best_tree(k).cut(k)[self.sides.order])
        sources += [(min(k + i % (k + 3), RANK), seed, i) for i in range((n or 0) - len(sources))]
        runs = list(run_tasks([partial(self._from, k, source) for source in sources], n_jobs))
        if n != 1 and 2 * k <= RANK and not self.is_clear:
            labels = max(runs, key=_merit).labels
            runs.append(self.memo("unlike", (k, labels.tobytes()), lambda: self._unlike(labels, k)))
        best, items = max(runs, key=_merit), self.sides.both[0].nodes
        rivalled = any(
            run.evidence.nats > _NEARLY_AS_GOOD * best.evidence.nats > 0
            and agreement(run.labels[items], best.labels[items], k) < _AGREEING
            for run in runs
        )
        return replace(best, number=runs.index(best), rivalled=rivalled)

    def _sources(self, k: int, effort: float) -> list[Source]:
        check_memory(self.sides.n_nodes, k)
        enough = self.is_clear and k <= self.trees[-1].peak
        return self.model.sources(self.sides, k, effort, self.trees[0].size >= k, enough)

    def _from(self, k: int, source: Source) -> ShortRun:
        def run() -> ShortRun:
            if source:
                return self._clustered(directions(self.factors, source[0]), k, source)
            return self._short_run(self.best_tree(k).cut(k)[self.sides.order], k)

        return self.memo((k, source), None, run)

    def _unlike(self, labels: np.ndarray, k: int) -> ShortRun:
        return self._clustered(beyond(self.factors, labels, k)[1], k, ())

    def _clustered(self, points: np.ndarray, k: int, seed: Source) -> ShortRun:
        scored = slice(0, self.sides.both[self.model.scored_sides[-1]].nodes.stop)
        return self._short_run(cluster(points, scored, k, np.random.default_rng([k, *seed])), k)

    def _short_run(self, start: np.ndarray, k: int) -> ShortRun:
        found = self.polished(start, k, _SHORT_ROUNDS)
        return ShortRun(found.labels, found.evidence, found.distinct)


def _merit(run: ShortRun) -> tuple[bool, float]:
    return run.distinct, run.evidence.nats


def agreement(a: np.ndarray, b: np.ndarray, k: int) -> float:
    """The share of nodes in the community of `b` that most of their fellows in `a` are in."""
    table = np.bincount(a * np.int64(k) + b, minlength=k * k).reshape(k, k)
    return float(min(table.max(axis=0).sum(), table.max(axis=1).sum()) / len(a))
