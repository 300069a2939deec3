"""Hold results against each other: two side by side, or a series of them through time."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from wsbmf_core.analysis.change.comparison import Comparison
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.change.tracking import follow, no_links
from wsbmf_core.building.doubts import warn_of_doubts
from wsbmf_core.building.periods import aligned, pooled
from wsbmf_core.constraints import Constraint, Pair
from wsbmf_core.errors import BrokenConstraintsWarning, InputError, NoLinks
from wsbmf_core.estimator import WSBMF
from wsbmf_core.method.pipeline import unmet_constraints, unused_weights
from wsbmf_core.model import CommunityModel
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress
from wsbmf_core.pins import Pins
from wsbmf_core.project.work import Project
from wsbmf_core.reading.inputs import as_network
from wsbmf_core.result import Result
from wsbmf_core.writing.notebook import progress_shown

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Compared(Comparison):
    def plot(self, *, width: int = 900, height: int | None = None) -> go.Figure:
        """A Plotly flow diagram from the communities before to those after."""
        from wsbmf_core.figures.flow import comparison_figure  # loads Plotly

        return _sized(comparison_figure(self), width, height)


class Tracked(Series):
    def plot(
        self, *, part: int | str | None = None, width: int = 900, height: int | None = None
    ) -> go.Figure:
        """A Plotly flow diagram through the periods, of all nodes or those of one part."""
        from wsbmf_core.figures.flow import series_figure  # loads Plotly

        network = next(iter(self.results.values())).network
        part = None if part is None else network.part_index(part)
        return _sized(series_figure(self, part), width, height)


def compare(a: CommunityModel | Result | Project, b: CommunityModel | Result | Project) -> Compared:
    """What differs between two fitted models, results or projects. Nodes are matched by name."""
    return Compared(_result_of(a), _result_of(b))


def track(
    periods: Mapping[Any, Any] | Iterable[Any],
    model: WSBMF | None = None,
    constraints: Iterable[Constraint | Pair] | None = None,
    *,
    pins: Pins | None = None,
    progress: Progress | bool = False,
) -> Tracked:
    """Fit a series so that a community keeps its number for as long as it lasts.

    `periods` has anything that ``as_network`` accepts for each label, in the order of time.
    `model` only lends its settings. The other arguments are those of ``fit``.
    """
    model = WSBMF() if model is None else model
    if not isinstance(model, WSBMF):
        raise InputError(f"track takes its settings from a WSBMF, not from {type(model).__name__}.")
    networks, notes = _networks(periods)
    whole = pooled(networks)
    settings, pairs, pinned = model._request(whole, constraints, pins)
    warn_of_doubts(max(networks.values(), key=lambda n: n.n_links), bool(model.weighted))
    with progress_shown(progress) as report:
        series = follow(
            networks, whole, settings, pairs, pinned, n_jobs=model.n_jobs, progress=report
        )
    for period, result in series.results.items():
        notes += unused_weights(result, "WSBMF(weighted=True)")
        if message := unmet_constraints(result):
            warnings.warn(f"In {period}: {message}", BrokenConstraintsWarning, stacklevel=2)
    return Tracked(series.results, tuple(dict.fromkeys([*notes, *series.notes])), series.k)


def _networks(periods: Any) -> tuple[dict[Any, Network], list[str]]:
    if not isinstance(periods, Mapping | list | tuple) or not periods:
        raise InputError("Give the periods as {label: network}, as read_periods does.")
    networks, notes = {}, []
    for label, data in periods.items() if isinstance(periods, Mapping) else enumerate(periods):
        try:
            networks[label] = as_network(data)
        except InputError as error:
            if not isinstance(error, NoLinks) and getattr(data, "size", None) != 0:
                raise InputError(f"In the period {label}: {error}") from None
            notes.append(no_links(label))
    if not networks:
        raise InputError("No period has any link.")
    first = next(iter(networks.values()))
    for label, network in zip([*networks], aligned([*networks.values()]), strict=True):
        renamed = network.part_names != first.part_names and len(network.shape) == len(first.shape)
        networks[label] = replace(network, part_names=first.part_names) if renamed else network
    return networks, notes


def _result_of(fitted: object) -> Result:
    if isinstance(fitted, Project):
        return fitted.fitted
    if isinstance(fitted, CommunityModel):
        return fitted.result_
    if not isinstance(fitted, Result):
        raise InputError(
            f"compare takes two fitted models, results or projects, not {type(fitted).__name__}. "
            "For two labellings, use nmi."
        )
    return fitted


def _sized(figure: go.Figure, width: int, height: int | None) -> go.Figure:
    return figure.update_layout(width=width, height=height or figure.layout.height)
