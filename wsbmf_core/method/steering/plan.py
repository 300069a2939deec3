"""Tell the rules from the exceptions: which communities merge, and whose nodes may move."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.method.steering.groups import SEVERAL, Group
from wsbmf_core.method.steering.known import Known
from wsbmf_core.method.steering.seating import seated
from wsbmf_core.method.steering.tally import MANY, Examples, Table, Tally
from wsbmf_core.method.steering.unsteered import Unsteered

# With k given, a new community costs one of the others, so it takes this many nodes.
_LEAST_WITH_K_GIVEN = 3
# A community's members count as this many examples: beside corrections, and beside a sample.
_VOICE, _VOICE_IN_A_SAMPLE = 6.0, 0.5
# Pins to several names are deliberate, so fewer of them count as many examples.
_MANY_PINNED = 4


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
    voices: Table
    surprises: float
    sample: bool

    @property
    def has_many_examples(self) -> bool:
        return len(self.examples.nodes) >= (_MANY_PINNED if len(self.names) > 1 else MANY)

    @property
    def kept(self) -> np.ndarray:
        """The columns that the steered result has."""
        return np.union1d(self.heirs, np.array([*self.homes], int))


def planned(known: Known, groups: list[Group], unsteered: Unsteered, fixed: bool) -> Plan:
    """With `fixed`, it takes more to change k, though the plan may still do so."""
    least_size = _LEAST_WITH_K_GIVEN if fixed else 1
    return _plan(Tally(known, seated(groups, unsteered, least_size, len(groups)), unsteered), None)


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
    return _plan(Tally(known, seating, unsteered), k)


def blind(plan: Plan) -> Plan:
    """The plan for a split that has nothing to do with the unsteered one."""
    columns = np.unique(plan.examples.columns).tolist()
    reached = [c for c in plan.voices if plan.heirs[c] in columns]
    return replace(plan, open=dict.fromkeys(reached, columns), voices={})


def _plan(tally: Tally, k: int | None) -> Plan:
    """With `k`, more or fewer communities merge, so that k are left."""
    seating, unsteered, counts, sample = (
        tally.seating,
        tally.unsteered,
        tally.counts,
        tally.is_sample,
    )
    homes = {column: home for column, home in seating.home.items() if column >= unsteered.k}
    merging = tally.merging()
    if k is not None:
        # Those that the answers have reached go first, and then the smallest.
        spare = set(range(unsteered.k)) - {*seating.founder, *merging}
        merging += sorted(spare, key=lambda c: (c not in counts, unsteered.sizes[c]))
        merging = merging[: unsteered.k + len(homes) - k]
    heirs = _heirs(merging, tally.backing, unsteered)

    # A sample that never crosses a boundary between communities only divides them.
    crossed = sample and any(
        seating.home[j] != c and heirs[c] != j for c, count in counts.items() for j in count
    )
    opened, voices = {}, {}
    for c, count in counts.items():
        own = tally.at_home(c) if c in seating.founder else [int(heirs[c]), *tally.at_home(c)]
        ruled = [column for column, n in count.items() if sample or n >= SEVERAL]
        if crossed:
            ruled = [*seating.founder]
        if len({*own, *ruled}) > 1:
            opened[c] = sorted({*own, *ruled})
        voices[c] = _voice(own, count, tally.followers.get(c, {}), sample)
    founders = {column: seating.groups[g] for column, g in seating.founder.items()}
    names = {column: group.name for column, group in founders.items() if group.name}
    return Plan(tally.examples, heirs, homes, names, opened, voices, tally.surprising_share, sample)


def _heirs(merging: list[int], backing: Table, unsteered: Unsteered) -> np.ndarray:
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
