"""Number the nodes by their links, so that the order of the input cannot matter."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from wsbmf_core.method.structure.chain import Chain

# Nodes whose surroundings are alike this far out are told apart by name.
_MOST_STEPS = 16


def in_own_order(chain: Chain, names: Sequence[str]) -> Chain:
    """The nodes that have links, hubs first. A matrix and its transpose give the same chain."""
    marks = _fingerprints(chain)
    ends = [(part.stop - part.start, int(marks[part].sum())) for part in chain.parts]
    linked = np.flatnonzero(chain.degrees > 0)
    order = linked[np.argsort(marks[linked])]
    same = marks[order][1:] == marks[order][:-1]
    if (tied := np.flatnonzero(np.r_[same, False] | np.r_[False, same])).size:
        by_name = np.array(sorted(order[tied].tolist(), key=names.__getitem__))
        order[tied] = by_name[np.argsort(marks[by_name], kind="stable")]
    chain = chain.of_nodes(order)
    return chain if ends <= ends[::-1] else chain.reversed()


def _fingerprints(chain: Chain) -> np.ndarray:
    """A hash of all that can be reached from a node (colour refinement), led by its degree."""
    cells = []
    for b in chain.blocks:
        weights = _mixed((b.links.data / b.links.data.max(initial=1e-9) * 1e4).round()) | 1
        links = sparse.csr_array((weights, b.links.indices, b.links.indptr), b.links.shape)
        cells.append(links + b.unknown.astype(np.uint64) if b.unknown.nnz else links)
    marks, kinds = np.ones(chain.n_nodes, np.uint64), 0
    for _ in range(_MOST_STEPS):
        sums = marks * np.uint64(3)
        for block, rows, columns in zip(cells, chain.parts, chain.parts[1:], strict=False):
            sums[rows] += block @ marks[columns]
            sums[columns] += block.T @ marks[rows]
        marks = _mixed(sums)
        before, kinds = kinds, 1 + int(np.count_nonzero(np.diff(np.sort(marks))))
        if kinds in (before, len(marks)):
            break
    degrees = np.minimum(chain.bare().degrees, 255).astype(np.uint64)
    return (np.uint64(255) - degrees) << np.uint64(56) | marks >> np.uint64(8)


def _mixed(values: np.ndarray) -> np.ndarray:
    """Scramble the bits, by two rounds of a multiplication and a shift."""
    x = values.astype(np.uint64) + np.uint64(1)
    for _ in range(2):
        x *= np.uint64(0x9E3779B97F4A7C15)
        x ^= x >> np.uint64(31)
    return x
