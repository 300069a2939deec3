"""The periods of a project: their networks, their fit, and the one that is shown."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.change.tracking import follow
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.building.periods import pooled
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network, Shaping, reshaped
from wsbmf_core.parallel import Progress
from wsbmf_core.project.knowledge import Knowledge
from wsbmf_core.result import Result
from wsbmf_core.shaping.step import Step
from wsbmf_core.wording import quoted, some_of

if TYPE_CHECKING:
    from wsbmf_core.project.work import Project


@dataclass(frozen=True, eq=False)
class Periods:
    """A series of networks, each by its label.

    Attributes:
        originals: Every period as it was read.
        networks: The same after filters and merges, less those of which these leave no link.
        period: The label of the one that is shown.
        fit, asked: The last fit of `networks`, and the knowledge and settings that it ran with.
        tests: The tests against chance of the periods that are not shown.
    """

    originals: Mapping[str, Network]
    networks: Mapping[str, Network]
    period: str
    fit: Series | None = None
    asked: object = None
    tests: Mapping[str, Significance] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo, repr=False)

    @classmethod
    def of(cls, periods: Mapping[Any, Network]) -> Periods:
        networks = {str(label): network for label, network in periods.items()}
        first = next(iter(networks))
        if any(network.steps != networks[first].steps for network in networks.values()):
            # A project's steps are those of all its periods.
            networks = {at: replace(network, shaping=None) for at, network in networks.items()}
        return cls({at: network.original for at, network in networks.items()}, networks, first)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.networks)

    @property
    def results(self) -> Mapping[str, Result]:
        return self.fit.results if self.fit else {}

    @property
    def notes(self) -> tuple[str, ...]:
        empty = [label for label in self.originals if label not in self.networks]
        emptied = [f"The filters leave no links in {some_of(empty)}."] * bool(empty)
        return (*emptied, *(self.fit.notes if self.fit else ()))

    @property
    def pooled(self) -> Network:
        """Every node of any period, with the weights added up."""

        def pool() -> Network:
            steps = self.networks[self.period].steps
            shaping = Shaping(pooled(self.originals), steps) if steps else None
            return replace(pooled(self.networks), shaping=shaping)

        return self.memo("pooled", self.networks, pool)

    def reshaped(self, steps: Sequence[Step]) -> Periods:
        """Every period after these steps, and not yet fitted."""
        networks = {}
        for label, original in self.originals.items():
            with suppress(InputError):
                networks[label] = reshaped(self.networks.get(label, original), steps)
        if not networks:
            raise InputError("This filter leaves no links in any period, so it was not applied.")
        period = self.period if self.period in networks else next(iter(networks))
        return Periods(self.originals, networks, period)

    def relabelled(self, label: Callable[[Network], Network]) -> Periods:
        """With other known labels on every network. The fit stands."""
        networks = {at: label(network) for at, network in self.networks.items()}
        originals = {
            at: networks[at].original if at in networks else label(original)
            for at, original in self.originals.items()
        }
        results = {at: replace(r, network=networks[at]) for at, r in self.results.items()}
        fit = self.fit and replace(self.fit, results=results)
        return replace(self, originals=originals, networks=networks, fit=fit, memo=Memo())


def shown(project: Project, label: str) -> Project:
    series = project.series
    if series is None or label not in series.networks:
        known = some_of(series.labels, 20) if series else "none"
        raise InputError(f"There is no period {quoted(str(label))}. The periods are: {known}.")
    if label == series.period:
        return project
    pairs, pins = project.knowledge.on(network := series.networks[label])
    tests = {**series.tests, series.period: project.significance}
    return replace(
        project,
        network=network,
        pairs=pairs,
        pins=pins,
        result=series.results.get(label),
        significance=tests.pop(label, None),
        shelf=project.knowledge,
        series=replace(series, period=label, tests={at: t for at, t in tests.items() if t}),
        memo=Memo(),
    )


def refitted(project: Project, series: Periods, n_jobs: int | None, progress: Progress) -> Project:
    """The communities continue those of the last fit, or else those from before a filter."""
    pairs, pins = project.knowledge.on(series.pooled)
    fit = follow(
        series.networks,
        series.pooled,
        pairs,
        k=project.k,
        method=project.method,
        seed=project.seed,
        pins=pins,
        weighted=project.weighted,
        n_jobs=n_jobs,
        progress=progress,
    )
    if series.fit or project.shelf.communities:
        fit = fit.continuing(series.fit or _recalled(series, project.shelf))
    return answered(replace(project, series=replace(series, tests={}), significance=None), fit)


def answered(project: Project, fit: Series | None) -> Project:
    """Take `fit`, with its identities, as the answer to what the project now asks."""
    assert project.series
    series = replace(project.series, fit=fit, asked=project.asked)
    return replace(project, series=series, result=series.results.get(series.period))


def ending_in(project: Project, fit: Series) -> Project:
    """A new project of the same periods, with the settings, knowledge and results of `fit`."""
    assert project.series
    results, shelf = {}, Knowledge()
    periods = zip(project.series.networks.items(), fit.results.values(), strict=True)
    for (label, network), result in periods:
        results[label] = replace(result, network=network)
        shelf = shelf.updated(network, result.pairs, result.pins)
    pairs, pins = shelf.on(project.network)
    weighted = any(result.weighted for result in results.values())
    project = project.with_settings(result.method, fit.k, result.seed, weighted)
    project = replace(project, pairs=pairs, pins=pins, shelf=shelf)
    return answered(project, Series(results, fit.notes, k=fit.k))


def _recalled(series: Periods, knowledge: Knowledge) -> Series:
    """The communities that are remembered, in the shape of a fit that another can continue."""
    results = {}
    for label, network in series.networks.items():
        identities, members = zip(*knowledge.members_in(label, network), strict=True)
        table = np.zeros((network.n_nodes, len(members)), dtype=bool)
        for column, positions in zip(table.T, members, strict=True):
            column[positions] = True
        results[label] = Result(
            network=network,
            method="",
            membership=table,
            strength=table,
            selection=pd.DataFrame(),
            reason="",
            identities=identities,
        )
    return Series(results)
