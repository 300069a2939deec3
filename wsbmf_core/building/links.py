"""A list of links, in whatever format it came."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse


@dataclass(frozen=True)
class Links:
    """Pairs of node numbers from 0, with weights (NaN is unknown) and the lines they stand on.

    Attributes:
        kinds: The kind of each link, where the caller asked for kinds.
        periods: Likewise its period. The categories are in the order of time.
    """

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray
    lines: np.ndarray | None = None
    kinds: pd.Categorical | None = None
    periods: pd.Categorical | None = None

    @classmethod
    def from_triples(cls, triples: Sequence[tuple[int, int, float]]) -> Links:
        sources, targets, weights = np.array(triples, dtype=np.float64).reshape(-1, 3).T
        return cls(sources.astype(np.int64), targets.astype(np.int64), weights)

    @classmethod
    def from_matrix(cls, matrix: Any) -> Links:
        cells = sparse.coo_array(matrix, dtype=np.float64)
        return cls(cells.row, cells.col, cells.data)

    def __len__(self) -> int:
        return len(self.sources)

    @property
    def tags(self) -> list[pd.Categorical]:
        """What tells two links of one pair apart."""
        return [tag for tag in (self.kinds, self.periods) if tag is not None]

    def take(self, keep: np.ndarray) -> Links:
        return replace(self, **{name: v[keep] for name, v in vars(self).items() if v is not None})

    def with_kinds(self, codes: np.ndarray, names: Sequence[str]) -> Links:
        """Sort the links into kinds, within any that they have. The code -1 is no kind."""
        if self.kinds is not None:
            codes = np.where(
                self.kinds.codes < 0, -1, self.kinds.codes * np.int64(len(names)) + codes
            )
            names = [f"{old}, {new}" for old in self.kinds.categories for new in names]
        return replace(self, kinds=pd.Categorical.from_codes(codes, list(names)))

    def matrix(self, shape: tuple[int, ...]) -> sparse.csr_array:
        """The weights added up, with NaN for the pairs that no line gives a weight."""
        is_unknown = np.isnan(self.weights)
        known = self.take(~is_unknown) if is_unknown.any() else self
        matrix = sparse.csr_array((known.weights, (known.sources, known.targets)), shape)
        if known is self:
            return matrix
        keys = self.sources.astype(np.int64) * shape[1] + self.targets
        left = self.take(is_unknown & ~np.isin(keys, keys[~is_unknown]))
        return matrix + sparse.csr_array((left.weights, (left.sources, left.targets)), shape)
