"""Read a network from a file, or from several that form a chain."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from wsbmf_core.building.chain import join_networks
from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.hints import hint, wording
from wsbmf_core.building.names import unique_names
from wsbmf_core.building.options import ABOUT, Options
from wsbmf_core.building.periods import aligned, have_same_sides, pooled
from wsbmf_core.building.questions import read_or_default
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unlisted import with_unmet_pairs_unknown
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.archives import archived_files, is_archive
from wsbmf_core.reading.formats import guess_format, read_format
from wsbmf_core.reading.name_files import is_side_file, side_files_near, with_names
from wsbmf_core.reading.sheets import read_one_of
from wsbmf_core.reading.source import File, Source, load_file
from wsbmf_core.reading.tables.node_table import NodeTable
from wsbmf_core.reading.text.delimited import text_grid
from wsbmf_core.wording import quoted, some_of

F = TypeVar("F", bound=Callable[..., Any])

_MOST_TO_PAIR = 12


def _with_every_option(function: F) -> F:
    """Let ``help`` and editors list the keywords that `function` takes as ``**options``."""
    signature = inspect.signature(function)
    keywords = [
        inspect.Parameter(f.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=f.type)
        for f in fields(Options)
    ]
    parameters = [signature.parameters["source"], *keywords]
    function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    lines = []
    for name, about in ABOUT.items():
        text = f"{name}: {about.help[0].upper()}{about.help[1:]}."
        if about.choices:
            text += f" One of {', '.join(map(repr, about.choices))}."
        if about.none:
            text += f" With {[] if about.takes == 'list' else False}, {about.none}."
        lines.append(textwrap.fill(text, 100, initial_indent=" " * 8, subsequent_indent=" " * 12))
    function.__doc__ = (function.__doc__ or "").replace("{options}", "\n".join(lines).lstrip())
    return function


@_with_every_option
def read_network(source: Source | Sequence[Source], **options: Any) -> Network:
    r"""Read a network. Whatever an option leaves open is guessed, and told in its ``notes``.

    Every option is a keyword. ``help(read_network)`` lists them all below, from the fields of
    ``wsbmf_core.building.options.Options``; docs/formats.md says under "Options" what is guessed
    without each. `kind`, `signed` and `directed` tell kinds of link apart.

    A column is given by its header, or by its number in the file, from 1.
    Where several readings are plausible, the error lists them with the options for each.

    Args:
        source: A path or an open file, binary or text, packed or not; or a 10x folder. A list of
            them is a chain of parts, joined by the names they share; it may include files of
            names or a table of nodes.
        {options}

    Returns:
        The network, with the known labels that the file gives.

    Raises:
        InputError: The input is unreadable, ambiguous or too large.

    Warns:
        AmbiguousInputWarning: The plain one of several readings was taken. It lists the others.

    >>> import io
    >>> read_network(io.StringIO("person,event\nAnn,Picnic\nAnn,Dance\nBob,Dance"))
    <Network: 2 person + 2 event, 3 links>
    """
    checked = Options.checked(**options)
    sources = source if isinstance(source, list | tuple) else [source]
    loaded = [load_file(each) for each in sources]  # type: ignore[arg-type]
    files, side_files = sort_files(loaded, checked.node_table)
    networks = [
        read_or_default(partial(read_file, file, side_files), Reading(file.name, checked))[0]
        for file in files
    ]
    names = [file.name for file in files]
    network = combine(networks, names, checked.pool, checked.unlisted)
    network = filtered(network, checked.threshold, checked.max_unknown)
    return network.with_notes(*doubts(network))


def sort_files(
    files: Sequence[File], node_table: str | int | None = None
) -> tuple[list[File], list[File]]:
    """The files that hold links, each with any table of its nodes, and the files of names."""
    if not files:
        raise InputError("There is no file to read. Give at least one.")
    names = [file.name for file in files]
    side_files = [file for file in files if is_side_file(file.name, names)]
    if len(side_files) == len(files):
        side_files = []
    files = [file for file in files if file not in side_files]
    return _with_node_tables(files, node_table), side_files


def read_file(file: File, side_files: Sequence[File], reading: Reading) -> Network:
    """Read one file, recording in `reading` each guess up to the end or to a failure."""
    if not is_archive(file):
        return reading.finish(_read_named(file, side_files or side_files_near(file), reading))
    files, side_files = sort_files(archived_files(file, reading), reading.options.node_table)
    names = [each.name for each in files]

    def read(index: int, trial: Reading) -> Network:
        trial.name = f"{file.name}, {names[index]}"
        try:
            return _read_named(files[index], side_files, trial)
        finally:
            trial.name = file.name

    return reading.finish(read_one_of(names, range(len(files)), read, reading, "file", "member"))


def combine(
    networks: Sequence[Network],
    names: Sequence[str],
    pool: bool | None = None,
    unlisted: str | None = None,
) -> Network:
    """Pool networks that have the same sides, and join others into a chain."""
    if len(networks) == 1:
        return networks[0]
    if pool is None and have_same_sides(networks):
        way_out = f" For periods, use {wording().periods}; for a chain, {hint('pool', False)}."
    elif pool:
        way_out = ""
    else:
        chain = join_networks(networks, names)
        return chain.with_notes(*_labels_as_parts(networks, names))
    titled = dict(zip(unique_names(names), aligned(networks), strict=True))
    notes = [f"{name}: {note}" for name, network in titled.items() for note in network.notes]
    note = f"Pooled {some_of(list(titled))}, which have the same sides.{way_out}"
    network = pooled(titled)
    if unlisted == "unknown":
        network = with_unmet_pairs_unknown(network, list(titled.values()))
    return replace(network, notes=(*notes, note))


def _labels_as_parts(networks: Sequence[Network], names: Sequence[str]) -> Iterator[str]:
    for network, name in zip(networks, names, strict=True):
        nodes, classes = sorted((0, 1), key=lambda p: -network.shape[p])
        if len(network.shape) == 2 and (network.degrees[network.slices[nodes]] <= 1).all():
            yield (
                f"{name} gives each node one {quoted(network.part_names[classes])}, and these are "
                "fitted as a part of their own. If they are known labels, leave the file out."
            )


def filtered(
    network: Network, threshold: float | None = None, max_unknown: float | None = None
) -> Network:
    if threshold is not None:
        network = network.with_threshold(threshold)
    return network if max_unknown is None else network.drop_unknown(max_unknown)


def _read_named(file: File, side_files: Sequence[File], reading: Reading) -> Network:
    return with_names(read_format(file, reading), file, side_files, reading)


def _with_node_tables(files: list[File], wanted: str | int | None) -> list[File]:
    if len(files) < 2 or wanted is False:
        return files
    texts = [file for file in files[:_MOST_TO_PAIR] if guess_format(file) == "text"]
    if wanted is not None:
        names = [file.name for file in files]
        given = Path(wanted).name if isinstance(wanted, str) else wanted
        table = files[Reading(some_of(names)).pick("node_table", given, names, "file")]
        if any(guess_format(file) != "text" for file in files):
            raise InputError(
                f"{table.name}: a table of nodes and its links must be CSV or other text, "
                "or two sheets of one workbook."
            )
        return [replace(file, node_table=table) for file in files if file is not table]
    grids = {}
    for file in texts:
        with suppress(InputError):
            grids[file.name] = text_grid(file)
    for table in (file for file in texts if file.name in grids):
        nodes = NodeTable(table.name, grids[table.name])
        described = [n for n, grid in grids.items() if n != table.name and nodes.describes(grid)]
        if described:
            others = (file for file in files if file is not table)
            return [replace(f, node_table=table) if f.name in described else f for f in others]
    return files
