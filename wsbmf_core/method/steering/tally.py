"""How the answers fall on the unsteered communities, and whether they amount to a rule."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from wsbmf_core.method.steering.groups import SEVERAL
from wsbmf_core.method.steering.known import Known, vote
from wsbmf_core.method.steering.seating import Seating, leader
from wsbmf_core.method.steering.unsteered import Unsteered

# Answers are a sample of the network, and not corrections, if this share and this number of them
# bear the links out, and several do not.
_CONFIRMING, _LEAST_CONFIRMING = 0.25, 3
# Examples take a whole community along if they are this share of its examples, and their strengths
# in it add up to this.
_MOST, _TYPICAL = 0.6, 1.5
# Their mean strength must be that of its members; or if they are pinned, this share of it.
_USUAL_IF_PINNED = 0.85
# Fewer examples than this are a few clicks, and no ground for a wholly new picture.
MANY = 6
# Few examples merge only with this many Together pairs across, as two pins on either side imply.
_MERGING_TIES = 4

Table = dict[int, dict[int, float]]
"""For each unsteered community, a figure for each column that has examples in it."""


@dataclass(frozen=True, eq=False)
class Examples:
    """The nodes of the seated groups, with an entry for each in every array.

    Attributes:
        weights: 1, or less if only light soft constraints put the node there.
        groups: The number of its group.
        founding: Whether its group is the one that the column stands for.
    """

    nodes: np.ndarray
    columns: np.ndarray
    weights: np.ndarray
    groups: np.ndarray
    founding: np.ndarray

    @classmethod
    def of(cls, seating: Seating) -> Examples:
        nodes: list[int] = []
        numbers: list[int] = []
        weights: list[float] = []
        for g in seating.column_of:
            group = seating.groups[g]
            nodes += group.nodes.tolist()
            numbers += [g] * len(group.nodes)
            weights += group.ties.tolist() if group.ties.any() else [group.support]
        return cls(
            np.array(nodes, int),
            np.array([seating.column_of[g] for g in numbers], int),
            np.minimum(weights, 1.0),
            np.array(numbers, int),
            np.isin(numbers, [*seating.founder.values()]),
        )

    def __getitem__(self, chosen: np.ndarray) -> Examples:
        return Examples(*(getattr(self, field.name)[chosen] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Tally:
    known: Known
    seating: Seating
    unsteered: Unsteered

    @cached_property
    def examples(self) -> Examples:
        return Examples.of(self.seating)

    @cached_property
    def counts(self) -> Table:
        """The weight of the examples."""
        return self._summed(self.examples, self.examples.weights)

    @cached_property
    def backing(self) -> Table:
        """The same, with each counted by how typical it is of its community."""
        examples = self.examples
        return self._summed(examples, examples.weights * self.unsteered.typical[examples.nodes])

    @cached_property
    def followers(self) -> Table:
        """As `counts`, without the node that stands for each column."""
        groups = [self.seating.groups[g] for g in self.seating.founder.values()]
        leaders = [leader(group, self.unsteered) for group in groups]
        others = self.examples[~np.isin(self.examples.nodes, leaders)]
        return self._summed(others, others.weights)

    @cached_property
    def surprises(self) -> float:
        """The weight of the examples that lie in the community of another column."""
        return _across(self.counts)

    @property
    def surprising_share(self) -> float:
        """The share of the examples that are telling and lie there; 0 unless they are several."""
        across = _across(self.telling)
        return (
            across / sum(sum(count.values()) for count in self.telling.values())
            if across >= SEVERAL
            else 0.0
        )

    @cached_property
    def telling(self) -> Table:
        """As `counts`, without the odd nodes that were only paired.

        The links often misplace those, so they say nothing of their community as a whole.
        """
        nodes = self.examples.nodes
        pinned = np.isin(nodes, [pin.node for pin in self.known.pins])
        examples = self.examples[pinned | ~self.unsteered.odd[nodes]]
        return self._summed(examples, examples.weights)

    def at_home(self, community: int) -> list[int]:
        """The columns whose founders lie in it."""
        return [column for column, home in self.seating.home.items() if home == community]

    @cached_property
    def is_sample(self) -> bool:
        """Whether the answers are about nodes of every sort, and not only about misplaced ones."""
        labels = self.unsteered.labels
        against = [p for p in self.known.pairs if p.pulls != (labels[p.a] == labels[p.b])]
        if max(self.surprises, sum(abs(vote(pair)) for pair in against)) < SEVERAL:
            return False
        return len(self.seating.founder) > 1 and self._confirming() >= _CONFIRMING

    def merging(self) -> list[int]:
        """The communities that have no founder and follow their examples, the surest first."""
        unfounded = set(self.counts) - set(self.seating.founder)
        by_backing = sorted(unfounded, key=lambda c: -max(self.backing[c].values()))
        return [c for c in by_backing if self._follows_its_examples(c)]

    def _follows_its_examples(self, community: int) -> bool:
        unsteered, examples = self.unsteered, self.examples
        counts, backing = self.counts[community], self.backing[community]
        own = examples.nodes[unsteered.labels[examples.nodes] == community]
        pinned = np.isin(own, [pin.node for pin in self.known.pins]).all()
        if (
            self.is_sample
            and not pinned
            and sum(self.telling.get(community, {}).values()) >= SEVERAL
        ):
            return True
        top = max(backing, key=backing.__getitem__)
        if counts[top] < max(SEVERAL, _MOST * sum(counts.values())):
            return False
        if len(examples.nodes) < MANY and self._ties_across(community, top) < _MERGING_TIES:
            return False
        usual = unsteered.typical[unsteered.labels == community].mean()
        if pinned:
            usual *= _USUAL_IF_PINNED
        return backing[top] >= max(_TYPICAL, counts[top] * usual)

    def _ties_across(self, community: int, column: int) -> int:
        """The column's Together pairs, given or implied by pins, with one end in the community."""
        members = self.examples.nodes[self.examples.columns == column].tolist()
        inside = {node: bool(self.unsteered.labels[node] == community) for node in members}
        pinned = [inside[pin.node] for pin in self.known.pins if pin.node in inside]
        pairs = (p for p in self.known.pairs if p.pulls and p.a in inside and p.b in inside)
        given = sum(inside[pair.a] != inside[pair.b] for pair in pairs)
        return given + pinned.count(True) * pinned.count(False)

    def _confirming(self) -> float:
        """The share of the answers that say only what the links had shown.

        Someone who corrects a result is silent about the nodes that are right, which makes it 0.
        """
        known, labels = self.known, self.unsteered.labels
        confirming = total = float(
            sum(not pair.pulls and labels[pair.a] != labels[pair.b] for pair in known.pairs)
        )
        if not confirming and not known.pins:
            return 0.0
        for community, count in self.followers.items():
            if columns := self.at_home(community):
                confirming += min(count.get(column, 0.0) for column in columns)
                total += sum(count.values())
        return confirming / total if confirming >= _LEAST_CONFIRMING else 0.0

    def _summed(self, examples: Examples, weights: np.ndarray) -> Table:
        """Outliers are left out."""
        sums: Table = defaultdict(lambda: defaultdict(float))
        communities = self.unsteered.labels[examples.nodes].tolist()
        for c, column, weight in zip(communities, examples.columns.tolist(), weights, strict=True):
            if c >= 0:
                sums[c][column] += float(weight)
        return dict(sums)


def _across(table: Table) -> float:
    """The sum over the examples that lie in the community of another column."""
    return sum(n for c, count in table.items() for column, n in count.items() if column != c)
