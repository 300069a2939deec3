"""A project's tables. Those of a series have rows for each period, and `period` comes first."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate

import pandas as pd

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.description.labels import with_known_labels
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.project.state import SEPARATOR
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result


def subject(project: Project, one_period: bool = False) -> str:
    """What a file covers: the data, and any period and community.

    A file of a series covers all its periods, unless it can hold only `one_period`.
    """
    name, *communities = project.trail
    if project.period is not None and (project.path or one_period):
        name = f"{name}, {project.period}"
    return SEPARATOR.join([name, *communities])


def memberships(project: Project, part: int | str | None = None) -> pd.DataFrame:
    """The table of nodes; then any names of communities, any stability, and known labels."""
    fit = project.series.fit if project.series else None
    results = [*fit.results.values()] if fit else [project.fitted]
    table = (fit or project.fitted).to_frame()
    if any(community.name for result in results for community in result.communities):
        titles = (fit or Series({"": project.fitted})).titles
        table["community_name"] = table["community"].map({**titles, -1: ""})
    ends = accumulate(result.network.n_nodes for result in results)
    labelled = []
    for result, end in zip(results, ends, strict=True):
        own = table.iloc[end - result.network.n_nodes : end]
        if found := stability_of(project, result):
            own = found.beside_nodes(own)
        labelled.append(with_known_labels(own, result.network))
    return of_part(_stacked(labelled), project, part)


def stability_of(project: Project, result: Result) -> Stability | None:
    """The stability of one of the project's results, if it has been measured."""
    fit = project.scope.fit
    measured = fit.stability.items() if fit else ()
    return next((found for at, found in measured if project.scope.results[at] is result), None)


def each_period(project: Project, table: Callable[[Result], pd.DataFrame]) -> pd.DataFrame:
    """The `table` of the project's result, or those of its periods one below the other."""
    if project.series is None:
        return table(project.fitted)
    tables = []
    for label, result in project.series.results.items():
        own = table(result).rename(columns={"period": "period (label)"})
        tables.append(own.assign(period=label)[["period", *own]])
    return _stacked(tables)


def of_part(table: pd.DataFrame, project: Project, part: int | str | None) -> pd.DataFrame:
    if part is None:
        return table
    network = project.network
    return table[table["part"] == network.part_names[network.part_index(part)]]


def period_table(project: Project) -> pd.DataFrame:
    """A row for each period, with its p if any has been tested against chance."""
    series = project.series
    assert series
    rows = [
        (at, r.network.n_nodes, r.network.n_links, r.k, r.verdict)
        for at, r in series.results.items()
    ]
    table = pd.DataFrame(rows, columns=["period", "nodes", "links", "communities", "verdict"])
    tests = series.scope.fit.tests if series.scope.fit else {}
    if p := {at: round(found.p, 4) for at, found in tests.items()}:
        table["p"] = [p.get(at, "") for at in series.results]
    return table


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """A known label that only some periods have is empty in the others."""
    titles = [*dict.fromkeys(title for table in tables for title in table)]
    whole = [table.reindex(columns=titles, fill_value="") for table in tables]
    return pd.concat(whole, ignore_index=True)
