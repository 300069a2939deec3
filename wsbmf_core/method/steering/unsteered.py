"""The fit of the links alone, as steering reads it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.result import main_communities

_ODD_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Unsteered:
    """Its tables are nodes × k, and sparse, since thousands of pieces make k large.

    Attributes:
        labels: Each node's main community, -1 for an outlier.
        degrees: Each node's number of links.
        members_alike: Whether it is a fit of the block model, whose communities hide no others.
    """

    membership: sparse.csr_array
    strength: sparse.csr_array
    labels: np.ndarray
    degrees: np.ndarray
    members_alike: bool

    @classmethod
    def of(
        cls,
        membership: np.ndarray,
        strength: np.ndarray,
        degrees: np.ndarray,
        nodes: np.ndarray,
        members_alike: bool,
    ) -> Unsteered:
        """The rows of `nodes`, in that order."""
        labels = main_communities(membership, strength)
        members, strengths = (sparse.csr_array(table)[nodes] for table in (membership, strength))
        return cls(members, strengths, labels[nodes], degrees[nodes], members_alike)

    @property
    def k(self) -> int:
        return self.strength.shape[1]

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels[self.labels >= 0], minlength=self.k)

    @cached_property
    def typical(self) -> np.ndarray:
        """From 0 to 1: the strength that each node has in its strongest community."""
        return self.strength.max(axis=1).toarray().ravel()

    @cached_property
    def odd(self) -> np.ndarray:
        """The outliers, and the members that are less typical than most of their community."""
        usual = pd.Series(self.typical).groupby(self.labels).transform("quantile", _ODD_SHARE)
        return (self.labels < 0) | (self.typical < usual.to_numpy())

    @cached_property
    def nearest(self) -> np.ndarray:
        """As `labels`, but an outlier has its strongest community, if it has any strength."""
        nearest = self.labels.copy()
        near = np.flatnonzero((nearest < 0) & (self.typical > 0))
        if len(near):
            nearest[near] = self.strength[near].argmax(axis=1)
        return nearest
