"""Pajek networks (.net) and projects (.paj). NetworkX's reader knows no two-mode networks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import numbered
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens
from wsbmf_core.reading.formats.infomap import read_bipartite
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.wording import quoted

_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")
_LINKS = ("bipartite", "links", "edges", "arcs")
# NetworkX writes a node's attributes as pairs of words after its place and shape.
_NAMED_SIDE = re.compile(r'\s(bipartite|type)\s+"?([^\s"]+)')

Triple = tuple[int, int, float]


@dataclass
class _Section:
    keyword: str
    argument: str
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)


def read(file: File, reading: Reading) -> Network:
    objects = _objects(decode(file.data, reading), reading)
    sections = {section.keyword: section for each in objects[:1] for section in each}
    if bipartite := sections.get("bipartite"):
        start = tokens.count([*bipartite.argument.split(), ""][0], bipartite.line, reading)
        links = [row for s in objects[0] if s.keyword in _LINKS for row in s.rows]
        named = sections["vertices"].rows if "vertices" in sections else []
        return read_bipartite(named, links, start, reading)
    vertices, *link_sections = _choose_network(objects, reading)
    n, first_side = _sizes(vertices, reading)
    names, attributes = _vertices(vertices, n, reading)
    triples: list[Triple] = []
    for section in link_sections:
        for triple in _links(section, n, first_side, reading):
            triples.append(triple)
            if len(triples) > limits.MAX_LINKS:
                limits.check_counts(reading.name, links=len(triples))
    attributes |= _partitions(objects, n)
    graph = UnsplitGraph(names, Links.from_triples(triples), attributes, first_side)
    return network_from_graph(graph, reading)


def _objects(text: str, reading: Reading) -> list[list[_Section]]:
    """The sections of each network, partition or vector, headed by the one that names it."""
    objects: list[list[_Section]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := re.match(r"\*([A-Za-z]+)\s*(.*)", line):
            section = _Section(heading[1].lower(), heading[2], number)
            if section.keyword in _OBJECTS:
                objects.append([])
            elif not objects:
                objects.append([_Section("network", "", number)])
            objects[-1].append(section)
        elif line and not line.startswith(("%", "#", "```", "/*")) and objects:
            objects[-1][-1].rows.append((number, line))
    return objects


def _choose_network(objects: list[list[_Section]], reading: Reading) -> list[_Section]:
    networks = [
        o for o in objects if o[0].keyword == "network" and o[1:] and o[1].keyword == "vertices"
    ]
    if not networks:
        raise reading.error("there is no network that opens with *Vertices. Add that line.")
    index = 0
    if len(networks) > 1:
        titles = [o[0].argument or f"network {i}" for i, o in enumerate(networks, 1)]
        reading.choices["sheet"] = titles
        two_mode = [len(o[1].argument.split()) > 1 for o in networks]
        guess = titles[two_mode.index(True) if any(two_mode) else 0]
        index = reading.pick("sheet", reading.settle("sheet", guess), titles, "network")
        text = f"Of {len(titles)} networks, {quoted(titles[index])} was read."
        reading.note(text, "sheet", f"For another, use {hint('sheet')}.")
    return networks[index][1:]


def _sizes(vertices: _Section, reading: Reading) -> tuple[int, int | None]:
    given = vertices.argument.partition("%")[0].split() or [""]
    n, *first_side = (tokens.count(word, vertices.line, reading) for word in given[:2])
    limits.check_counts(reading.name, nodes=n)
    return n, first_side[0] if first_side and 0 < first_side[0] < n else None


def _vertices(
    vertices: _Section, n: int, reading: Reading
) -> tuple[list[str], dict[str, list[str]]]:
    names = numbered(n)
    attributes: dict[str, list[str]] = {}
    for line, text in vertices.rows:
        number, name = tokens.vertex(text)
        position = tokens.position(number, n, line, reading)
        names[position] = name or number
        for title, value in _NAMED_SIDE.findall(text.partition(name or text)[2]):
            if title not in attributes:
                attributes[title] = [""] * n
            attributes[title][position] = value
    return names, attributes


def _links(section: _Section, n: int, first_side: int | None, reading: Reading) -> Iterator[Triple]:
    if section.keyword == "matrix":
        reading.states_every_pair = True
        yield from _matrix(section, n, first_side, reading)
        return
    if section.keyword not in ("arcs", "edges", "links", "arcslist", "edgeslist"):
        raise reading.error(
            f"{quoted('*' + section.keyword)} is not a section of a network. "
            "Links go under *Edges, *Arcs, their lists, or *Matrix.",
            section.line,
        )
    for line, text in section.rows:
        # "2: 1 5" is a link of relation 2. All relations are read as one.
        first, *rest = re.sub(r"^\d+:\s*(?=\S)", "", text).split()
        source = tokens.position(first, n, line, reading)
        if section.keyword.endswith("list"):
            yield from ((source, tokens.position(word, n, line, reading), 1) for word in rest)
            continue
        if not rest:
            raise reading.error("a link needs two node numbers. Add the other.", line)
        weighted = len(rest) > 1 and rest[1][0] in "0123456789+-."
        weight = tokens.number(rest[1].replace(",", "."), line, reading) if weighted else 1
        yield source, tokens.position(rest[0], n, line, reading), weight


def _matrix(
    section: _Section, n: int, first_side: int | None, reading: Reading
) -> Iterator[Triple]:
    size = sum(len(text.split()) for _, text in section.rows)
    offset = first_side if first_side and size != n * n else 0
    rows, columns = offset or n, n - offset
    if size != rows * columns:
        raise reading.error(
            f"the matrix has {size:,} cells, but *Vertices calls for {rows} × {columns}. "
            "For two sides, that line gives all nodes and then those of the first side.",
            section.line,
        )
    cells = ((line, word) for line, text in section.rows for word in text.split())
    for index, (line, word) in enumerate(cells):
        if weight := tokens.number(word, line, reading):
            yield index // columns, offset + index % columns, weight


def _partitions(objects: list[list[_Section]], n: int) -> dict[str, list[str]]:
    """Each partition of all nodes, or of the first ones, as an attribute."""
    partitions: dict[str, list[str]] = {}
    for number, (heading, *sections) in enumerate(objects, 1):
        if heading.keyword == "partition" and sections:
            classes = [word for _, text in sections[0].rows for word in text.split()]
            if len(classes) <= n and (len(partitions) + 1) * n <= limits.MAX_CELLS:
                title = heading.argument.strip('"') or f"partition {number}"
                partitions[title] = classes + [""] * (n - len(classes))
    return partitions
