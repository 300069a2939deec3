"""The communities that a fit found, with what is needed to read and repeat them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import entr

from wsbmf_core.constraints import Pair
from wsbmf_core.network import Network
from wsbmf_core.wording import counted

METHOD_TITLES = {
    "refined": "refined wSBMF",
    "paper": "wSBMF as published",
    "brim": "BRIM",
    "projection": "SBMF on the projections",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """One fit. Nodes are in the order of ``network.names``, part after part.

    Attributes:
        method: A key of METHOD_TITLES.
        membership: Boolean, nodes × k.
        strength: The row-normalised U; zeros for a node without links.
        selection: Indexed by k, for each k that was tried.
        reason: A sentence on why this k.
        pairs, gammas: The constraints, and the value of L that each ended with.
        notes: What the reader of the result should know, such as weak support.
        threshold: The u that made U binary, if one did.
        certainty: The probability of each node's set of communities, if there is a model of it.
        seed, n_init, start: The settings that repeat the fit, and the start that won.
    """

    network: Network
    method: str
    membership: np.ndarray
    strength: np.ndarray
    selection: pd.DataFrame
    reason: str
    pairs: tuple[Pair, ...] = ()
    gammas: np.ndarray = field(default_factory=lambda: np.zeros(0))
    notes: tuple[str, ...] = ()
    threshold: float | None = None
    certainty: np.ndarray | None = None
    seed: int = 0
    n_init: int | None = None
    start: int = 0

    @property
    def k(self) -> int:
        return self.membership.shape[1]

    @cached_property
    def labels(self) -> np.ndarray:
        return main_communities(self.membership, self.strength)

    @cached_property
    def entropy(self) -> np.ndarray:
        """e^H, with H = −Σ U·log U: how many communities a node's strength is spread over."""
        return np.exp(entr(self.strength).sum(axis=1)).clip(1, self.k)

    @cached_property
    def roles(self) -> np.ndarray:
        return np.array(["outlier", "member", "overlap"])[self.membership.sum(axis=1).clip(max=2)]

    @cached_property
    def broken(self) -> tuple[Pair, ...]:
        """The constraints that do not hold, firm or soft."""
        return tuple(pair for pair in self.pairs if not pair.holds(self.membership))

    def numbered_by_size(self) -> Result:
        """The largest community first; of equal ones, that with the earlier first member."""
        order = np.lexsort((self.membership.argmax(axis=0), -self.membership.sum(axis=0)))
        return replace(self, membership=self.membership[:, order], strength=self.strength[:, order])

    def summary(self) -> str:
        """The result in one sentence."""
        overlap, outlier = (int((self.roles == role).sum()) for role in ("overlap", "outlier"))
        return (
            f"{counted(self.k, 'community', 'communities')}, with "
            f"{counted(overlap, 'overlapping node')} and {counted(outlier, 'outlier')}, "
            f"by {METHOD_TITLES[self.method]}."
        )

    def to_frame(self) -> pd.DataFrame:
        """A row for each node: its part, communities, role, entropy and strengths."""
        network = self.network
        return pd.DataFrame(
            {
                "node": network.node_names,
                "part": np.array(network.part_names, dtype=object)[network.node_parts],
                "community": self.labels,
                "communities": set_names(self.membership),
                "role": self.roles,
                "entropy": self.entropy,
                **{f"strength_{c}": self.strength[:, c] for c in range(self.k)},
            }
        )

    def constraint_frame(self) -> pd.DataFrame:
        """A row for each constraint: its nodes, kind, γ in L, and whether it is firm and holds."""
        label = self.network.label
        rows = [
            (label(p.a), label(p.b), p.kind, gamma, p.firm, p.holds(self.membership))
            for p, gamma in zip(self.pairs, self.gammas, strict=True)
        ]
        return pd.DataFrame(rows, columns=["a", "b", "kind", "gamma", "firm", "holds"])


def set_names(membership: np.ndarray) -> np.ndarray:
    """Each node's communities as text, such as "0;2"; empty for an outlier."""
    texts = np.full(len(membership), "", dtype=object)
    for c, members in enumerate(membership.T):
        texts[members] += f";{c}"
    return np.array([text[1:] for text in texts], dtype=object)


def main_communities(membership: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """The strongest of each node's communities; -1 for an outlier."""
    return np.where(membership.any(axis=1), np.where(membership, strength, -1).argmax(axis=1), -1)
