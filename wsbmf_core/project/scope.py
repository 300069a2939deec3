"""The values that a project is made of: a scope, its last fit, and its last search over k."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.building.periods import pooled
from wsbmf_core.constraints import Pair
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network, Shaping
from wsbmf_core.pins import Pin
from wsbmf_core.project.annotations import Annotations
from wsbmf_core.project.communities import Period
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings
from wsbmf_core.shaping.step import Step

STOPPED_EARLY = "The search was stopped early. A whole one may find better communities."


class Inputs(NamedTuple):
    """All that a fit depends on, but for the links. Positions count in `Scope.all_nodes`."""

    settings: Settings
    pairs: tuple[Pair, ...]
    pins: tuple[Pin, ...]


@dataclass(frozen=True, eq=False)
class Fit:
    """A result for each period, and what has been measured of them.

    Attributes:
        inputs: What it answers; None if that is no longer known.
        tests: The tests against chance.
        stability: How often each node kept its communities in refits on some of the links.
    """

    series: Series
    inputs: Inputs | None = None
    tests: Mapping[Period, Significance] = field(default_factory=dict)
    stability: Mapping[Period, Stability] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class KSearch:
    """What the last search over k found, and the constraints and pins that it ran under.

    It outlasts its result, so that its curves can be drawn beside a k that the user sets.
    """

    k: int
    reason: str
    selection: pd.DataFrame
    pairs: tuple[Pair, ...]
    pins: tuple[Pin, ...] = ()
    levels: tuple[int, ...] = ()

    @classmethod
    def of(cls, result: Result) -> KSearch:
        return cls(
            result.k, result.reason, result.selection, result.pairs, result.pins, result.levels
        )

    @property
    def was_stopped(self) -> bool:
        return self.reason == STOPPED_EARLY

    @property
    def is_best_split(self) -> bool:
        """Whether the search answered k = 1, and `k` is that of its best split instead."""
        return self.levels == (1,) and self.k > 1

    def followed_by(self, later: KSearch) -> KSearch:
        """The outcome of `later`, but with these curves if they are of the same search.

        The density takes long, and is not worked out again for each added constraint.
        """
        if (self.k, self.reason, self.levels) == (later.k, later.reason, later.levels):
            return self
        if not self.selection.filter(later.selection.columns).equals(later.selection):
            return later
        return replace(self, k=later.k, reason=later.reason, levels=later.levels)


@dataclass(frozen=True, eq=False)
class Scope:
    """The work on the whole network, or that inside one community.

    Attributes:
        originals: Each period as it was read. All scopes of a project share these networks.
        networks: The same after the steps, less the periods in which those leave no link.
        n_inherited: How many of the networks' steps lead into this scope from the whole.
        waiting: Steps of its own that cannot be taken now. The next look inside tries again.
        memo: Shared by the edits of these networks, and only makes their refits quicker.
    """

    originals: Mapping[Period, Network]
    networks: Mapping[Period, Network]
    settings: Settings = field(default_factory=Settings)
    annotations: Annotations = field(default_factory=Annotations)
    fit: Fit | None = None
    search: KSearch | None = None
    n_inherited: int = 0
    waiting: tuple[Step, ...] = ()
    memo: Memo = field(default_factory=Memo, repr=False)

    @classmethod
    def of(cls, network: Network, settings: Settings) -> Scope:
        return cls({None: network.original}, {None: network}, settings)

    @property
    def has_periods(self) -> bool:
        return None not in self.originals

    @property
    def all_steps(self) -> tuple[Step, ...]:
        """Every step from the networks as they were read. All periods take the same."""
        return next(iter(self.networks.values())).steps

    @property
    def steps(self) -> tuple[Step, ...]:
        """The filters and merges that were made in this scope."""
        return self.all_steps[self.n_inherited :]

    @property
    def all_nodes(self) -> Network:
        """A network with every node that is fitted: the periods pooled, if there are several."""
        if not self.has_periods:
            return self.networks[None]

        def pool() -> Network:
            whole = pooled([*self.networks.values()])
            if not self.all_steps:
                return whole
            original = pooled([*self.originals.values()])
            return replace(whole, shaping=Shaping(original, self.all_steps))

        return self.memo("pooled", self.networks, pool)

    @property
    def results(self) -> Mapping[Period, Result]:
        return self.fit.series.results if self.fit else {}
