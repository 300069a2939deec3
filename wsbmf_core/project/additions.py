"""Add files of constraints, pins and labels to a project, and tell the first two from networks."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from wsbmf_core.constraints import Constraint
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project import labelling
from wsbmf_core.project.annotating import directory
from wsbmf_core.project.work import Project
from wsbmf_core.reading.constraints import CONSTRAINT_COLUMNS, read_constraints, records
from wsbmf_core.reading.label_tables import LabelTable
from wsbmf_core.reading.labels import Matched, NoNamesMatch, match_labels
from wsbmf_core.reading.pins import PIN_COLUMNS, read_pins
from wsbmf_core.reading.source import File, Source, load_file
from wsbmf_core.wording import counted, quoted

T = TypeVar("T")

_HEAD_BYTES = 2**16


@dataclass(frozen=True, eq=False)
class Addition:
    """A file of "constraints" or of "pins", and the first nodes that it names."""

    file: File
    kind: str
    nodes: tuple[str, ...]

    def may_be_a_network(self, beside: Network) -> bool:
        """The columns of a pins file also suit a list of links between strangers."""
        return self.kind == "pins" and not any(map(beside.has_name, self.nodes))


def recognise(file: File) -> Addition | None:
    """By its header and first rows, so that a large network is not read twice."""
    rows = _first_rows(file, CONSTRAINT_COLUMNS)
    if any(_is_kind(row["kind"]) for row in rows):
        return Addition(file, "constraints", tuple(row["a"] for row in rows))
    rows = _first_rows(file, PIN_COLUMNS)
    # A table of memberships has these columns too, and marks an outlier with the community -1.
    if rows and "entropy" not in rows[0]:
        return Addition(file, "pins", tuple(row["node"] for row in rows))
    return None


def with_additions(project: Project, additions: Iterable[Addition]) -> tuple[Project, list[str]]:
    """The project with them, and what each held. Raises InputError for a line that does not fit."""
    held = []
    for addition in additions:
        if addition.kind == "pins":
            project, count = with_pins_file(project, addition.file)
        else:
            project, count = with_constraints_file(project, addition.file)
        held.append(f"{addition.file.name} holds {counted(count, addition.kind[:-1])}.")
    return project, held


def with_constraints_file(project: Project, source: Source | File) -> tuple[Project, int]:
    """The project with the constraints of a CSV file, and their number."""
    network, constraints = _read(read_constraints, source, _directory(project), project.all_nodes)
    return project.annotated(network, constraints), len(constraints)


def with_pins_file(project: Project, source: Source | File) -> tuple[Project, int]:
    """The project with the pins of a CSV file, and their number."""
    network, pins = _read(read_pins, source, _directory(project), project.all_nodes)
    return project.annotated(network, pins=pins), len(pins)


def with_label_table(
    project: Project, table: LabelTable, part: str | None = None
) -> tuple[Project, Matched, list[str]]:
    """The project with the labels, how they matched, and that in words. They reach every node.

    Labels that the same table gave another part before are moved, and not doubled.
    """
    network = _directory(project)
    # A lone column goes by the order of the nodes, which the names of merges would upset.
    if all(grid.width == 1 for grid in table.grids):
        network = project.as_read
    try:
        matched = match_labels(table, network, part)
    except NoNamesMatch:
        network = project.all_nodes
        matched = match_labels(table, network, part)
    labelled = project.with_labels(matched.labels, network)
    sentences = _counted_as_read(project, matched, network).sentences(project.as_read)
    for title, other in _given_elsewhere(project, table, matched):
        labelled = labelled.with_scopes(labelling.without_label_in(labelled.scopes, title, other))
        sentences[0] += f" {quoted(title)} is taken off {network.part_names[other]}."
    return labelled, matched, sentences


def _counted_as_read(project: Project, matched: Matched, source: Network) -> Matched:
    """`source` also has the names that merges made, which are no further nodes."""
    bare = replace(project.as_read, attributes={})
    given = labelling.labelled(bare, matched.labels, source, project.scope.all_steps).attributes
    has_label = [*map(any, zip(*given.values(), strict=True))]
    return replace(matched, counts=tuple(sum(has_label[nodes]) for nodes in bare.slices))


def _given_elsewhere(
    project: Project, table: LabelTable, matched: Matched
) -> Iterator[tuple[str, int]]:
    """Each title and other part whose added labels are just what `table` would give it."""
    network, added = project.as_read, project.scopes[()].annotations.added_labels
    titles = [title for title in matched.labels if title in added]
    for part, nodes in enumerate(network.slices):
        if matched.counts[part] or not titles:
            continue
        try:
            other = match_labels(table, network, part)
        except InputError:
            continue
        if [sheet for sheet, _ in other.sheets] != [sheet for sheet, _ in matched.sheets]:
            continue
        for title in titles:
            own = other.labels.get(title, ())[nodes]
            if any(own) and own == network.attributes[title][nodes]:
                yield title, part


def without_label(project: Project, title: str) -> Project:
    """The project less the known label with this title. Raises InputError if it is in use."""
    return project.with_scopes(labelling.without_label(project.scopes, title))


def _directory(project: Project) -> Network:
    return directory(project.as_read, project.all_nodes)


def _read(
    reader: Callable[[Any, Network], T], source: Source | File, every: Network, shown: Network
) -> tuple[Network, T]:
    """Read a file against `every` node, shown or not; or else, against those that are `shown`.

    A name that two parts have is not ambiguous if only one of them is shown.
    """
    file = source if isinstance(source, File) else load_file(source)
    try:
        return every, reader(_opened(file), every)
    except InputError:
        with suppress(InputError):
            return shown, reader(_opened(file), shown)
        raise


def _opened(file: File) -> io.BytesIO:
    source = io.BytesIO(file.data)
    source.name = file.name
    return source


def _first_rows(file: File, columns: Sequence[str]) -> list[dict[str, str]]:
    head = file.data[:_HEAD_BYTES]
    if len(file.data) > _HEAD_BYTES:
        end = head.rfind(b"\n") + 1
        # In little-endian UTF-16 a zero byte completes the line's end.
        head = head[: end + head.startswith(b"\xff\xfe")]
    try:
        return [row for _, row in records(File(file.name, head), columns)]
    except InputError:
        return []


def _is_kind(word: str) -> bool:
    try:
        return bool(Constraint(0, 1, word.lower()))
    except InputError:
        return False
