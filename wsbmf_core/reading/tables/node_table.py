"""A table of nodes that goes with a table of links, as Gephi, igraph and Cytoscape keep them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import graph_from_records
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.guessing import words
from wsbmf_core.reading.tables.shared_names import links_among
from wsbmf_core.reading.text.grid import Grid
from wsbmf_core.wording import counted, quoted

_MOST_COLUMNS = 6


@dataclass(frozen=True)
class NodeTable:
    """A table under one row of titles, and the name of its file or sheet."""

    name: str
    grid: Grid

    def describes(self, links: Grid) -> bool:
        """Whether one column lists both ends of `links`, whereas a chain's next file has one."""
        if min(len(self.grid), len(links), links.width) < 2 or _end_columns(self.grid.row(0)):
            return False
        titled = _end_columns(links.row(0))
        a, b = (set(links.column(c)[1:]) - {""} for c in titled or (0, 1))
        ids = set(self.grid.column(key := self.key_column(a | b))[1:])
        if len(ids) < 0.95 * (len(self.grid) - 1) or not (a and b):
            return False
        # Two sides that are each numbered from 1 overlap by chance.
        is_named = bool(re.search("node|vert", f"{self.name} {self.grid.row(0)[key]}", re.I))
        is_one_set = a.isdisjoint(b) or is_named or (bool(titled) and key == 0)
        return is_one_set and all(len(end & ids) >= 0.8 * len(end) for end in (a, b))

    def key_column(self, names: set[str]) -> int:
        columns = range(min(self.grid.width, _MOST_COLUMNS))
        titles = self.grid.row(0)
        return max(
            columns,
            key=lambda c: (len(names.intersection(self.grid.column(c))), titles[c].lower() == "id"),
        )


def with_node_table(network: Network, table: NodeTable, reading: Reading) -> Network:
    """Treat both as one graph, so that the nodes' columns give names, sides and labels."""
    if len(table.grid) < 2:
        raise reading.error(f"{quoted(table.name)} lists no nodes. Check {hint('node_table')}.")
    linked = set(network.node_names)
    titles, key = table.grid.row(0), table.key_column(linked)
    rows = map(table.grid.row, range(1, len(table.grid)))
    records = {
        row[key]: {t: v for c, (t, v) in enumerate(zip(titles, row, strict=True)) if t and c != key}
        for row in rows
        if row[key]
    }
    reading.settle("node_table", table.name)
    reading.note(
        f"{quoted(table.name)} was read as the table of nodes.",
        "node_table",
        f"If it holds links, use {hint('node_table', False)}.",
    )
    if unlisted := [name for name in dict.fromkeys(network.node_names) if name not in records]:
        reading.note(f"Added {counted(len(unlisted), 'node')} that only the links mention.")
    records |= {name: {} for name in unlisted}
    notes, tagged = list(reading.notes), reading.tagged
    try:
        whole = _as_graph(network, records, reading)
        if len(records) == len(linked) or reading.settled["side_by"] != "links":
            return whole
    except InputError:
        if len(records) == len(linked) or reading.settled.get("side_by") != "links":
            raise
    reading.notes[:], reading.tagged = notes, tagged
    n_unlinked = len(records) - len(linked)
    reading.note(f"Left out {counted(n_unlinked, 'node')} with no link and nothing to give a side.")
    return _as_graph(network, {n: r for n, r in records.items() if n in linked}, reading)


def _as_graph(network: Network, records: dict[str, dict[str, str]], reading: Reading) -> Network:
    nodes = graph_from_records(list(records.items()), [], reading)
    graph = replace(nodes, links=links_among(network, list(records), reading))
    return network_from_graph(graph, reading, apply_meanings=False)


def _end_columns(titles: Sequence[str]) -> tuple[int, int] | None:
    ends = [words.names_end(title) for title in titles]
    return (ends.index("source"), ends.index("target")) if {"source", "target"} <= {*ends} else None
