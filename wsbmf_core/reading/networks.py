"""Read a network from a file, or from several that form a chain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from wsbmf_core.building.chain import join_networks
from wsbmf_core.building.doubts import doubts
from wsbmf_core.building.names import unique_names
from wsbmf_core.building.options import OPTION_NAMES, Column, Options, hint
from wsbmf_core.building.periods import aligned, have_same_sides, pooled
from wsbmf_core.building.questions import read_or_default
from wsbmf_core.building.record import Reading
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

Words = str | float | Sequence[str | float]

_MOST_TO_PAIR = 12


def read_network(
    source: Source | Sequence[Source],
    *,
    member: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    layout: Literal["edges", "matrix", "lists", "baskets", "ticks"] | None = None,
    header: bool | None = None,
    row_names: Column | bool | None = None,
    nodes: Sequence[Column] | None = None,
    spread: Column | Sequence[Column] | None = None,
    split: str | Literal[False] | None = None,
    missing: Words | None = None,
    weight: Column | bool | None = None,
    labels: Column | Sequence[Column] | None = None,
    totals: bool | None = None,
    link: Words | None = None,
    no_link: Words | None = None,
    unknown: Words | None = None,
    votes: bool | None = None,
    blank: Literal["unknown", "zero", "one"] | None = None,
    kind: Column | bool | None = None,
    signed: bool | None = None,
    directed: bool | None = None,
    period: Column | bool | None = None,
    every: Literal["year", "month"] | None = None,
    pool: bool | None = None,
    node_table: str | int | None = None,
    names: str | None = None,
    side_by: str | None = None,
    first_side: int | str | Sequence[str] | None = None,
    drop_same_side: bool | None = None,
    threshold: float | None = None,
    max_unknown: float | None = None,
) -> Network:
    r"""Read a network. Whatever an option leaves open is guessed, and told in its ``notes``.

    A column is given by its header, or by its number in the file, from 1.
    Where several readings are plausible, the error lists them with the options for each.

    Args:
        source: A path or an open file, binary or text, packed or not. A list of them is a chain
            of parts, joined by the names they share; it may include files or a table of nodes.
        member: The file in a zip or tar archive: its name, or its number from 1.
        format: One of text, excel, ods, parquet, r, npz, mat, json, pajek, graphml, gexf, gml,
            mtx, konect, dl, gmt and sif.
        encoding: That of the text, such as ``"cp1250"``.
        delimiter: The character between cells; a space stands for any run of spaces and tabs.
        decimal: The decimal mark.
        sheet: The sheet of a workbook, the variable of a .mat, .npz or R file, or the network of
            a Pajek or DL file that has several: its name, or its number from 1.
        cells: The range that holds the table: ``"E4:AT94"``, or ``"A3"`` for all from there on.
        layout: ``"edges"`` has a link on each row; ``"matrix"`` has rows × columns; ``"lists"``
            has a node on each row, followed by all that it is linked to; ``"baskets"`` has only
            the latter; ``"ticks"`` has a column for each option, whose text a tick repeats.
        header: Whether the table's first row is a header rather than data.
        row_names: The column that names a matrix's rows, or False if none does.
        nodes: The two columns of an edge list that hold the nodes; 0 makes each row a node.
        spread: More columns that hold nodes of the second side.
        split: What stands between the names in a node column whose cells list several, or False.
        missing: What stands in a node column where there is no node, such as ``"NA"``.
        weight: The column or the link attribute with the weights, or False to count every
            listed pair as a link.
        labels: Columns that hold known classes, for ``Network.attributes``, rather than nodes.
        totals: Whether a row or column that holds totals or sampling effort is dropped.
        link: What stands in cells for a link, such as ``"p"``.
        no_link: What stands in cells for no link, such as ``["absent", -1]``.
        unknown: What stands in cells that are unknown, such as ``"n/a"``.
        votes: Whether numbers are Voteview's codes: 1 to 3 a link, 4 to 6 none, the rest unknown.
        blank: What a blank cell means: unknown, zero (no link) or one (a link).
        kind: The column or link attribute that says which kind each link is, or True if a matrix's
            cells do. Each node of the second side then gets a copy for each kind.
        signed: Whether a negative weight is a second kind of link.
        directed: Whether a link that runs back, from the second side to the first, is one too.
        period: The column of periods or dates. They are pooled here; see ``read_periods``.
        every: What dates are cut into.
        pool: Whether several files have the same two sides, and their links are added up.
        node_table: The file or sheet that lists the nodes, by name or number; False if none does.
        names: The node attribute that holds the names, or ``"id"`` for the file's own ids.
        side_by: The node attribute or Pajek partition that gives the sides, or ``"links"`` to
            deduce them. In a table, ``"links"`` makes a name one node wherever it stands.
        first_side: How many of a graph's nodes, from the first, are one side; or the values of
            `side_by` that form it, or the name of one of its nodes.
        drop_same_side: Drop links within a side instead of refusing the graph.
        threshold: The least weight that counts as a link. With it, a negative weight is none.
        max_unknown: Drop nodes with more than this share of unknown cells; the paper uses 0.3.

    Raises:
        InputError: The input is unreadable, ambiguous or too large.

    >>> import io
    >>> read_network(io.StringIO("person,event\nAnn,Picnic\nAnn,Dance\nBob,Dance"))
    <Network: 2 person + 2 event, 3 links>
    """
    arguments = locals()
    options = Options.checked(**{name: arguments[name] for name in OPTION_NAMES})
    sources = source if isinstance(source, list | tuple) else [source]
    loaded = [load_file(each) for each in sources]  # type: ignore[arg-type]
    files, side_files = sort_files(loaded, options.node_table)
    networks = [
        read_or_default(partial(read_file, file, side_files), Reading(file.name, options))[0]
        for file in files
    ]
    network = filtered(
        combine(networks, [file.name for file in files], pool), threshold, max_unknown
    )
    return network.with_notes(*doubts(network))


def sort_files(
    files: Sequence[File], node_table: str | int | None = None
) -> tuple[list[File], list[File]]:
    """The files that hold links, each with any table of its nodes, and the files of names."""
    if not files:
        raise InputError("There is no file to read. Give at least one.")
    side_files = [file for file in files if is_side_file(file.name)]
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


def combine(networks: Sequence[Network], names: Sequence[str], pool: bool | None = None) -> Network:
    """Pool networks that have the same sides, and join others into a chain."""
    if len(networks) == 1:
        return networks[0]
    if pool is None and have_same_sides(networks):
        way_out = f" For periods, use read_periods; for a chain, {hint('pool', False)}."
    elif pool:
        way_out = ""
    else:
        chain = join_networks(networks, names)
        return chain.with_notes(*_labels_as_parts(networks, names))
    titled = dict(zip(unique_names(names), aligned(networks), strict=True))
    notes = [f"{name}: {note}" for name, network in titled.items() for note in network.notes]
    note = f"Pooled {some_of(list(titled))}, which have the same sides.{way_out}"
    return replace(pooled(titled), notes=(*notes, note))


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
