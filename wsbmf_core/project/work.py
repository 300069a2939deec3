"""A piece of work: a network, its constraints, the settings and the result so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.change.identities import Retired, carried_over
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.prediction.placing import placed_frame
from wsbmf_core.analysis.trust.curve import with_density
from wsbmf_core.analysis.trust.significance import Significance, significance
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.pipeline import find_communities, refined_levels
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import Pin, Pins, pinned_names, resolve_pins
from wsbmf_core.project import naming, periods
from wsbmf_core.project.inside import SEPARATOR, look_inside, way_out
from wsbmf_core.project.knowledge import Knowledge
from wsbmf_core.project.periods import Periods
from wsbmf_core.project.reshaping import labelled, with_steps
from wsbmf_core.result import Result
from wsbmf_core.settings import check_pins, most_communities
from wsbmf_core.shaping.filtering import filter_step
from wsbmf_core.shaping.merging import lookalikes, merge_step
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import counted

STOPPED_EARLY = "The search was stopped early. A whole one may find better communities."


@dataclass(frozen=True, eq=False)
class Choice:
    """What the last search over k found, and the constraints and pins that it ran under."""

    k: int
    reason: str
    selection: pd.DataFrame
    pairs: tuple[Pair, ...]
    pins: tuple[Pin, ...] = ()
    levels: tuple[int, ...] = ()

    @classmethod
    def of(cls, result: Result) -> Choice:
        return cls(
            result.k, result.reason, result.selection, result.pairs, result.pins, result.levels
        )

    @property
    def is_split_anyway(self) -> bool:
        """Whether the search answered k = 1, and its best split was taken instead."""
        return self.levels == (1,) and self.k > 1

    def followed_by(self, later: Choice) -> Choice:
        """The outcome of `later`, but with these curves if they are of the same search.

        The density takes long, and is not worked out again for each added constraint.
        """
        if (self.k, self.reason, self.levels) == (later.k, later.reason, later.levels):
            return self
        if not self.selection.filter(later.selection.columns).equals(later.selection):
            return later
        return replace(self, k=later.k, reason=later.reason, levels=later.levels)


@dataclass(frozen=True, eq=False)
class Project:
    """An edit returns a new project, whose result is outdated until it is refitted.

    With `k` None, the refined method remembers its search, and k changes where the answers call
    for it. As published, a search is slow, so the k of `choice` is kept as constraints are added.
    A refit leaves each community its number, name and colour; `retired` has those that are gone.

    `network`, `pairs`, `pins` and `result` are those of what is shown: after the filters and
    merges, inside a community, in one period.

    Attributes:
        significance: The last test of `result` against chance.
        shelf: All that was known when the nodes last changed, of those that are gone too.
        series: The periods, if there are several.
        outer, community: The project that this one looks into, and at which of its communities.
        inner: The work that was left inside the communities.
        kept: A result that was put by, to compare with.
        memo: Shared by a project and its edits, and only makes their refits quicker.
    """

    network: Network
    title: str = "Network"
    pairs: tuple[Pair, ...] = ()
    method: str = "refined"
    k: int | None = None
    seed: int = 0
    result: Result | None = None
    choice: Choice | None = None
    pins: tuple[Pin, ...] = ()
    weighted: bool = False
    retired: tuple[Retired, ...] = ()
    significance: Significance | None = None
    shelf: Knowledge = field(default_factory=Knowledge)
    series: Periods | None = None
    outer: Project | None = None
    community: int | None = None
    inner: Mapping[str, Project] = field(default_factory=dict)
    kept: Project | None = None
    memo: Memo = field(default_factory=Memo, repr=False)

    @classmethod
    def of(cls, result: Result, title: str) -> Project:
        """The project that ends in `result`."""
        searched = len(result.selection) > 1 or result.k_changes
        k, choice = (None, Choice.of(result)) if searched else (result.k, None)
        return cls(
            result.network,
            title,
            pairs=result.pairs,
            method=result.method,
            k=k,
            seed=result.seed,
            result=result,
            choice=choice,
            pins=result.pins,
            weighted=result.weighted,
        )

    @classmethod
    def of_periods(
        cls, networks: Mapping[Any, Network], title: str, weighted: bool = False
    ) -> Project:
        """A project of several networks in the order of time, which shows the first."""
        series = Periods.of(networks)
        return cls(series.networks[series.period], title, weighted=weighted, series=series)

    @classmethod
    def of_series(cls, fit: Series, title: str) -> Project:
        """The project that ends in `fit`."""
        networks = {label: result.network for label, result in fit.results.items()}
        return periods.ending_in(cls.of_periods(networks, title), fit)

    @property
    def fitted(self) -> Result:
        """The result, for callers that cannot do without one."""
        if self.result is None:
            raise InputError("This project has no result yet. Fit it first.")
        return self.result

    @property
    def reason(self) -> str:
        """A sentence on why this k."""
        if self.choice is None:
            return self.fitted.reason
        if self.k in (None, self.choice.k):
            return self.choice.reason
        return f"k = {self.k} was given; the search chose {self.choice.k}."

    @property
    def selection(self) -> pd.DataFrame:
        """The table over k, as far as it is known without further work."""
        return (self.choice or self.fitted).selection

    def full_selection(
        self, n_jobs: int | None = None, progress: Progress = no_progress
    ) -> pd.DataFrame:
        """`selection` with the density curve, which is computed when it is first asked for."""
        found = self.choice or self.fitted

        def complete() -> pd.DataFrame:
            matrices = build_matrices(self.network, found.pairs, found.pins, self.uses_weights)
            return with_density(found.selection, matrices, self.seed, n_jobs, progress)

        settings = self.network, self.seed, self.uses_weights, found.pairs, found.pins
        return self.memo("selection", (*settings, found.selection.to_json()), complete)

    @property
    def levels(self) -> tuple[int, ...]:
        """The values of k that the last search supports, coarse to fine."""
        return (self.choice or self.fitted).levels

    def full_levels(self, progress: Progress = no_progress) -> tuple[int, ...]:
        """`levels` with the finer one that a refined search leaves until it is asked for."""
        choice = self.choice
        if self.method != "refined" or choice is None or choice.levels in ((), (1,)):
            return self.levels
        weighted = self.uses_weights
        return refined_levels(self.network, choice.pairs, weighted, choice.k, self.memo, progress)

    @property
    def uses_weights(self) -> bool:
        return self.weighted and self.network.has_weights

    @property
    def wanted_k(self) -> int | None:
        """None calls for a search: after the loss of something that the last one knew, say."""
        choice = self.choice
        if self.k or choice is None:
            return self.k
        stands = set(choice.pairs) <= set(self.pairs)
        stands &= {pin.node for pin in choice.pins} <= {pin.node for pin in self.pins}
        return choice.k if stands and len(pinned_names(self.pins)) <= choice.k else None

    @property
    def outdated(self) -> bool:
        if (result := self.result) is None:
            return True
        if self.series:
            return self.series.asked != self.asked
        fitted = result.pairs, result.pins, result.method, result.k, result.seed, result.weighted
        wanted = self.pairs, self.pins, self.method, self.wanted_k, self.seed, self.uses_weights
        return fitted != wanted

    @cached_property
    def knowledge(self) -> Knowledge:
        """The constraints and pins, those on nodes that are not shown included."""
        return self.shelf.updated(self.network, self.pairs, self.pins)

    @cached_property
    def asked(self) -> object:
        """All that a fit of the periods depends on, but for their links."""
        pairs, pins = self.knowledge.on(self.roster)
        return frozenset(pairs), pins, self.method, self.k, self.seed, self.weighted

    @property
    def roster(self) -> Network:
        """A network with every node that is fitted, in whichever period."""
        return self.series.pooled if self.series else self.network

    @property
    def steps(self) -> tuple[Step, ...]:
        """The filters and merges; inside a community, those that were made there."""
        return self.network.steps[len(self.outer.network.steps) + 1 if self.outer else 0 :]

    @property
    def trail(self) -> tuple[str, ...]:
        """The titles from the outermost project down to this one."""
        if self.outer is None:
            return (self.title,)
        return *self.outer.trail, self.title.removeprefix(self.outer.title + SEPARATOR)

    def family(self) -> Iterator[Project]:
        """This project, and all that it holds."""
        yield self
        for other in filter(None, (self.outer, *self.inner.values(), self.kept)):
            yield from other.family()

    def describe(self) -> str:
        pairs = self.knowledge.on(self.roster)[0] if self.series else self.pairs
        held = f"{self.roster.describe()}, {counted(len(pairs), 'constraint')}."
        found = self.series.fit if self.series else self.result
        return f"{held} {found.summary()}" if found else held

    def place(self, rows: Any, part: int | str = 0) -> pd.DataFrame:
        """New nodes in the communities that exist, as the table of nodes. Nothing changes."""
        return placed_frame(self.fitted, rows, part)

    def predict(self, rows: Any, part: int | str = 0) -> np.ndarray:
        """The number of each new node's main community, -1 for an outlier."""
        return self.place(rows, part)["community"].to_numpy(copy=True)

    def filtered(self, **rules: Any) -> Project:
        """With the arguments of ``Network.filtered``; a position counts in `roster`."""
        return self.with_step(filter_step(self.roster, **rules))

    def merged(self, groups: Mapping[str, Any], part: int | str | None = None) -> Project:
        return self.with_step(merge_step(self.roster, groups, part))

    def merged_alike(self, part: int | str | None = None) -> Project:
        """Merge the names that differ only in case or spacing, in `part` or in all."""
        only = None if part is None else self.roster.part_names[self.roster.part_index(part)]
        found = lookalikes(self.roster).items()
        steps = [merge_step(self.roster, groups) for name, groups in found if only in (None, name)]
        return with_steps(self, [*self.network.steps, *filter(None, steps)]) if steps else self

    def with_step(self, step: Step | None) -> Project:
        return with_steps(self, [*self.network.steps, step]) if step else self

    def without_step(self, index: int) -> Project:
        """As if that one of `steps` had not been taken. Its nodes return with all they had."""
        steps = [*self.network.steps]
        del steps[len(steps) - len(self.steps) + index]
        return with_steps(self, steps)

    def inside(self, number: int) -> Project:
        """The community with this number as a project of its own."""
        return look_inside(self, number)

    def back(self, level: int = -2) -> Project:
        """The project at this place of `trail`, as it was left."""
        project = self
        while len(project.trail) > max(level + len(self.trail) * (level < 0), 0) + 1:
            project = way_out(project)
        return project

    def at_period(self, label: str) -> Project:
        """The same work, showing another period."""
        return periods.shown(self, label)

    def told(self, constraints: Iterable[Constraint | Pair] = (), pins: Pins = ()) -> Project:
        """Add constraints and pins on any nodes of `roster`."""
        pairs, own = self.knowledge.on(self.roster)
        whole = Project(self.roster, pairs=pairs, pins=own, k=self.k)
        whole = whole.with_constraints(constraints).with_pins(pins)
        shelf = self.knowledge.updated(self.roster, whole.pairs, whole.pins)
        pairs, own = shelf.on(self.network)
        return replace(self, pairs=pairs, pins=own, k=whole.k, shelf=shelf)

    def with_constraints(self, constraints: Iterable[Constraint | Pair]) -> Project:
        """Add `constraints`, each replacing any earlier one on its pair."""
        return replace(self, pairs=resolve(self.network, [*self.pairs, *constraints]))

    def with_pins(self, pins: Pins) -> Project:
        """Add `pins`, each replacing any earlier one on its node. A k that is too small goes."""
        pins = resolve_pins(self.network, [*self.pins, *resolve_pins(self.network, pins)])
        check_pins(pins, most_communities(self.network))
        return replace(
            self, pins=pins, k=self.k if len(pinned_names(pins)) <= (self.k or 0) else None
        )

    def softened(self, pairs: Iterable[Pair], gamma: float | None = 1.0) -> Project:
        """Give these constraints the weight `gamma`, or None to make them firm."""
        chosen = {pair for pair in pairs if pair.kind != "ignore"}
        changed = (pair._replace(gamma=gamma) if pair in chosen else pair for pair in self.pairs)
        return replace(self, pairs=tuple(changed))

    def without(self, pairs: Iterable[Pair] = (), pinned: Iterable[int] = ()) -> Project:
        """Less these constraints, and the pins on these nodes."""
        pairs, pinned = set(pairs), set(pinned)
        return replace(
            self,
            pairs=tuple(pair for pair in self.pairs if pair not in pairs),
            pins=tuple(pin for pin in self.pins if pin.node not in pinned),
        )

    def with_labels(
        self, labels: Mapping[str, tuple[str, ...]], source: Network | None = None
    ) -> Project:
        """Add known labels, given for each node of `source`: by default, the network shown."""
        label = partial(labelled, labels=labels, source=source or self.network)
        series = self.series and self.series.relabelled(label)
        network = series.networks[series.period] if series else label(self.network)
        result = self.result and replace(self.result, network=network)
        return replace(self, network=network, result=result, series=series)

    def with_settings(
        self, method: str, k: int | None, seed: int, weighted: bool | None = None
    ) -> Project:
        weighted = self.weighted if weighted is None else weighted
        same_search = (method, seed, weighted) == (self.method, self.seed, self.weighted)
        choice = self.choice if same_search else None
        return replace(self, method=method, k=k, seed=seed, weighted=weighted, choice=choice)

    def renamed(self, number: int, name: str) -> Project:
        """Name the community with this number, in its pins too. "" takes its name away."""
        return naming.renamed(self, number, name.strip())

    def recoloured(self, number: int, colour: str) -> Project:
        """Give the community with this number a colour such as "#2b83c6", or "" for its own."""
        return naming.recoloured(self, number, colour)

    def with_result(self, result: Result) -> Project:
        """Take `result`, whose communities continue those of the present one."""
        retired = self.retired
        if self.result or retired:
            result, retired = carried_over(self.result, retired, result)
        return replace(self, result=result, retired=retired, significance=None)

    def stopped_at(self, early: Result) -> Project:
        """Settle for a result that `refit` gave as a preview."""
        early = replace(early, notes=(STOPPED_EARLY, *early.notes))
        choice = self.choice if self.wanted_k else replace(Choice.of(early), reason=STOPPED_EARLY)
        return replace(self.with_result(early), choice=choice)

    def refit(
        self,
        n_jobs: int | None = None,
        progress: Progress = no_progress,
        *,
        preview: Callable[[Result], object] | None = None,
        split_anyway: bool = False,
    ) -> Project:
        """Bring the result up to date, showing `preview` the early results of a long search.

        With `split_anyway`, a search that finds nothing beyond chance ends with its best split,
        whose verdict says so, and not with k = 1. All periods are fitted together.
        """
        if self.series:
            return periods.refitted(self, self.series, n_jobs, progress)

        def fit(k: int | None) -> Result:
            return find_communities(
                self.network,
                self.pairs,
                k=k,
                method=self.method,
                seed=self.seed,
                pins=self.pins,
                weighted=self.weighted,
                n_jobs=n_jobs,
                progress=progress,
                preview=preview,
                memo=self.memo,
            )

        last = self.choice if self.wanted_k else None
        if self.k or (last and (self.method == "paper" or last.reason == STOPPED_EARLY)):
            result = fit(self.wanted_k)
            # New constraints may need more communities than were chosen without them.
            unmet = any(pair.firm for pair in result.broken)
            if self.k or not ((result.k == 1 and self.pairs) or unmet):
                return self.with_result(result)
            last = None
        result = fit(None)
        choice = Choice.of(result)
        if (k := result.k_to_try) and (split_anyway or (last and last.is_split_anyway)):
            reason = f"{choice.reason} The best split, with k = {k}, is shown instead."
            result, choice = fit(k), replace(choice, k=k, reason=reason)
        if last:
            choice = last.followed_by(choice)
        return replace(self.with_result(result), choice=choice)

    def tested(
        self, n_shuffles: int, n_jobs: int | None = None, progress: Progress = no_progress
    ) -> Project:
        """With a test of its result against chance. A period is fitted and tested by itself."""
        alone = self
        if self.series:
            k = self.k and min(self.k, most_communities(self.network))
            alone = replace(self, series=None, result=None, k=k).refit(n_jobs, progress)
        found = significance(alone.fitted, self.k is None, n_shuffles, n_jobs, progress)
        return replace(self, significance=found)
