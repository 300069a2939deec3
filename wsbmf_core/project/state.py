"""What a project holds, and what it shows of that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from wsbmf_core.analysis.description.subject import studied_part
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.constraints import Pair
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.project import fitting
from wsbmf_core.project.annotations import KeyedPair, pairs_on, pins_on
from wsbmf_core.project.communities import Period
from wsbmf_core.project.inside import Path
from wsbmf_core.project.periods import Periods
from wsbmf_core.project.scope import Inputs, KSearch, Scope
from wsbmf_core.result import Result
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted

SEPARATOR = " › "


class PutBy(NamedTuple):
    """A result that is kept for comparison, as a scope of its own."""

    title: str
    scope: Scope


@dataclass(frozen=True, eq=False)
class ProjectState:
    """The values of a ``Project``. Every property is derived from them, for the scope shown.

    Attributes:
        name: What the data are called.
        scopes: The work on the whole network, and inside each community that was looked into.
        path: Which of those is shown.
        period: Which period of the whole is shown.
        studied: The name of the part that the communities are explained by; "" for a guess.
    """

    name: str
    scopes: Mapping[Path, Scope]
    path: Path = ()
    period: Period = None
    put_by: PutBy | None = None
    studied: str = ""

    @property
    def scope(self) -> Scope:
        return self.scopes[self.path]

    @property
    def scope_period(self) -> Period:
        """`period` as the scope knows it. The inside of a community is one network."""
        return None if self.path else self.period

    @property
    def trail(self) -> tuple[str, ...]:
        """The name of the data, and then of each community that has been looked into."""
        titles = (
            self.scopes[self.path[:level]].annotations.communities.title(entry.number)
            for level, entry in enumerate(self.path)
        )
        return self.name, *titles

    @property
    def title(self) -> str:
        return SEPARATOR.join(self.trail)

    @property
    def network(self) -> Network:
        """The network that is shown: after the filters and merges, in one community or period."""
        return self.scope.networks[self.scope_period]

    @property
    def all_nodes(self) -> Network:
        """A network with every node that is fitted, in whichever period."""
        return self.scope.all_nodes

    @property
    def studied_part(self) -> int:
        names = self.all_nodes.part_names
        return names.index(self.studied) if self.studied in names else studied_part(self.all_nodes)

    @property
    def as_read(self) -> Network:
        """A network with every node of the data, before any filter, merge or look inside."""
        return self.scopes[()].all_nodes.original

    @property
    def steps(self) -> tuple[Step, ...]:
        """The filters and merges; inside a community, those that were made there."""
        return self.scope.steps

    @cached_property
    def series(self) -> Periods | None:
        """The periods, with `originals`, `labels` and `fit`.

        It is None without periods, and inside a community.
        """
        period = self.scope_period
        return None if period is None else Periods(self.scope, period)

    @property
    def method(self) -> str:
        """The setting "refined" or "paper"."""
        return self.scope.settings.method

    @property
    def k(self) -> int | None:
        """The number of communities that was set, or None if it is to be chosen."""
        return self.scope.settings.k

    @property
    def seed(self) -> int:
        """The seed: a model's `random_state`."""
        return self.scope.settings.seed

    @property
    def weighted(self) -> bool:
        """Whether the links' weights are to count, if they have any."""
        return self.scope.settings.weighted

    @property
    def uses_weights(self) -> bool:
        return self.weighted and self.network.has_weights

    @cached_property
    def inherited_pairs(self) -> tuple[KeyedPair, ...]:
        """Inside a community, the constraints that count around it."""
        pairs: tuple[KeyedPair, ...] = ()
        for level in range(len(self.path)):
            pairs = self.scopes[self.path[:level]].annotations.pairs_under(pairs)
        return pairs

    @cached_property
    def all_pairs(self) -> tuple[KeyedPair, ...]:
        """The constraints of this scope, those on nodes that are not shown included."""
        return self.scope.annotations.pairs_under(self.inherited_pairs)

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        """The constraints on the nodes of `network`, as ``WSBMF.fit`` takes them."""
        return pairs_on(self.network, self.all_pairs)

    @cached_property
    def pins(self) -> tuple[Pin, ...]:
        """The pins on the nodes of `network`, as ``WSBMF.fit`` takes them."""
        return pins_on(self.network, self.scope.annotations.pins)

    @cached_property
    def inputs(self) -> Inputs:
        """What a fit has to answer now."""
        settings, annotations = self.scope.settings, self.scope.annotations
        if not self.series:
            return Inputs(replace(settings, weighted=self.uses_weights), self.pairs, self.pins)
        whole = self.all_nodes
        return Inputs(settings, pairs_on(whole, self.all_pairs), pins_on(whole, annotations.pins))

    @property
    def result(self) -> Result | None:
        """The last result for what is shown, or None. It may be from before the last edit."""
        return self.scope.results.get(self.scope_period)

    @property
    def fitted(self) -> Result:
        """The result, for callers that cannot do without one."""
        if self.result is None:
            raise InputError("This project has no result yet. Fit it first.")
        return self.result

    @property
    def search(self) -> KSearch | None:
        return self.scope.search

    @property
    def expected_k(self) -> int | None:
        """The k that was set, or else that of a search that still stands."""
        return fitting.expected_k(self.search, self.inputs)

    @cached_property
    def outdated(self) -> bool:
        """Whether there is no result, or it is from before the last edit."""
        fit = self.scope.fit
        if fit is None or fit.inputs != self.inputs:
            return True
        return self.k is None and self.search is None and not self.series

    @property
    def significance(self) -> Significance | None:
        """The last test of `result` against chance, or None."""
        return self.scope.fit.tests.get(self.scope_period) if self.scope.fit else None

    @property
    def stability(self) -> Stability | None:
        """The stability of `result`, if that has been measured."""
        return self.scope.fit.stability.get(self.scope_period) if self.scope.fit else None

    def describe(self) -> str:
        held = f"{self.all_nodes.describe()}, {counted(len(self.inputs.pairs), 'constraint')}."
        found = self.series.fit if self.series else self.result
        return f"{held} {found.summary()}" if found else held
