"""Infomap's *Bipartite lists. Its ids may start at 0 and have gaps, unlike Pajek's."""

from __future__ import annotations

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.links import Links
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens

Rows = list[tuple[int, str]]


def read_bipartite(vertices: Rows, links: Rows, start: int, reading: Reading) -> Network:
    """Ids from `start` on are the second side."""
    limits.check_counts(reading.name, nodes=len(vertices), links=len(links))
    names = {}
    for line, text in vertices:
        number, name = tokens.vertex(text)
        names[tokens.count(number, line, reading)] = name
    triples = []
    for line, text in links:
        words = text.partition("#")[0].split()
        if len(words) < 2:
            raise reading.error("a link needs two node numbers. Add the other.", line)
        a, b = (tokens.count(word, line, reading) for word in words[:2])
        triples.append((a, b, tokens.number(words[2], line, reading) if words[2:] else 1))
    ids = sorted({*names, *(end for triple in triples for end in triple[:2])})
    position = {number: i for i, number in enumerate(ids)}
    if triples and not ids[0] < start <= ids[-1]:
        raise reading.error(
            f"*Bipartite {start} leaves a side empty. Give it the first id of the second side."
        )
    graph = UnsplitGraph(
        [names.get(number) or str(number) for number in ids],
        Links.from_triples([(position[a], position[b], weight) for a, b, weight in triples]),
        first_side=sum(number < start for number in ids),
    )
    return network_from_graph(graph, reading)
