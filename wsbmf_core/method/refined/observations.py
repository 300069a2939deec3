"""The links as the refined method's model sees them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from wsbmf_core.method.matrices import Matrices
from wsbmf_core.method.stripes import for_products

_MAX_SHARPNESS = 4.0


@dataclass(frozen=True, eq=False)
class Block:
    """The cells between part `p` (rows) and a neighbouring part `q` (columns)."""

    p: int
    q: int
    links: sparse.sparray
    unknown: sparse.csr_array

    def exposure(self, activity: np.ndarray) -> np.ndarray:
        """The θ-mass in each set over a row's known cells: sets × rows, or × 1 if all are known."""
        mass = activity.sum(axis=1, keepdims=True)
        return np.maximum(mass - (self.unknown @ activity.T).T, 0) if self.unknown.nnz else mass


class Observations:
    """Links and unknown cells, block by block. A constrained cell speaks only as a constraint.

    Attributes:
        sides: For each part, its Block towards each neighbour.
        blocks: Each pair of neighbouring parts that has links, once.
        active: The nodes that a link or an existence constraint ties to anything.
        sharpness: 1/(1 − p), for the chance p of a typical link. A yes-or-no cell varies less
            than a Poisson count by that factor, so on dense data each cell says that much more.
    """

    def __init__(self, matrices: Matrices) -> None:
        self.parts, self.pairs = matrices.parts, matrices.pairs
        unknown = matrices.listed(matrices.crossing)

        def side(p: int, q: int) -> Block:
            cells = self.parts[p], self.parts[q]
            return Block(p, q, for_products(matrices.plain[cells]), unknown[cells])

        self.sides = [[side(p, q) for q in near] for p, near in enumerate(matrices.neighbours)]
        self.blocks = [s for sides in self.sides for s in sides if s.p < s.q and s.links.nnz]
        self.degrees = np.diff(matrices.plain.indptr).astype(np.float32)
        self.active = self.degrees > 0
        self.active[[n for pair in self.pairs if pair.pulls for n in (pair.a, pair.b)]] = True
        chance = sum(map(_summed_link_chance, self.blocks)) / max(matrices.plain.nnz / 2, 1)
        self.sharpness = float(1 / max(1 - chance, 1 / _MAX_SHARPNESS))


def pair_mass(activity: np.ndarray, exposure: np.ndarray) -> np.ndarray:
    """Σ θ_i·θ_j over the known cells between each two sets."""
    if exposure.shape[1] == 1:
        activity = activity.sum(axis=1, keepdims=True)
    return (activity @ exposure.T).astype(float)


def _summed_link_chance(side: Block) -> float:
    """Σ p² over the cells, with p = d_i·d_j/m."""
    rows, columns = (np.square(side.links.sum(axis=a), dtype=float).sum() for a in (0, 1))
    return rows * columns / side.links.nnz**2
