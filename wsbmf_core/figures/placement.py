"""Which nodes a picture shows, and where."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.network import Network
from wsbmf_core.result import Result

MAX_DRAWN_NODES = 25_000
MAX_DRAWN_LINKS = 200_000
_MAX_IN_A_COLUMN = 45
_LARGEST_SIZE = 4.5
_SWEEPS = 6


@dataclass(frozen=True, eq=False)
class Placement:
    """Nodes by position, in drawing order, with coordinates from 0 to 1.

    `style` is "columns" or "rows" for a layer for each part, "matrix", or "map". Only a map has
    `radii`, the room that each node has.
    """

    positions: np.ndarray
    x: np.ndarray
    y: np.ndarray
    style: str
    radii: np.ndarray = field(default_factory=lambda: np.zeros(0))


def drawn_nodes(result: Result, keep: Iterable[int] = ()) -> np.ndarray:
    """Every node; or of a huge network `keep`, and the best linked of each community and part."""
    network = result.network
    if network.n_nodes <= MAX_DRAWN_NODES and network.n_links <= MAX_DRAWN_LINKS:
        return np.arange(network.n_nodes)
    group = (result.labels + 1) * len(network.shape) + network.node_parts
    order = np.lexsort((-network.degrees, group))
    rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    ranked = order[np.argsort(rank / np.bincount(group)[group[order]], kind="stable")]
    ranked = ranked[:MAX_DRAWN_NODES]
    while network.adjacency[ranked][:, ranked].nnz > 2 * MAX_DRAWN_LINKS:
        ranked = ranked[: int(0.8 * len(ranked))]
    return np.union1d(ranked, np.fromiter(keep, int))


def drawn_links(network: Network, positions: np.ndarray) -> sparse.csr_array:
    """Each link among `positions` once, with a value from 1 to 2 for the log of its weight."""
    blocks = [block.astype(float) for block in network.link_weights]
    for block in (block for block in blocks if block.nnz):
        logs = np.log(block.data / block.data.min())
        block.data = 1 + logs / max(logs.max(), 1)
    return sparse.triu(symmetric_matrix(blocks)[positions][:, positions], format="csr")


def unknown_cells(network: Network, positions: np.ndarray) -> np.ndarray:
    """The two ends of each unknown cell, counted through `positions`, row after row."""
    if not network.n_unknown:
        return np.zeros((0, 2), int)
    unknown = symmetric_matrix(network.unknown)[positions][:, positions]
    cells = np.column_stack(sparse.triu(unknown, format="csr").nonzero())
    return cells[:: -(-len(cells) // MAX_DRAWN_LINKS) or 1]


def relative_sizes(network: Network, positions: np.ndarray) -> np.ndarray:
    """Radii from 1 up, whose areas grow with the links; less steeply where hubs are extreme."""
    degrees = network.degrees[positions] + 1.0
    sizes = np.sqrt(degrees / degrees.min())
    return sizes ** min(1, np.log(_LARGEST_SIZE) / np.log(max(sizes.max(), 2)))


def busiest(network: Network, among: np.ndarray, most: int, keep: Iterable[int] = ()) -> np.ndarray:
    """The positions in `keep`, then those of `among` with most links, evenly from the parts."""
    among = among[np.lexsort((-network.degrees[among], network.node_parts[among]))]
    parts = network.node_parts[among]
    rank_in_part = np.arange(len(among)) - np.searchsorted(parts, parts)
    ranked = among[np.argsort(rank_in_part, kind="stable")[:most]]
    return np.sort(list(dict.fromkeys([*keep, *ranked.tolist()]))[:most]).astype(int)


def by_importance(result: Result, positions: np.ndarray) -> np.ndarray:
    """Who keeps a name where not all can, as places in `positions`.

    Each part's hubs take turns with its overlapping nodes, the best linked first, and with
    each community's own hubs, so that a sparser community does not go without names.
    """
    network = result.network
    order = np.argsort(-network.degrees[positions], kind="stable")
    parts, overlaps = (
        network.node_parts[positions[order]],
        result.roles[positions[order]] == "overlap",
    )
    turn = np.zeros(len(order))
    for part in np.unique(parts):
        own = parts == part
        turn[own] = np.where(overlaps[own], overlaps[own].cumsum() - 0.5, np.arange(own.sum()))
        turn[own.argmax()] = -1
    group = np.where(overlaps, -1, result.labels[positions[order]])
    for label in np.unique(group[group >= 0]):
        own = group == label
        turn[own] = np.minimum(turn[own], result.k * (np.arange(own.sum()) + 1))
    return order[np.argsort(turn, kind="stable")]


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
    if sizes.max() <= _MAX_IN_A_COLUMN:
        return Placement(positions, across, 1 - along, "columns")
    return Placement(positions, along, 1 - across, "rows")


def as_matrix(result: Result, positions: np.ndarray) -> Placement:
    """The first, third, ... parts down the left edge, and the others along the top."""
    positions = by_community(result, positions)
    on_top = result.network.node_parts[positions] % 2 == 1
    along = np.where(on_top, on_top.cumsum() - 0.5, (~on_top).cumsum() - 0.5)
    along /= np.where(on_top, on_top.sum(), (~on_top).sum())
    return Placement(positions, along * on_top, 1 - along * ~on_top, "matrix")
