"""Read a series of networks: from a column of periods or dates, or from a file for each period."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from wsbmf_core.building.hints import hint
from wsbmf_core.building.names import numbered, unique_names
from wsbmf_core.building.options import Column, Options
from wsbmf_core.building.periods import Series, aligned, cut_into_periods, in_time_order, pooled
from wsbmf_core.building.questions import read_or_default
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError, NoLinks
from wsbmf_core.network import Network
from wsbmf_core.reading.inputs import read_data
from wsbmf_core.reading.networks import filtered, read_file, sort_files
from wsbmf_core.reading.source import File, load_file
from wsbmf_core.wording import some_of

Piece = tuple[str, Network | None, Reading]
"""A source's label, its network (None if it has no links), and how it was read."""


def read_periods(
    source: Any,
    period: Column | None = None,
    *,
    every: Literal["year", "month"] | None = None,
    **options: Any,
) -> dict[str, Network]:
    r"""A network for each period, by its label and in the order of time.

    A period holds the nodes that its rows mention. One without links is left out, with a note.

    Args:
        source: A file or DataFrame with a column of periods or dates; or a list of files or of
            whatever ``as_network`` takes, one for each period; or a dict of those by label.
        period: That column; guessed if left out. Where no column has the title, ``"year"`` and
            ``"month"`` cut the column of dates.
        every: What dates are cut into. By default months, or years if they span more than three.
        options: Those of ``read_network``.

    Returns:
        ``{label: Network}``, ready for ``track``. The labels are text.

    >>> import io
    >>> rows = "person,club,year\nAnn,chess,2020\nBob,chess,2020\nBob,judo,2021"
    >>> read_periods(io.StringIO(rows), period="year")["2020"]
    <Network: 2 person + 1 club, 2 links>
    """
    if isinstance(source, Mapping):
        labels, sources = [str(label) for label in source], list(source.values())
    else:
        labels, sources = [], list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("There are no periods to read. Give a table, or a file for each period.")
    checked = Options.checked(period=period, every=every, **options)
    pieces = list(_pieces(sources, labels, checked))
    return series_of(pieces, checked.threshold, checked.max_unknown, keep_order=bool(labels))


def file_labels(files: Sequence[File]) -> tuple[str, ...]:
    """Their names without the ending, or their folders' where the names are all alike."""
    stems = [Path(file.name).stem for file in files]
    if len(set(stems)) == 1 < len(files):
        folders = [file.path.absolute().parent.name for file in files if file.path]
        return tuple(folders if len(set(folders)) == len(files) else numbered(len(files)))
    return unique_names(stems)


def series_of(
    pieces: Sequence[Piece],
    threshold: float | None = None,
    max_unknown: float | None = None,
    keep_order: bool = False,
) -> dict[str, Network]:
    """Cut each piece that has periods, pool the pieces of each period, and apply the filters."""
    found: dict[str, list[Network]] = {}
    # A period's file may hold nothing but the header, which alone looks like a link.
    headers = {network.part_names for _, network, _ in pieces if network}
    pieces = [(a, None if n and tuple(n.node_names) in headers else n, r) for a, n, r in pieces]
    if not (networks := [network for _, network, _ in pieces if network]):
        raise NoLinks("No period has any links. Check that these are the right files.")
    for label, network, reading in pieces:
        series: Series = {label: network}
        if network and reading.tagged and reading.tagged.periods is not None:
            series = cut_into_periods(network, reading.tagged)
        elif reading.options.period or reading.options.every:
            if network:
                raise reading.error(
                    "only a table can have a column of periods. Save the links as CSV, or give a "
                    f"file for each period and leave out {hint('period')}."
                )
            continue
        for own, each in series.items():
            found.setdefault(own, []).extend([each] if each else [])
    if len({len(network.shape) for network in networks}) > 1:
        raise InputError("The periods differ in their number of parts. Give each the same sides.")
    labels = list(found) if keep_order else in_time_order(list(found))
    periods = {}
    for label in labels:
        # One file is cut the same way up throughout.
        own_networks = (
            aligned([networks[0], *found[label]])[1:] if len(pieces) > 1 else found[label]
        )
        if not own_networks:
            continue
        network = own_networks[0] if len(own_networks) == 1 else pooled(own_networks)
        if threshold is None or not all(block.max() < threshold for block in network.weights):
            periods[label] = filtered(network, threshold, max_unknown)
    if not periods:
        raise InputError(f"A threshold of {threshold:g} leaves no links in any period.")
    empty = [label for label in labels if label not in periods]
    notes = [f"Left out for having no links: {some_of(empty, 10)}."] * bool(empty)
    return {
        label: replace(network, part_names=networks[0].part_names).with_notes(*notes)
        for label, network in periods.items()
    }


def _pieces(sources: list[Any], labels: list[str], options: Options) -> Iterator[Piece]:
    if all(isinstance(each, str | os.PathLike) or hasattr(each, "read") for each in sources):
        loaded = list(map(load_file, sources))
        sources, side_files = (loaded, []) if labels else sort_files(loaded, options.node_table)
        names = labels or file_labels(sources)
    else:
        names = labels or numbered(len(sources))
    if len(sources) == 1 and not labels and options.period is None:
        options = replace(options, period=True)
    for label, source in zip(names, sources, strict=True):
        try:
            if isinstance(source, File):
                read = partial(read_file, source, side_files)
                yield label, *read_or_default(read, Reading(source.name, options))
            else:
                yield label, *read_data(source, options)
        except NoLinks:
            if len(sources) == 1:
                raise
            yield label, None, Reading(label, options)
