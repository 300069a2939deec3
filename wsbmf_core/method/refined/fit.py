"""What either model makes of one start."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

# A community needs this share of its members, and more than one, to itself.
_OWN_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Fit:
    """Communities for the nodes of a chain.

    Attributes:
        membership: Boolean, nodes × k.
        labels: Each node's main community; for an outlier, the nearest.
        unforced: What `labels` would be if a node heard its links alone, and no constraint.
        certainty: The probability of each node's answer.
        evidence: In nats, above one community. Only fits of one model can be compared.
        agreement: What the constraints add to that.
    """

    membership: np.ndarray
    labels: np.ndarray
    unforced: np.ndarray
    certainty: np.ndarray
    evidence: float
    agreement: float = 0.0

    @property
    def k(self) -> int:
        return self.membership.shape[1]

    @property
    def quality(self) -> float:
        return self.evidence + self.agreement

    @property
    def distinct(self) -> bool:
        """Whether each community has members of its own. EM empties or copies the spare ones."""
        membership = self.membership
        own = np.bincount(self.labels[membership.sum(axis=1) == 1], minlength=self.k)
        return bool((own > np.maximum(_OWN_SHARE * membership.sum(axis=0), 1)).all())
