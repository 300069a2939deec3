"""Tell the rules from the exceptions: which communities merge, and whose nodes may move."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, fields, replace

import numpy as np

from wsbmf_core.method.steering.groups import SEVERAL, Group
from wsbmf_core.method.steering.known import Known, vote
from wsbmf_core.method.steering.seating import Seating, leader, seated
from wsbmf_core.method.steering.unsteered import Unsteered

# Answers are a sample of the network, and not corrections, if this share and this number of them
# bear the links out, and several do not.
_CONFIRMING, _LEAST_CONFIRMING = 0.25, 3
# Examples take a whole community along if their strengths in it add up to this, and they are this
# share of its examples.
_TYPICAL, _MOST = 1.5, 0.6
# With k given, a new community costs one of the others, so it takes this many nodes.
_LEAST_WITH_K_GIVEN = 3
# A community's members count as this many examples: beside corrections, and beside a sample.
_VOICE, _VOICE_IN_A_SAMPLE = 6.0, 0.5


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
        nodes, numbers, weights = [], [], []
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
class Plan:
    """What the answers ask of the unsteered communities. Columns are those of Seating.

    Attributes:
        heirs: For each community, the column that continues it: its own, unless it is merged.
        homes: For each new column, the community that it is split from, or -1.
        names: The pinned name of each column that has one.
        open: The communities whose nodes may move, each with the columns that they may go to.
        voices: For each community with examples, as how many of each column its members count.
        surprises: The share of the examples that lie in a community of another column.
        sample: Whether the answers are about nodes of every sort, and not only misplaced ones.
    """

    examples: Examples
    heirs: np.ndarray
    homes: dict[int, int]
    names: dict[int, str]
    open: dict[int, list[int]]
    voices: dict[int, dict[int, float]]
    surprises: float
    sample: bool

    @property
    def kept(self) -> np.ndarray:
        """The columns that the steered result has."""
        return np.union1d(self.heirs, np.array([*self.homes], int))


def planned(known: Known, groups: list[Group], unsteered: Unsteered, fixed: bool) -> Plan:
    """With `fixed`, it takes more to change k, though the plan may still do so."""
    least_size = _LEAST_WITH_K_GIVEN if fixed else 1
    return _plan(known, seated(groups, unsteered, least_size, len(groups)), unsteered, None)


def planned_for(k: int, known: Known, groups: list[Group], unsteered: Unsteered) -> Plan:
    """A plan that ends with k communities. The unsteered fit has no more than that."""
    seating = seated(groups, unsteered, _LEAST_WITH_K_GIVEN, len(groups))
    if (excess := len(seating.founder) - k) > 0:
        n_new = sum(column >= unsteered.k for column in seating.founder)
        seating = seated(groups, unsteered, _LEAST_WITH_K_GIVEN, n_new - excess)
    # Names may still be too many for the groups without one to keep a community each.
    for column in [c for c, g in seating.founder.items() if not groups[g].name][::-1]:
        if len(seating.founder) > k:
            seating.column_of = {g: c for g, c in seating.column_of.items() if c != column}
            del seating.founder[column], seating.home[column]
    return _plan(known, seating, unsteered, k)


def blind(plan: Plan) -> Plan:
    """The plan for a split that has nothing to do with the unsteered one."""
    columns = np.unique(plan.examples.columns).tolist()
    reached = [c for c in plan.voices if plan.heirs[c] in columns]
    return replace(plan, open=dict.fromkeys(reached, columns), voices={})


def _plan(known: Known, seating: Seating, unsteered: Unsteered, k: int | None) -> Plan:
    groups, labels = seating.groups, unsteered.labels
    examples = Examples.of(seating)
    nodes, columns, weights = examples.nodes, examples.columns, examples.weights
    lying = unsteered.labels[nodes]
    counts = _summed(lying, columns, weights)
    others = ~np.isin(nodes, [leader(groups[g], unsteered) for g in seating.founder.values()])
    followers = _summed(lying[others], columns[others], weights[others])
    at_home: dict[int, list[int]] = defaultdict(list)
    for column, home in seating.home.items():
        at_home[home].append(column)
    surprises = float(weights[(lying >= 0) & (lying != columns)].sum())
    against = [p for p in known.pairs if p.pulls != (labels[p.a] == labels[p.b])]
    sample = (
        max(surprises, sum(abs(vote(pair)) for pair in against)) >= SEVERAL
        and len(seating.founder) > 1
        and _confirming(known, followers, at_home, unsteered.labels) >= _CONFIRMING
    )

    backing = _summed(lying, columns, weights * unsteered.typical[nodes])
    asked = set(lying[~np.isin(nodes, [pin.node for pin in known.pins])].tolist())
    merging = []
    for c in sorted(set(counts) - set(seating.founder), key=lambda c: -max(backing[c].values())):
        top = max(backing[c], key=backing[c].__getitem__)
        agreed = counts[c][top] >= max(SEVERAL, _MOST * sum(counts[c].values()))
        usual = counts[c][top] * unsteered.typical[unsteered.labels == c].mean()
        typical = backing[c][top] >= max(_TYPICAL, usual)
        if (sample and c in asked and sum(counts[c].values()) >= SEVERAL) or (agreed and typical):
            merging.append(c)
    homes = {column: home for column, home in seating.home.items() if column >= unsteered.k}
    if k is not None:
        # Those that the answers have reached go first, and then the smallest.
        spare = set(range(unsteered.k)) - {*seating.founder, *merging}
        merging += sorted(spare, key=lambda c: (c not in counts, unsteered.sizes[c]))
        merging = merging[: unsteered.k + len(homes) - k]
    heirs = _heirs(merging, backing, unsteered)

    # A sample that never crosses a boundary between communities only divides them.
    crossed = sample and any(seating.home[j] != c for c, count in counts.items() for j in count)
    opened, voices = {}, {}
    for c, count in counts.items():
        own = at_home[c] if c in seating.founder else [int(heirs[c]), *at_home[c]]
        ruled = [column for column, n in count.items() if sample or n >= SEVERAL]
        if crossed:
            ruled = [*seating.founder]
        if len({*own, *ruled}) > 1:
            opened[c] = sorted({*own, *ruled})
        voices[c] = _voice(own, count, followers[c], sample)
    names = {column: groups[g].name for column, g in seating.founder.items() if groups[g].name}
    share = surprises / max(weights.sum(), 1) if surprises >= SEVERAL else 0.0
    return Plan(examples, heirs, homes, names, opened, voices, share, sample)


def _summed(
    communities: np.ndarray, columns: np.ndarray, weights: np.ndarray
) -> dict[int, dict[int, float]]:
    """For each community, the weight of its examples by their column. Outliers are left out."""
    sums: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for c, column, weight in zip(communities.tolist(), columns.tolist(), weights, strict=True):
        if c >= 0:
            sums[c][column] += weight
    return sums


def _confirming(
    known: Known,
    followers: dict[int, dict[int, float]],
    at_home: dict[int, list[int]],
    labels: np.ndarray,
) -> float:
    """The share of the answers that say only what the links had shown.

    Someone who corrects a result is silent about the nodes that are right, so it is then near 0.
    """
    confirming = total = float(
        sum(not pair.pulls and labels[pair.a] != labels[pair.b] for pair in known.pairs)
    )
    if not confirming and not known.pins:
        return 0.0
    for c, count in followers.items():
        if at_home[c]:
            confirming += min(count.get(column, 0.0) for column in at_home[c])
            total += sum(count.values())
    return confirming / total if confirming >= _LEAST_CONFIRMING else 0.0


def _heirs(
    merging: list[int], backing: dict[int, dict[int, float]], unsteered: Unsteered
) -> np.ndarray:
    """A merging community follows its examples, or without any, its members' strengths."""
    heirs = np.arange(unsteered.k)
    staying = np.setdiff1d(heirs, merging)
    for c in merging:
        if c in backing or not len(staying):
            votes = backing.get(c) or {unsteered.k: 1.0}
            heirs[c] = max(votes, key=votes.__getitem__)
        else:
            leaning = unsteered.strength[unsteered.labels == c].sum(axis=0)
            heirs[c] = staying[leaning[staying].argmax()]
    return heirs


def _voice(
    own: list[int], count: dict[int, float], followers: dict[int, float], sample: bool
) -> dict[int, float]:
    """What a community's members say for themselves, if the columns `own` continue it."""
    if sample:
        total = sum(count.values())
        return {column: _VOICE_IN_A_SAMPLE * n / total for column, n in count.items()}
    # Corrections name the odd nodes, so the rest are of the column that none was moved to.
    silent = own if len(own) == 1 else [column for column in own if not followers.get(column)]
    return {silent[0]: _VOICE} if len(silent) == 1 else {}
