"""Names that KONECT, the SuiteSparse collection and 10x Genomics keep in files beside the links."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from wsbmf_core.building.hints import hint
from wsbmf_core.building.names import tidy, unique_names
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File, load_file
from wsbmf_core.reading.text.decoding import decode

_AXIS_FILE = re.compile(r"(?:(.*)[-_.])?(row|col)(?:umn)?[-_]?(?:name|label)s?(\.\w+)?", re.I)
_KONECT_FILE = re.compile(r"(ent|meta|README)\.(?!(?:csv|tsv|xlsx?)$)([^.]+)(?:\.([^.]+)\..+)?.*")
_TENX_FILE = re.compile(r"(?:(.*)[-_.])?(genes|features|barcodes)\.tsv(?:\.gz)?", re.I)


def is_side_file(name: str, beside: Sequence[str] = ()) -> bool:
    """Whether a file of this name only holds names, given the names of the files `beside` it.

    >>> [is_side_file(name) for name in ("ent.web.user.name", "laws_rowname.txt", "laws.mtx")]
    [True, True, False]
    """
    if _TENX_FILE.fullmatch(name):
        return any(other.lower().endswith(".mtx") for other in beside)
    return bool(_AXIS_FILE.fullmatch(name) or _KONECT_FILE.fullmatch(name))


def side_files_near(file: File) -> list[File]:
    """The side files in the same folder that are named after `file`."""
    if file.path is None or not re.match(r"out\.|.*\.mtx$", file.name, re.IGNORECASE):
        return []
    try:
        paths = sorted(path for path in file.path.parent.iterdir() if path.is_file())
    except OSError:
        return []
    return [load_file(path) for path in paths if _subject(path.name) == _own_subject(file)]


def with_names(
    network: Network, file: File, side_files: Sequence[File], reading: Reading
) -> Network:
    """Name each part that has only numbers from the side file that fits it."""
    side_files = [
        f for f in side_files if _subject(f.name) in ("", _own_subject(file))
    ] or side_files
    kinds = _entity_names(side_files)
    if len(kinds) == len(network.shape):
        network = replace(network, part_names=unique_names(kinds))
    lists = [f for f in side_files if not f.name.startswith(("meta.", "README."))]
    if not lists or len(network.shape) != 2:
        return network
    reading.choices.setdefault("names", ["id"])
    if reading.settle("names", None) == "id":
        return network
    names, named = list(network.names), set()
    for side in sorted(lists, key=lambda f: not f.name.endswith((".name", ".title"))):
        lines = _lines(side)
        if _TENX_FILE.fullmatch(side.name):
            # A gene has its id and then its symbol; a barcode stands alone.
            lines = [line.split("\t")[:2][-1] for line in lines]
        part = _part_for(side.name, len(lines), network, kinds)
        # Such files also hold genders or years, which would make poor names.
        if part is None or part in named or len(set(lines)) * 2 <= len(lines):
            reading.note(f"{side.name} was not used: its {len(lines):,} lines name no part.")
            continue
        names[part] = unique_names([lines[_line_of(n)] or n for n in names[part]])
        named.add(part)
        text = f"The names of {network.part_names[part]} come from {side.name}."
        reading.note(text, "names", f"To keep the numbers, use {hint('names', 'id')}.")
    return replace(network, names=tuple(names))


def _subject(name: str) -> str | None:
    """The data set that a side file is named after."""
    if konect := _KONECT_FILE.fullmatch(name):
        return konect[2]
    if tenx := _TENX_FILE.fullmatch(name):
        return f"{name[: tenx.start(2)]}matrix"
    return (axis[1] or "") if (axis := _AXIS_FILE.fullmatch(name)) else None


def _own_subject(file: File) -> str:
    return file.name[4:] if file.name.startswith("out.") else file.name.rpartition(".")[0]


def _entity_names(side_files: Sequence[File]) -> list[str]:
    for file in side_files:
        if _TENX_FILE.fullmatch(file.name):
            return ["genes", "cells"]
        found = re.search(rb"^entity-names:(.*)", file.data, re.MULTILINE)
        if file.name.startswith("meta.") and found:
            return [kind.strip() for kind in found[1].decode(errors="replace").split(",")]
    return []


def _part_for(name: str, n_lines: int, network: Network, kinds: list[str]) -> int | None:
    """The part that a file is named after if it has a line for each node, or else of its length."""
    lengths = [_lines_needed(names) for names in network.names]
    if axis := _AXIS_FILE.fullmatch(name):
        part = int(axis[2].lower() == "col")
        return part if lengths[part] == n_lines else None
    if tenx := _TENX_FILE.fullmatch(name):
        part = int(tenx[2].lower() == "barcodes")
        return part if lengths[part] == n_lines else None
    titled = (p for p, kind in enumerate(kinds[:2]) if f".{kind}." in name)
    if (part := next(titled, -1)) >= 0:
        return part if 0 < lengths[part] <= n_lines else None
    return lengths.index(n_lines) if lengths.count(n_lines) == 1 else None


def _lines(file: File) -> list[str]:
    text = decode(file.data, Reading(file.name))
    return [tidy(line) for line in text.rstrip().split("\n")]


def _line_of(number: str) -> int:
    """The index of the name for a node called 7, R7 or C7; -1 for any other."""
    return int(match[1]) - 1 if (match := re.fullmatch(r"[RC]?([0-9]{1,9})", number)) else -1


def _lines_needed(names: Sequence[str]) -> int:
    """The highest number among the nodes, or 0 if they have names already."""
    indices = [_line_of(name) for name in names]
    return max(indices) + 1 if min(indices) >= 0 else 0
