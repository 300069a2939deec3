"""From a graph, out of a file or NetworkX, to a Network of two or more parts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wsbmf_core.building.from_links import network_from_links, with_meanings
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import unique_names
from wsbmf_core.building.options import Options
from wsbmf_core.building.questions import asking
from wsbmf_core.building.record import Reading
from wsbmf_core.building.sides import GraphParts, describe_links, is_one_mode, settle_sides
from wsbmf_core.building.unsplit_graph import UnsplitGraph, graph_from_records
from wsbmf_core.network import Network
from wsbmf_core.wording import counted

_MOST_CLASSES = 50
_DRAWING = {"x", "y", "z", "r", "g", "b", "size", "color", "colour", "shape", "id", "label"}


def from_networkx(graph: Any, **options: Any) -> Network:
    """Convert a NetworkX graph of any class, whose nodes' names are ``str(node)``.

    The sides come from a node attribute such as ``bipartite`` or ``type``, or else from the
    links. `options` are those of ``read_network`` for graph files: ``side_by``, ``first_side``,
    ``drop_same_side``, ``weight`` and ``names``.

    >>> import networkx
    >>> from_networkx(networkx.davis_southern_women_graph()).shape
    (18, 14)
    """
    reading = Reading(
        "The graph", Options.checked(**{**options, "names": options.get("names") or "id"})
    )
    # 1 and "1" are two nodes, so ids are positions and the names an attribute.
    ids = {node: str(position) for position, node in enumerate(graph)}
    nodes = [(ids[n], {**_texts(data), "id": str(n)}) for n, data in graph.nodes(data=True)]
    edges = [(ids[a], ids[b], _texts(data)) for a, b, data in graph.edges(data=True)]

    def read(trial: Reading) -> Network:
        unsplit = graph_from_records(nodes, edges, trial, graph.is_directed())
        return network_from_graph(unsplit, trial)

    return reading.finish(asking(read, reading))


def network_from_graph(
    graph: UnsplitGraph, reading: Reading, apply_meanings: bool = True
) -> Network:
    """Without `apply_meanings`, the weights are those of a table, which has had its own."""
    if not len(graph.links):
        raise reading.error("there are no links. Check that the file was saved in full.")
    if apply_meanings:
        graph = replace(graph, links=with_meanings(graph.links, reading))
    if reading.settle("directed", False) and is_one_mode(graph, reading):
        graph, sides = _senders_and_receivers(graph, reading)
    else:
        sides = settle_sides(graph, reading)
    links = _links_between_parts(graph, sides, reading)
    if len(sides.names) > 2 and (links.tags or reading.options.signed):
        raise reading.error(
            f"kinds of link and periods need two sides, and this graph has {len(sides.names)} "
            f"parts. Make two sides of them with {hint('first_side')}."
        )
    members = [np.flatnonzero(sides.parts == p) for p in range(len(sides.names))]
    within_part = np.zeros(len(graph.names), dtype=int)
    for nodes in members:
        within_part[nodes] = np.arange(len(nodes))
    names = [[graph.names[i] for i in nodes.tolist()] for nodes in members]
    steps = []
    for p in range(len(members) - 1):
        step = links.take(sides.parts[links.sources] == p)
        step = replace(step, sources=within_part[step.sources], targets=within_part[step.targets])
        steps.append(network_from_links(step, names[p], names[p + 1], reading))
    order = np.concatenate(members)
    return Network(
        (steps[0].names[0], *(step.names[1] for step in steps)),
        tuple(step.weights[0] for step in steps),
        tuple(step.unknown[0] for step in steps),
        unique_names(sides.names),
        notes=tuple(dict.fromkeys(note for step in steps for note in step.notes)),
        attributes={
            t: tuple(graph.attributes[t][i] for i in order) for t in _classes(graph, sides)
        },
    )


def _senders_and_receivers(
    graph: UnsplitGraph, reading: Reading
) -> tuple[UnsplitGraph, GraphParts]:
    senders, sources = np.unique(graph.links.sources, return_inverse=True)
    receivers, targets = np.unique(graph.links.targets, return_inverse=True)
    nodes = np.r_[senders, receivers].tolist()
    reading.note(
        "The links join nodes of one kind, which were read as senders × receivers.", "directed"
    )
    return UnsplitGraph(
        [graph.names[i] for i in nodes],
        replace(graph.links, sources=sources, targets=targets + len(senders)),
        {title: [labels[i] for i in nodes] for title, labels in graph.attributes.items()},
    ), GraphParts(np.repeat([0, 1], [len(senders), len(receivers)]), ("senders", "receivers"))


def _texts(data: Mapping[Any, Any]) -> dict[str, str]:
    def text(title: Any, value: Any) -> str:
        is_weight = str(title) == "weight" and isinstance(value, bool | np.bool_)
        return str(int(value) if is_weight else value)

    return {str(title): text(title, value) for title, value in data.items() if value is not None}


def _links_between_parts(graph: UnsplitGraph, sides: GraphParts, reading: Reading) -> Links:
    """The links, each turned to run from a part to the next."""
    links = graph.links
    step = sides.parts[links.targets] - sides.parts[links.sources]
    if (within := step == 0).any():
        ends = np.sort([links.sources[within], links.targets[within]], axis=0)
        count = counted(np.unique(ends, axis=1).shape[1], "link")
        if not reading.settle("drop_same_side", False):
            raise reading.error(
                f"the graph is not bipartite: it has {count} within a side "
                f"({describe_links(graph, within)}). To drop them, use "
                f"{hint('drop_same_side', True)}; for other sides, {hint('side_by')}."
            )
        reading.note(f"Dropped {count} within a side.", "drop_same_side")
    sources = np.where(step > 0, links.sources, links.targets)
    targets = np.where(step > 0, links.targets, links.sources)
    turned = replace(links, sources=sources, targets=targets)
    if reading.options.directed and (step < 0).any():
        return turned.with_kinds((step < 0).astype(np.int8), ("incoming", "outgoing")).take(~within)
    return turned.take(~within & ~_mirrored(turned, step, len(graph.names), reading))


def _mirrored(links: Links, step: np.ndarray, n: int, reading: Reading) -> np.ndarray:
    """The backward copies, where a file stores every link in both directions."""
    keys = links.sources.astype(np.int64) * n + links.targets
    forward, backward = (np.flatnonzero(way) for way in (step > 0, step < 0))
    forward, backward = (way[np.argsort(keys[way])] for way in (forward, backward))
    if not backward.size or not all(
        np.array_equal(values[forward], values[backward], equal_nan=True)
        for values in (keys, links.weights, *(tag.codes for tag in links.tags))
    ):
        return np.zeros(len(links), dtype=bool)
    reading.note("Every link is stored in both directions, and was counted once.")
    return step < 0


def _classes(graph: UnsplitGraph, sides: GraphParts) -> list[str]:
    """The attributes that sort nodes into a few classes, other than into their parts."""

    def is_class(title: str) -> bool:
        labels = graph.attributes[title]
        distinct = set(labels) - {""}
        by_part = set(zip(labels, sides.parts.tolist(), strict=True))
        return (
            title.lower() not in _DRAWING
            and 2 <= len(distinct) <= min(_MOST_CLASSES, sum(map(bool, labels)) - 1)
            and len(by_part) > len(sides.names)
            and not any("." in label and label.replace(".", "").isdecimal() for label in distinct)
        )

    return list(filter(is_class, graph.attributes))
