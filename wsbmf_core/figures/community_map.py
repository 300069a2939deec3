"""The map: a disc of nodes for each community, placed by its ties to the others."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from wsbmf_core.figures.placement import Placement, relative_sizes
from wsbmf_core.result import Result

# The share of a disc that its nodes cover.
_PACKING = 0.62
_SMOOTHING_ROUNDS = 20
_PACKING_ROUNDS = 150
_SPREADING_ROUNDS = 4
_NEAREST = 7
# Beyond this many communities, the smaller ones are set around the others without being packed.
_MOST_PACKED = 300


def on_map(result: Result, positions: np.ndarray) -> Placement:
    """A node lies in its main community, and an overlapping one at the rim that faces its others.

    The outliers have a disc of their own.
    """
    positions = positions[np.argsort(result.labels[positions], kind="stable")]
    links = result.network.adjacency[positions][:, positions]
    radii = relative_sizes(result.network, positions)
    columns, group = np.unique(result.labels[positions], return_inverse=True)
    shares = result.membership[np.ix_(positions, columns)] & (columns >= 0)
    between = shares.sum(axis=1) > 1
    whole = np.sqrt(np.bincount(group, radii**2) / _PACKING)
    inner = np.sqrt(np.bincount(group, radii**2 * ~between) / _PACKING)
    gap = 0.045 * np.hypot.reduce(whole) + 1
    centres = packed_centres(_ties(links, group), whole + gap + 0.6 * (whole - inner))

    wish = _wishes(links, group, centres)
    xy = centres[group]
    xy[~between] += _discs(group[~between], wish[~between], radii[~between])
    if between.any():
        others = shares[between]
        others[np.arange(len(others)), group[between]] = False
        second = np.where(others, result.strength[np.ix_(positions[between], columns)], -1)
        own, other = group[between], second.argmax(axis=1)
        border = np.unique(own * len(columns) + other, return_inverse=True)[1]
        width = np.sqrt(np.bincount(border, radii[between] ** 2) / _PACKING)[border]
        way = _unit(centres[other] - centres[own])
        xy[between] += way * (inner[own] + 0.5 * gap + 0.6 * width)[:, None]
        xy[between] += _discs(border, wish[between], radii[between])
    xy = _spread(xy, radii)
    xy -= xy.min(axis=0)
    scale = max(xy.max(), 1e-9)
    return Placement(positions, xy[:, 0] / scale, xy[:, 1] / scale, "map", radii / scale)


def community_discs(result: Result, placement: Placement) -> np.ndarray:
    """The x, y and radius of each community on a map, then the outliers'; 0 for one not drawn."""
    labels = result.labels[placement.positions] % (result.k + 1)
    own = (result.roles != "overlap")[placement.positions]
    xy, discs = np.column_stack([placement.x, placement.y]), np.zeros((result.k + 1, 3))
    for c in np.unique(labels):
        nodes = np.flatnonzero((labels == c) & own if own[labels == c].any() else labels == c)
        # Quantiles, since a node that a constraint has moved stays where it was.
        middle = np.quantile(xy[nodes], [0.06, 0.94], axis=0).mean(axis=0)
        reach = np.hypot(*(xy[nodes] - middle).T) + placement.radii[nodes]
        discs[c] = *middle, min(reach.max(), 1.06 * np.quantile(reach, 0.9))
    return discs


def _ties(links: sparse.csr_array, group: np.ndarray) -> np.ndarray:
    """Links between groups, against the geometric mean of the links that each has."""
    member = sparse.csr_array((np.ones(len(group)), group, np.arange(len(group) + 1)))
    ties = (member.T @ links @ member).toarray()
    total = np.sqrt(np.maximum(ties.sum(axis=1), 1))
    np.fill_diagonal(ties, 0)
    ties /= np.outer(total, total)
    return ties / max(ties.max(), 1e-9)


def packed_centres(ties: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Discs that do not overlap, close to those that they are tied to, the long way across."""
    import networkx as nx

    packed, rest = np.split(np.argsort(-radii, kind="stable"), [_MOST_PACKED])
    ties, reach = ties[np.ix_(packed, packed)], np.hypot.reduce(radii[packed])
    springs = nx.spring_layout(nx.from_numpy_array(ties + 0.01), seed=0, iterations=100)
    xy = np.array(list(springs.values())) * 1.5 * reach
    least = radii[packed, None] + radii[packed] - np.diag(2 * radii[packed])
    yields = radii[packed] ** 2 / (radii[packed, None] ** 2 + radii[packed] ** 2)
    pull = ties / np.maximum(ties.sum(axis=1, keepdims=True), 1e-9)
    for heat in np.linspace(1, -0.3, _PACKING_ROUNDS).clip(0):
        xy += heat * (0.05 * (pull @ xy - xy) - 0.04 * xy)
        apart = xy[:, None] - xy
        distance = np.maximum(np.hypot(*apart.T), 1e-9)
        xy += np.einsum("ij,ijk->ik", (least / distance - 1).clip(0) * yields, apart)
    xy -= xy.mean(axis=0)
    centres = np.zeros((len(radii), 2))
    centres[packed] = xy @ np.linalg.eigh(xy.T @ xy)[1][:, ::-1]
    if centres[packed[0], 0] > 0:
        centres[:, 0] *= -1
    outermost = (np.hypot(*xy.T) + radii[packed]).max()
    distance = np.sqrt(outermost**2 + 2 * np.cumsum(radii[rest] ** 2)) + radii[rest]
    centres[rest] = distance[:, None] * _direction(np.pi * (3 - 5**0.5) * np.arange(len(rest)))
    return centres


def _wishes(links: sparse.csr_array, group: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Where in its disc each node would be: near its neighbours, and facing those outside."""
    cells = links.tocoo()
    same = group[cells.row] == group[cells.col]
    inside = sparse.csr_array((cells.data * same, cells.coords), links.shape)
    degrees = np.maximum(links.sum(axis=1), 1)[:, None]
    outwards = _unit(centres[group[cells.col]] - centres[group[cells.row]])
    pull = np.column_stack([np.bincount(cells.row, way, len(group)) for way in outwards.T])

    def mean(values: np.ndarray) -> np.ndarray:
        return (np.bincount(group, values) / np.bincount(group))[group]

    noise = np.random.default_rng(0).normal(size=(len(group), 2))
    wish = noise
    for _ in range(_SMOOTHING_ROUNDS):
        x, y = (0.4 * wish + (inside @ wish + 0.5 * pull) / degrees + 0.03 * noise).T
        # Kept at right angles and of one spread in each disc, or all would shrink to a line.
        x, y = x - mean(x), y - mean(y)
        x /= np.sqrt(mean(x * x)) + 1e-9
        y -= x * mean(x * y)
        wish = np.column_stack([x, y / (np.sqrt(mean(y * y)) + 1e-9)])
    return wish


def _discs(group: np.ndarray, wish: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Each group's nodes spread evenly over a disc round 0, in the order that they wish."""
    area = radii**2 / _PACKING
    reach = np.sqrt(_area_before(group, np.hypot(*wish.T), area))
    rings = np.column_stack([group, reach // (2.2 * np.sqrt(area.mean() if area.size else 1))])
    ring = np.unique(rings, axis=0, return_inverse=True)[1]
    turn = _area_before(ring, np.arctan2(wish[:, 1], wish[:, 0]), area) + area / 2
    return reach[:, None] * _direction(2 * np.pi * turn / np.bincount(ring, area)[ring] - np.pi)


def _area_before(group: np.ndarray, key: np.ndarray, area: np.ndarray) -> np.ndarray:
    """For each node, the area of those of its group that have a lower key."""
    order = np.lexsort((key, group))
    before = np.cumsum(area[order]) - area[order]
    found = np.empty(len(area))
    found[order] = before - before[np.searchsorted(group[order], group[order])]
    return found


def _spread(xy: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Push apart the nodes that touch. The smaller one gives way."""
    xy = xy + np.random.default_rng(0).normal(scale=0.01, size=xy.shape)
    for _ in range(_SPREADING_ROUNDS * (1 if len(xy) > 3000 else 3)):
        near = KDTree(xy).query(xy, range(2, min(_NEAREST + 1, len(xy)) + 1))[1]
        least = 1.12 * (radii[:, None] + radii[near])
        yields = radii[near] ** 2 / (radii[:, None] ** 2 + radii[near] ** 2)
        for _ in range(3):
            apart = xy[:, None] - xy[near]
            distance = np.maximum(np.hypot(apart[..., 0], apart[..., 1]), 1e-9)
            xy += 0.7 * np.einsum("ij,ijk->ik", (least / distance - 1).clip(0) * yields, apart)
    return xy


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None]


def _direction(angle: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angle), np.sin(angle)])
