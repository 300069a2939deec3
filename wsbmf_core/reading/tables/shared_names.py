"""Tables in which the same name stands on both sides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.wording import counted, quoted


def settle_shared_names(network: Network, reading: Reading) -> Network:
    """Keep such a name as two nodes, unless the caller says that the table is one graph."""
    rows, columns = network.names
    shared = set(rows).intersection(columns)
    if not shared:
        if reading.options.directed:
            reading.settle("directed", True)
            reading.note("No name is on both sides, so all links run one way.", "directed")
        return network
    if not reading.settle("directed", False) and reading.options.side_by is None:
        reading.settle("side_by", None)
        reading.choices["side_by"] = ["links"]
        example = quoted(next(name for name in rows if name in shared))
        reading.note(
            f"Found {counted(len(shared), 'name')} on both sides, such as {example}; "
            "each is two nodes.",
            "side_by",
            f"If each is one node, use {hint('side_by', 'links')}.",
        )
        return network
    names = list(dict.fromkeys((*rows, *columns)))
    graph = UnsplitGraph(names, links_among(network, names, reading), is_from_lines=True)
    return network_from_graph(graph, reading, apply_meanings=False)


def links_among(network: Network, names: Sequence[str], reading: Reading) -> Links:
    """The links and unknown cells of a table, between positions in `names`."""
    position = {name: i for i, name in enumerate(names)}
    rows, columns = (np.array([position[name] for name in part]) for part in network.names)
    links = reading.tagged or Links.from_matrix(
        network.weights[0] + network.unknown[0].astype(float) * np.nan
    )
    return replace(links, sources=rows[links.sources], targets=columns[links.targets])
