"""Read a network from a file, or from several that form a chain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from wsbmf_core.building.chain import join_networks
from wsbmf_core.building.options import OPTION_NAMES, Column, Options, hint
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import read_format
from wsbmf_core.reading.name_files import is_side_file, side_files_near, with_names
from wsbmf_core.reading.shared_names import settle_shared_names
from wsbmf_core.reading.source import File, Source, load_file

Words = str | float | Sequence[str | float]


def read_network(
    source: Source | Sequence[Source],
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | int | None = None,
    cells: str | None = None,
    layout: Literal["edges", "matrix", "lists"] | None = None,
    header: bool | None = None,
    row_names: Column | bool | None = None,
    nodes: Sequence[Column] | None = None,
    weight: Column | bool | None = None,
    labels: Column | Sequence[Column] | None = None,
    totals: bool | None = None,
    link: Words | None = None,
    no_link: Words | None = None,
    unknown: Words | None = None,
    blank: Literal["unknown", "zero", "one"] | None = None,
    names: str | None = None,
    side_by: str | None = None,
    first_side: int | str | Sequence[str] | None = None,
    drop_same_side: bool | None = None,
    threshold: float | None = None,
    max_unknown: float | None = None,
) -> Network:
    r"""Read a network. Whatever an option leaves open is guessed, and told in its ``notes``.

    A column is given by its header, or by its number in the file, from 1.

    Args:
        source: A path or an open file, binary or text, gzipped or not. A list of them is a chain
            of parts, joined by the names they share; it may include files of node names.
        format: One of text, excel, pajek, graphml, gexf, gml, mtx, konect, dl and mat.
        encoding: That of the text, such as ``"cp1250"``.
        delimiter: The character between cells; a space stands for any run of spaces and tabs.
        decimal: The decimal mark.
        sheet: The sheet of a workbook, the variable of a .mat file, or the network of a Pajek or
            DL file that has several: its name, or its number from 1.
        cells: The range that holds the table: ``"E4:AT94"``, or ``"A3"`` for all from there on.
        layout: ``"edges"`` has a link on each row; ``"matrix"`` has rows × columns; ``"lists"``
            has a node on each row, followed by all that it is linked to.
        header: Whether the table's first row is a header rather than data.
        row_names: The column that names a matrix's rows, or False if none does.
        nodes: The two columns of an edge list that hold the nodes.
        weight: The column or the link attribute with the weights, or False to count every
            listed pair as a link.
        labels: Columns that hold known classes, for ``Network.attributes``, rather than nodes.
        totals: Whether a row or column that is named as totals, or adds up as such, is dropped.
        link: What stands in cells for a link, such as ``"p"``.
        no_link: What stands in cells for no link, such as ``["absent", -1]``.
        unknown: What stands in cells that are unknown, such as ``"n/a"``.
        blank: What a blank cell means: unknown, zero (no link) or one (a link).
        names: The node attribute that holds the names, or ``"id"`` for the file's own ids.
        side_by: The node attribute or Pajek partition that gives the sides, or ``"links"`` to
            deduce them. In a table, ``"links"`` makes a name one node wherever it stands.
        first_side: How many of a graph's nodes, from the first, are one side; or the values of
            `side_by` that form it.
        drop_same_side: Drop links within a side instead of refusing the graph.
        threshold: The least weight that counts as a link.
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
    files, side_files = sort_files([load_file(each) for each in sources])  # type: ignore[arg-type]
    readings = [Reading(file.name, options) for file in files]
    networks = [read_file(f, side_files, r) for f, r in zip(files, readings, strict=True)]
    return combine(networks, [file.name for file in files], threshold, max_unknown)


def sort_files(files: Sequence[File]) -> tuple[list[File], list[File]]:
    """The files that hold links, and those that only name or describe their nodes."""
    if not files:
        raise InputError("There is no file to read. Give at least one.")
    side_files = [file for file in files if is_side_file(file.name)]
    if len(side_files) == len(files):
        return list(files), []
    return [file for file in files if not is_side_file(file.name)], side_files


def read_file(file: File, side_files: Sequence[File], reading: Reading) -> Network:
    """Read one file, recording in `reading` each guess up to the end or to a failure."""
    network = read_format(file, reading)
    network = with_names(network, file, side_files or side_files_near(file), reading)
    if "layout" in reading.settled:
        network = settle_shared_names(network, reading)
    for note in network.notes:
        reading.note(note)
    _note_unused_options(reading)
    return replace(network, notes=tuple(note.text for note in reading.notes))


def combine(
    networks: Sequence[Network],
    file_names: Sequence[str],
    threshold: float | None = None,
    max_unknown: float | None = None,
) -> Network:
    """Join the networks of several files, then apply the filters to the whole."""
    network = join_networks(networks, file_names)
    if threshold is not None:
        network = network.with_threshold(threshold)
    return network if max_unknown is None else network.drop_unknown(max_unknown)


def _note_unused_options(reading: Reading) -> None:
    given = [name for name in OPTION_NAMES if getattr(reading.options, name) is not None]
    for name in given:
        if name not in (*reading.settled, "threshold", "max_unknown"):
            reading.note(f"{hint(name)} has no effect on this file.")
