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
    """What ``compare`` gives. Each side's communities go by their own numbers.

    It has `nmi`, `table`, `moves`, `came`, `left` and `matches`, and the two results as `before`
    and `after`.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> change = compare(WSBMF(2).fit(B), WSBMF(2).fit([*B, [1, 1, 1, 0, 0]]))
    >>> change.matches, len(change.moves), change.came["node"].tolist()
    ({0: 0, 1: 1}, 0, ['R5'])
    """

    def plot(self, *, width: int = 900, height: int | None = None) -> go.Figure:
        """A Plotly flow diagram from the communities before to those after.

        `width` and `height` are in pixels. Without a height, the figure takes its own.

        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> model = WSBMF(2).fit(B)
        >>> compare(model, model).plot(width=600).layout.width
        600
        """
        from wsbmf_core.figures.flow import comparison_figure  # loads Plotly

        return _sized(comparison_figure(self), width, height)


class Tracked(Series):
    """What ``track`` gives: communities that keep their numbers, names and colours through time.

    Attributes:
        results: A ``Result`` for each period, by its label and in the order of time.
        notes: What to beware of, such as a period that was left out.
        k: The number of communities, if it was given.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> series = track({2020: B, 2021: B}, WSBMF(2))
    >>> series.results[2021].k, len(series.events)
    (2, 0)
    """

    def plot(
        self, *, part: int | str | None = None, width: int = 900, height: int | None = None
    ) -> go.Figure:
        """A Plotly flow diagram through the periods.

        Args:
            part: Count only this part's nodes, given by its name or its number from 0.
            width, height: In pixels. Without a height, the figure takes its own.

        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> track({2020: B, 2021: B}, WSBMF(2)).plot(width=600).layout.width
        600
        """
        from wsbmf_core.figures.flow import series_figure  # loads Plotly

        network = next(iter(self.results.values())).network
        part = None if part is None else network.part_index(part)
        return _sized(series_figure(self, part), width, height)


def compare(a: CommunityModel | Result | Project, b: CommunityModel | Result | Project) -> Compared:
    """What differs between two fits.

    Nodes are matched by name, and communities one to one by their members.

    Args:
        a, b: The fit before and the fit after: each a fitted model, a result or a project.

    Returns:
        A ``Compared``, with `nmi`, `table`, `moves`, `came`, `left`, `matches`, ``to_frame()``,
        ``summary()`` and ``plot()``.

    Raises:
        InputError: The two share no node.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> round(compare(WSBMF(2).fit(B), WSBMF(2, method="paper").fit(B)).nmi, 6)
    1.0
    """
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

    A period leans on those around it. So its result can differ from a fit of it alone, and adding
    a period may change earlier ones. Successive periods must share nodes on at least one side.

    Args:
        periods: ``{label: network}`` in the order of time, as ``read_periods`` gives; or a list,
            labelled from 0. A network is anything that ``as_network`` accepts. One without links
            is left out, with a note.
        model: A ``WSBMF`` that only lends its settings. A given k is that of each period.
        constraints, pins: As in ``WSBMF.fit``. They apply in every period that has their nodes.
        progress: As in ``WSBMF.fit``.

    Returns:
        A ``Tracked``, with `results`, `events`, `notes`, ``to_frame()``, ``path()``, ``summary()``
        and ``plot()``.

    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> list(track({2020: B, 2021: B}, WSBMF(2)).results)
    [2020, 2021]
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
