"""A piece of work, and everything that can be done to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.prediction.placing import placed_frame
from wsbmf_core.constraints import Constraint, Pair
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import Pins
from wsbmf_core.project import annotating, fitting, labelling, naming, reshaping
from wsbmf_core.project.annotations import Annotations
from wsbmf_core.project.inside import Entry, Path, scope_inside
from wsbmf_core.project.periods import scope_of_periods
from wsbmf_core.project.scope import STOPPED_EARLY, KSearch, Scope
from wsbmf_core.project.state import ProjectState
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings
from wsbmf_core.shaping.filtering import filter_step
from wsbmf_core.shaping.merging import lookalikes, merge_step
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import quoted, some_of


@dataclass(frozen=True, eq=False)
class Project(ProjectState):
    """A piece of work, as ``load_project`` gives it. An edit returns a new project.

    It has `network`, `result`, `pairs`, `pins`, and the settings `method`, `k`, `seed` and
    `weighted`. They are those of what is shown: after the filters and merges, inside a community,
    in one period. It also has `significance`, `kept` and `series`, each of which may be None.

    The constructor's arguments are internal, and ``ProjectState`` describes them.

    >>> from wsbmf_core import WSBMF, load_sample
    >>> project = Project.of(WSBMF(2).fit(load_sample("southern_women")).result_, "Women")
    >>> project.method, project.k, project.network.shape, project.series
    ('refined', 2, (18, 14), None)
    """

    @classmethod
    def new(cls, network: Network, name: str = "Network", **settings: Any) -> Project:
        """A project of one network, with the fields of `Settings`, and no result yet."""
        return cls(name, {(): Scope.of(network, Settings(**settings))})

    @classmethod
    def of_periods(cls, networks: Mapping[Any, Network], name: str, **settings: Any) -> Project:
        """A project of several networks in the order of time, which shows the first."""
        scope = scope_of_periods(networks, Settings(**settings))
        return cls(name, {(): scope}, period=next(iter(scope.networks)))

    @classmethod
    def of(cls, result: Result, name: str) -> Project:
        """The project that ends in `result`."""
        scope = Scope.of(result.network, replace(result.settings, n_init=None))
        if result.settings.k is None:
            scope = replace(scope, search=KSearch.of(result))
        return cls(name, {(): scope})._ending_in(Series({None: result}))

    @classmethod
    def of_series(cls, fit: Series, name: str) -> Project:
        """The project that ends in `fit`."""
        results = [*fit.results.values()]
        weighted = any(result.weighted for result in results)
        settings = replace(results[0].settings, k=fit.k, weighted=weighted, n_init=None)
        scope = scope_of_periods({at: r.network for at, r in fit.results.items()}, settings)
        networks = zip(scope.networks.items(), results, strict=True)
        own = {at: replace(result, network=network) for (at, network), result in networks}
        project = cls(name, {(): scope}, period=next(iter(own)))
        return project._ending_in(Series(own, fit.notes, fit.k))

    def _ending_in(self, fit: Series) -> Project:
        scope = self.scope
        for result in fit.results.values():
            scope = annotating.with_resolved(scope, result.network, result.pairs, result.pins)
        project = self.with_scope(scope)
        return project.with_scope(fitting.with_fit(scope, fit, project.inputs))

    @cached_property
    def kept(self) -> Project | None:
        """The result that was put by to compare with, as a project; or None."""
        return Project(self.put_by.title, {(): self.put_by.scope}) if self.put_by else None

    def place(self, rows: Any, part: int | str = 0) -> pd.DataFrame:
        """New nodes in the communities that exist, as the table of nodes. Nothing changes.

        `rows` and `part` are as in ``WSBMF.place``.

        >>> from wsbmf_core import WSBMF, load_sample
        >>> project = Project.of(WSBMF(2).fit(load_sample("southern_women")).result_, "Women")
        >>> project.place([("Ann", "E3"), ("Ann", "E4"), ("Ann", "E5")])["role"].tolist()
        ['member']
        """
        return placed_frame(self.fitted, rows, part)

    def predict(self, rows: Any, part: int | str = 0) -> np.ndarray:
        """An array with the number of each new node's main community, -1 for an outlier.

        `rows` and `part` are as in ``WSBMF.place``.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> Project.of(WSBMF(2).fit(B).result_, "Blocks").predict([[0, 0, 0, 1, 1]])
        array([1])
        """
        return self.place(rows, part)["community"].to_numpy(copy=True)

    # Moving about

    def at_period(self, label: str) -> Project:
        """The same work, showing another period."""
        if self.series is None or label not in self.series.networks:
            known = some_of(self.series.labels, 20) if self.series else "none"
            raise InputError(f"There is no period {quoted(str(label))}. The periods are: {known}.")
        return self if label == self.period else replace(self, period=label)

    def inside(self, number: int) -> Project:
        """Show the community with this number, with whatever was done in there before."""
        path = (*self.path, Entry(self.scope_period, number))
        scope = scope_inside(self.fitted, number, self.scope.settings, self.scopes.get(path))
        return replace(self, path=path).with_scope(scope)

    def back(self, level: int = -2) -> Project:
        """The project around a look inside a community, as it was left.

        Args:
            level: A place in `trail`: 0 is the whole network, and -2 is one step out.

        Returns:
            The project that shows that level; this one, if it is not inside a community.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> project = Project.of(WSBMF(2).fit(B).result_, "Blocks")
        >>> project.inside(0).back().network.shape
        (3, 3)
        """
        depth = level if level >= 0 else max(len(self.path) + 1 + level, 0)
        return self if depth >= len(self.path) else replace(self, path=self.path[:depth])

    # Edits

    def with_scope(self, scope: Scope) -> Project:
        """With this in place of the scope that is shown."""
        return self.with_scopes({**self.scopes, self.path: scope})

    def with_scopes(self, scopes: Mapping[Path, Scope]) -> Project:
        """With these scopes. If the period that is shown is gone, the first is shown."""
        periods = scopes[()].networks
        period = self.period if self.period in periods else next(iter(periods))
        return replace(self, scopes=scopes, period=period)

    def with_annotations(self, annotations: Annotations) -> Project:
        return self.with_scope(replace(self.scope, annotations=annotations))

    def with_settings(self, **changes: Any) -> Project:
        """Change some fields of `Settings`. Only another k leaves the last search standing."""
        old = self.scope.settings
        new = replace(old, **changes)
        search = self.search if replace(new, k=old.k) == old else None
        return self.with_scope(replace(self.scope, settings=new, search=search))

    def searching_again(self) -> Project:
        """With k open, and no search to go by."""
        return self.with_scope(replace(self.scope, search=None)).with_settings(k=None)

    def annotated(
        self, source: Network, constraints: Iterable[Constraint | Pair] = (), pins: Pins = ()
    ) -> Project:
        """Add constraints and pins on nodes of `source`, which need not be shown.

        Each replaces any earlier one on its pair or its node. A k that is then too small goes.
        """
        return self.with_scope(annotating.added(self.scope, source, constraints, pins))

    def with_constraints(self, constraints: Iterable[Constraint | Pair]) -> Project:
        return self.annotated(self.network, constraints)

    def with_pins(self, pins: Pins) -> Project:
        return self.annotated(self.network, pins=pins)

    def softened(self, pairs: Iterable[Pair], gamma: float | None = 1.0) -> Project:
        """Give these constraints the weight `gamma`, or None to make them firm."""
        chosen = {pair for pair in pairs if pair.kind != "ignore"}.intersection(self.pairs)
        annotations = self.scope.annotations
        return self.with_annotations(
            annotating.softened(annotations, self.all_pairs, self.network, chosen, gamma)
        )

    def without(self, pairs: Iterable[Pair] = (), pinned: Iterable[int] = ()) -> Project:
        """Less these constraints, and the pins on these nodes."""
        pairs = set(pairs).intersection(self.pairs)
        annotations = self.scope.annotations
        return self.with_annotations(
            annotating.removed(annotations, self.inherited_pairs, self.network, pairs, pinned)
        )

    def with_labels(self, labels: labelling.Labels, source: Network | None = None) -> Project:
        """Add known labels, given for each node of `source`: by default, the network shown.

        If they change a filter around the community that is shown, that leads back out to it.
        """
        scopes = labelling.with_labels(self.scopes, self.path, labels, source or self.network)
        for level in range(len(self.path)):
            outer = self.path[:level]
            if self.scopes[outer].fit and not scopes[outer].fit:
                return self.back(level).with_scopes(scopes)
        return self.with_scopes(scopes)

    def renamed(self, number: int, name: str) -> Project:
        """Name the community with this number, in its pins too. "" takes its name away."""
        return self.with_scope(naming.with_name(self.scope, number, name.strip()))

    def recoloured(self, number: int, colour: str) -> Project:
        """Give the community with this number a colour such as "#2b83c6", or "" for its own."""
        return self.with_scope(naming.with_colour(self.scope, number, colour))

    def filtered(self, **rules: Any) -> Project:
        """With the arguments of ``Network.filtered``; a position counts in `all_nodes`."""
        return self.with_steps([filter_step(self.all_nodes, **rules)])

    def merged(self, groups: Mapping[str, Any], part: int | str | None = None) -> Project:
        return self.with_steps([merge_step(self.all_nodes, groups, part)])

    def merged_alike(self, part: int | str | None = None) -> Project:
        """Merge the names that differ only in case or spacing, in `part` or in all."""
        network = self.all_nodes
        only = None if part is None else network.part_names[network.part_index(part)]
        found = [groups for name, groups in lookalikes(network).items() if only in (None, name)]
        return self.with_steps([merge_step(network, groups) for groups in found])

    def with_steps(self, steps: Sequence[Step | None]) -> Project:
        """After these further steps."""
        if not any(steps):
            return self
        all_steps = [*self.scope.all_steps, *filter(None, steps)]
        return self.with_scope(reshaping.with_steps(self.scope, all_steps))

    def without_step(self, index: int) -> Project:
        """As if that one of `steps` had not been taken. Its nodes return with all they had."""
        return self.with_scope(reshaping.without_step(self.scope, index))

    # Results

    def refit(
        self,
        n_jobs: int | None = None,
        progress: Progress = no_progress,
        *,
        preview: Callable[[Result], object] | None = None,
        split_anyway: bool = False,
    ) -> Project:
        """Bring the result up to date, showing `preview` the early results of a long search.

        With `split_anyway`, a search that ends with k = 1 shows its best split instead.
        All periods are fitted together.
        """
        scope = fitting.refitted(self.scope, self.inputs, n_jobs, progress, preview, split_anyway)
        return self.with_scope(scope)

    def with_result(self, result: Result) -> Project:
        """The project with another `result`, such as a model's ``result_``.

        Its communities take the numbers, names and colours of those that they continue.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> model = WSBMF(2).fit(B)
        >>> project = Project.of(model.result_, "Blocks").renamed(0, "Old guard")
        >>> project.with_result(model.result_).result.communities[0].name
        'Old guard'
        """
        return self.with_scope(
            fitting.with_result(self.scope, self.scope_period, result, self.inputs)
        )

    def up_to_date_at(self, paths: Iterable[Path]) -> Project:
        """Count the fits of these scopes as the answers to what they now ask, as a file says."""
        scopes = dict(self.scopes)
        for path in paths:
            if fit := scopes[path].fit:
                fit = replace(fit, inputs=replace(self, path=path).inputs)
                scopes[path] = replace(scopes[path], fit=fit)
        return replace(self, scopes=scopes)

    def stopped_at(self, early: Result) -> Project:
        """Settle for a result that `refit` gave as a preview."""
        early = replace(early, notes=(STOPPED_EARLY, *early.notes))
        scope = self.scope
        if not self.expected_k:
            scope = replace(scope, search=replace(KSearch.of(early), reason=STOPPED_EARLY))
        return self.with_scope(fitting.with_fit(scope, Series({None: early}), self.inputs))
