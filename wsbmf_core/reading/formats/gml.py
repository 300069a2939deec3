"""GML. NetworkX's reader refuses text beyond ASCII and repeated links, which are both common."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import Edge, Record, graph_from_records
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.wording import quoted

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&(#\d{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")


def read(file: File, reading: Reading) -> Network:
    nodes: list[tuple[str, Record]] = []
    edges: list[Edge] = []
    text = decode(file.data, reading)
    for kind, record, end in _records(text, reading):
        needed = ("id",) if kind == "node" else ("source", "target")
        if missing := [key for key in needed if key not in record]:
            raise reading.error(f"this {kind} has no {missing[0]}. Add it.", _line(text, end))
        if kind == "node":
            nodes.append((record.pop("id"), record))
        else:
            record.pop("id", None)
            edges.append((record.pop("source"), record.pop("target"), record))
    return network_from_graph(graph_from_records(nodes, edges, reading), reading)


def _records(text: str, reading: Reading) -> Iterator[tuple[str, dict[str, str], int]]:
    """The kind, the plain values and the end of each node and edge."""
    path: list[str] = []
    record: dict[str, str] = {}
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and path:
            if len(path) == 2:
                if path[1] in ("node", "edge"):
                    yield path[1], record, match.start()
                record = {}
            path.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            raise reading.error(
                f"{quoted(token)} is out of place. Check the quotes and brackets before it.",
                _line(text, match.start()),
            )
        else:
            if token == "[":
                path.append(key.lower())
            elif len(path) == 2:
                record[key] = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            key = None
    if path:
        raise reading.error("the file ends before its brackets close. Export it again.")


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
