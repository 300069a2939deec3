"""Tell files of constraints and of pins from networks, and add them to a project."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wsbmf_core.constraints import Constraint
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project.work import Project
from wsbmf_core.reading.constraints import CONSTRAINT_COLUMNS, read_constraints, records
from wsbmf_core.reading.pins import PIN_COLUMNS, read_pins
from wsbmf_core.reading.source import File
from wsbmf_core.wording import counted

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
        source = io.BytesIO(addition.file.data)
        source.name = addition.file.name
        if addition.kind == "pins":
            pins = read_pins(source, project.roster)
            project, amount = project.told(pins=pins), counted(len(pins), "pin")
        else:
            pairs = read_constraints(source, project.roster)
            project, amount = project.told(pairs), counted(len(pairs), "constraint")
        held.append(f"{addition.file.name} holds {amount}.")
    return project, held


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
