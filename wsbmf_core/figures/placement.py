"""Which nodes a picture shows, and where."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wsbmf_core.network import Network
from wsbmf_core.result import Result

MAX_DRAWN_NODES = 1500
"""A larger network is drawn as an overview, and then a part at a time."""
MAX_DRAWN_LINKS = 100_000
MAX_FORCE_NODES = 450
_SWEEPS = 6


@dataclass(frozen=True, eq=False)
class Placement:
    """Nodes by position, in drawing order, with coordinates from 0 to 1.

    `style` is "columns" or "rows" for a layer for each part, or "force".
    """

    positions: np.ndarray
    x: np.ndarray
    y: np.ndarray
    style: str


def is_large(network: Network) -> bool:
    return network.n_nodes > MAX_DRAWN_NODES or network.n_links > MAX_DRAWN_LINKS


def busiest(network: Network, among: np.ndarray, most: int, keep: Iterable[int] = ()) -> np.ndarray:
    """The positions in `keep`, then those of `among` with most links, evenly from the parts."""
    among = among[np.lexsort((-network.degrees[among], network.node_parts[among]))]
    parts = network.node_parts[among]
    rank_in_part = np.arange(len(among)) - np.searchsorted(parts, parts)
    ranked = among[np.argsort(rank_in_part, kind="stable")[:most]]
    return np.sort(list(dict.fromkeys([*keep, *ranked.tolist()]))[:most]).astype(int)


def by_community(result: Result, positions: np.ndarray) -> np.ndarray:
    """`positions` by part, then community, and then so that links cross little."""
    parts, group = result.network.node_parts[positions], _groups(result, positions)
    links = result.network.adjacency[positions][:, positions]
    degrees = np.maximum(links.sum(axis=1), 1)
    along = np.linspace(0, 1, len(positions))
    for _ in range(_SWEEPS):
        for part in np.unique(parts):
            # Each node moves towards the middle of its neighbours, within its own group.
            nodes = np.flatnonzero(parts == part)
            middle = (links @ along / degrees)[nodes]
            along[nodes[np.lexsort((middle, group[nodes]))]] = (np.arange(len(nodes)) + 0.5) / len(
                nodes
            )
    return positions[np.lexsort((along, parts))]


def _groups(result: Result, positions: np.ndarray) -> np.ndarray:
    """An overlapping node sits at the edge of its main community, on the side of its others."""
    membership, labels = result.membership[positions], result.labels[positions]
    middle = membership @ np.arange(result.k) / np.maximum(membership.sum(axis=1), 1)
    return np.where(labels < 0, result.k, labels + np.sign(middle - labels) / 4)


def in_layers(result: Result, positions: np.ndarray) -> Placement:
    """Columns with upright names where they fit; for more nodes, the longer rows."""
    positions = by_community(result, positions)
    _, layer, sizes = np.unique(
        result.network.node_parts[positions], return_inverse=True, return_counts=True
    )
    along = (np.arange(len(positions)) - np.searchsorted(layer, layer) + 0.5) / sizes[layer]
    across = layer / max(len(sizes) - 1, 1)
    if sizes.max() <= 32:
        return Placement(positions, across, 1 - along, "columns")
    return Placement(positions, along, 1 - across, "rows")


def by_force(result: Result, positions: np.ndarray) -> Placement:
    import networkx as nx

    positions = by_community(result, positions)
    graph = nx.from_scipy_sparse_array(result.network.adjacency[positions][:, positions])
    xy = np.array(list(nx.spring_layout(graph, seed=0, iterations=100).values()))
    # Nodes without links drift far off, and would squeeze the rest into a corner.
    linked = np.array([degree > 0 for _, degree in graph.degree])
    if linked.any():
        xy = xy.clip(xy[linked].min(axis=0) * 1.15, xy[linked].max(axis=0) * 1.15)
    xy = (xy - xy.min(axis=0)) / np.maximum(np.ptp(xy, axis=0), 1e-9)
    return Placement(positions, xy[:, 0], xy[:, 1], "force")
