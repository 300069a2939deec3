"""Bring a scope's fit up to date."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.change.tracking import follow
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.parallel import Progress
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.communities import Period
from wsbmf_core.project.scope import Fit, Inputs, KSearch, Scope
from wsbmf_core.result import Result


def expected_k(search: KSearch | None, inputs: Inputs) -> int | None:
    """The k that was set, or else that of the last search; None if k must be searched for again.

    A search stands until a constraint or a pin that it ran under goes, or the pins need more.
    """
    if inputs.settings.k or search is None:
        return inputs.settings.k
    stands = set(search.pairs) <= set(inputs.pairs)
    stands &= {pin.node for pin in search.pins} <= {pin.node for pin in inputs.pins}
    return search.k if stands and len(pinned_names(inputs.pins)) <= search.k else None


def refitted(
    scope: Scope,
    inputs: Inputs,
    n_jobs: int | None,
    progress: Progress,
    preview: Callable[[Result], object] | None,
    split_anyway: bool,
) -> Scope:
    """`scope` with a fit of `inputs`. The arguments are those of ``Project.refit``.

    The refined method remembers its search, and so always runs with k open. As published, a
    search is slow, so its k is held as constraints are added, for as long as they can be met.
    """
    settings, pairs, pins = inputs
    if scope.has_periods:
        series = follow(
            scope.networks, scope.all_nodes, settings, pairs, pins, n_jobs=n_jobs, progress=progress
        )
        return with_fit(scope, series, inputs)

    def fit(k: int | None) -> Result:
        return find_communities(
            scope.all_nodes,
            replace(settings, k=k),
            pairs,
            pins,
            n_jobs=n_jobs,
            progress=progress,
            preview=preview,
            memo=scope.memo,
        )

    if settings.k:
        return with_fit(scope, Series({None: fit(settings.k)}), inputs)
    last = scope.search if expected_k(scope.search, inputs) else None
    if last and (settings.method == "paper" or last.was_stopped):
        result = fit(last.k)
        too_few = (result.k == 1 and pairs) or any(pair.firm for pair in result.broken)
        if not too_few:
            return with_fit(scope, Series({None: result}), inputs)
        last = None
    result = fit(None)
    search = KSearch.of(result)
    if result.k_to_try and result.k == 1 and (split_anyway or (last and last.is_best_split)):
        k = result.k_to_try
        reason = f"{search.reason} The best split, with k = {k}, is shown instead."
        result, search = fit(k), replace(search, k=k, reason=reason)
    if last:
        search = last.followed_by(search)
    return with_fit(replace(scope, search=search), Series({None: result}), inputs)


def with_fit(scope: Scope, series: Series, inputs: Inputs | None) -> Scope:
    """Take `series` as the answer to `inputs`. Its communities continue those that were there."""
    communities, networks = scope.annotations.communities, scope.networks
    series = communities.recognised_in(series, networks)
    communities = communities.after(series, networks)
    # The results keep their namesakes too, so that new labels rename nothing.
    series = series.with_identities(communities.identities)
    annotations = replace(scope.annotations, communities=communities)
    return replace(scope, annotations=annotations, fit=Fit(series, inputs))


def with_result(scope: Scope, period: Period, result: Result, inputs: Inputs) -> Scope:
    """Take a result that was fitted elsewhere. It is up to date if it answers `inputs`."""
    series = Series({period: result})
    if result.network.n_nodes != scope.networks[period].n_nodes:
        return replace(scope, fit=Fit(series))
    if scope.fit and scope.has_periods:
        others = scope.fit.series
        results = {**others.results, **series.continuing(others).results}
        return with_fit(scope, replace(others, results=results), scope.fit.inputs)
    return with_fit(scope, series, inputs if answers(result, scope.search, inputs) else None)


def answers(result: Result, search: KSearch | None, inputs: Inputs) -> bool:
    """Whether `result` has the settings, constraints and pins of `inputs`, and the k expected."""
    fitted = replace(result.settings, k=result.k, n_init=None), set(result.pairs), result.pins
    asked = replace(inputs.settings, k=expected_k(search, inputs)), set(inputs.pairs), inputs.pins
    return fitted == asked
