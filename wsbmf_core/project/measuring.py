"""What is measured of a project's result on request: chance, stability, and the curves over k."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from wsbmf_core.analysis.agreement.scores import modularity
from wsbmf_core.analysis.change.tracking import follow
from wsbmf_core.analysis.trust.curve import with_density
from wsbmf_core.analysis.trust.significance import Significance, significance
from wsbmf_core.analysis.trust.stability import (
    Stability,
    joint_stability,
    ks_to_measure,
    node_stability,
)
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.pipeline import find_communities, refined_levels
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.scope import Fit
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.settings import most_communities

RESAMPLES = 20
"""How many refits measure a project's stability."""


def tested(
    project: Project, n_shuffles: int, n_jobs: int | None = None, progress: Progress = no_progress
) -> Project:
    """With a test of the result that is shown against chance."""
    return with_test(project, _against_chance(project, n_shuffles, n_jobs, progress))


def _against_chance(
    project: Project, n_shuffles: int, n_jobs: int | None, progress: Progress
) -> Significance:
    """A shuffle is one network, so a period is fitted alone too."""
    shown, search = project.fitted, project.search
    if not project.series:
        # The density of a best split can only be held against splits with as many communities.
        is_split = project.method == "paper" and search is not None and search.is_best_split
        return significance(shown, project.k is None and not is_split, n_shuffles, n_jobs, progress)
    most = most_communities(shown.network)
    settings = replace(project.inputs.settings, k=project.k and min(project.k, most))
    pins = shown.pins if len(pinned_names(shown.pins)) <= most else ()
    alone = find_communities(shown.network, settings, shown.pairs, pins, n_jobs=n_jobs)
    return of_shown(significance(alone, project.k is None, n_shuffles, n_jobs, progress), shown)


def of_shown(found: Significance, shown: Result) -> Significance:
    """The test of a period's own fit, with the modularity of the communities that are shown."""
    own = modularity(shown.network, shown.labels, weighted=shown.weighted)
    return replace(found, own_modularity=own)


def with_test(project: Project, found: Significance | None) -> Project:
    """Keep `found` with the result that is shown, for as long as that stands."""
    fit = project.scope.fit
    if fit is None or found is None:
        return project
    fit = replace(fit, tests={**fit.tests, project.scope_period: found})
    return project.with_scope(replace(project.scope, fit=fit))


def with_stability(
    project: Project,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
    *,
    by_k: bool = False,
) -> Project:
    """Measure the stability of the result that is shown, and `by_k` that of the k around it.

    Periods are refitted together, as they were fitted, and so all are measured at once.
    """
    if project.series:
        return _with_stability_of_periods(project, n_jobs, progress)
    ks = ks_to_measure(project.fitted, selection(project)) if by_k else []
    return with_known_stability(
        project, node_stability(project.fitted, RESAMPLES, n_jobs, progress, ks)
    )


def _with_stability_of_periods(project: Project, n_jobs: int | None, progress: Progress) -> Project:
    fit, (settings, pairs, pins) = project.scope.fit, project.inputs
    assert fit
    results, whole = fit.series.results, project.all_nodes

    def refit(networks: list[Network], seed: int) -> list[Result]:
        periods, seeded = dict(zip(results, networks, strict=True)), replace(settings, seed=seed)
        return [*follow(periods, whole, seeded, pairs, pins, n_jobs=1).results.values()]

    found = joint_stability([*results.values()], refit, RESAMPLES, n_jobs, progress)
    fit = replace(fit, stability=dict(zip(results, found, strict=True)))
    return project.with_scope(replace(project.scope, fit=fit))


def with_known_stability(project: Project, found: Stability | None) -> Project:
    """Keep `found` with the result that is shown, for as long as that stands."""
    fit = project.scope.fit
    if fit is None or found is None:
        return project
    fit = replace(fit, stability={**fit.stability, project.scope_period: found})
    return project.with_scope(replace(project.scope, fit=fit))


def with_measurements_of(project: Project, other: Project) -> Project:
    """Add what `other`, an earlier or later state of the work, has measured of the same fits."""
    scopes = dict(project.scopes)
    for path in scopes.keys() & other.scopes.keys():
        own, theirs = scopes[path].fit, other.scopes[path].fit
        if own and theirs and (theirs.tests or theirs.stability) and _is_same(own, theirs):
            tests, stability = {**own.tests, **theirs.tests}, {**own.stability, **theirs.stability}
            scopes[path] = replace(scopes[path], fit=replace(own, tests=tests, stability=stability))
    return project if scopes == project.scopes else replace(project, scopes=scopes)


def _is_same(one: Fit, other: Fit) -> bool:
    """A new name or label leaves a fit its very arrays."""
    first, second = (next(iter(fit.series.results.values())) for fit in (one, other))
    return first.membership is second.membership


def selection(project: Project) -> pd.DataFrame:
    """The table over k, as far as it is known without further work."""
    return (project.search or project.fitted).selection


def full_selection(
    project: Project, n_jobs: int | None = None, progress: Progress = no_progress
) -> pd.DataFrame:
    """`selection` with the density curve, which is computed when it is first asked for."""
    found, network = project.search or project.fitted, project.network

    def complete() -> pd.DataFrame:
        matrices = build_matrices(network, found.pairs, found.pins, project.uses_weights)
        return with_density(found.selection, matrices, project.seed, n_jobs, progress)

    asked = project.seed, project.uses_weights, found.pairs, found.pins, found.selection.to_json()
    return project.scope.memo(("selection", project.scope_period), (network, asked), complete)


def table_by_k(project: Project, known: pd.DataFrame) -> pd.DataFrame:
    """A `known` table over k, with the stability as far as that has been measured."""
    return project.stability.beside_ks(known) if project.stability else known


def levels(project: Project) -> tuple[int, ...]:
    """The values of k that the last search supports, coarse to fine."""
    return (project.search or project.fitted).levels


def full_levels(project: Project, progress: Progress = no_progress) -> tuple[int, ...]:
    """`levels` with the finer one that a refined search leaves until it is asked for."""
    search = project.search
    if project.method != "refined" or search is None or search.levels in ((), (1,)):
        return levels(project)
    network, memo = project.network, project.scope.memo
    return refined_levels(network, search.pairs, project.uses_weights, search.k, memo, progress)
