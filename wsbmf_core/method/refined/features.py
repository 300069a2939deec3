"""Under the mixture, a feature is in the communities that use it most."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wsbmf_core.method.refined.posterior import Cover, softmax
from wsbmf_core.method.refined.sides import Side
from wsbmf_core.method.refined.strengths import NEAR_HIGHEST, following
from wsbmf_core.method.structure.chain import Chain

# A further community takes more than one of a feature's links.
_LEAST_LINKS = 1.5
# The contrast is raised until no more than this share of the features overlaps.
_MOST_OVERLAPPING = 0.5
# It stops at this many times the root of the sharpness, so that near ties stay ties.
_MOST_CONTRAST = 4.0
# Without weights, a feature that this share of the items has, such as a unanimous vote, is common
# to the communities whatever the contrast.
_UNIVERSAL = 0.9


@dataclass(frozen=True, eq=False)
class FeatureUse:
    """How a feature's links into the items' communities become its own communities.

    Its main community is the one whose links most exceed what the degrees expect. Another claims
    it by its rate of use beside the main one's. In a dense table all rates are alike, and nearly
    every feature would overlap. There a claim also fades with how far its excess lies behind.

    Attributes:
        sizes: The links of each community.
        contrast: How fast a claim fades, for each standard deviation. Sparse data has 0.
    """

    sizes: np.ndarray
    weighted: bool
    contrast: float = 0.0

    @classmethod
    def of(cls, chain: Chain, features: Side, links: np.ndarray, scores: np.ndarray) -> FeatureUse:
        """From features × k: the `links` that each community explains, and their excess."""
        use = cls(links.sum(axis=0) + 1, chain.weighted)
        claims, behind = use._claims(features, links, scores)
        claims[np.arange(len(claims)), scores.argmax(axis=1)] = 0
        # The contrast at which a feature would lose the last of its further communities.
        margins = np.log(np.maximum(claims / NEAR_HIGHEST, 1))
        limits = (margins / np.maximum(behind, 1e-6)).max(axis=1)
        wanted = np.quantile(limits, 1 - _MOST_OVERLAPPING, method="lower") * (1 + 1e-4)
        return replace(use, contrast=min(float(wanted), _MOST_CONTRAST * np.sqrt(chain.sharpness)))

    def cover(self, features: Side, links: np.ndarray, scores: np.ndarray) -> Cover:
        """The communities of these features."""
        rows, main = np.arange(len(links)), scores.argmax(axis=1)
        claims, behind = self._claims(features, links, scores)
        fading = np.exp(-np.minimum(self.contrast * behind, 30))
        membership = claims * fading >= NEAR_HIGHEST
        membership[rows, main] = True
        strength = following(links / np.sqrt(self.sizes) * fading, membership, main)
        return Cover(membership, strength, softmax(scores)[0][rows, main])

    def _claims(
        self, features: Side, links: np.ndarray, scores: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Features × k: each community's claim, up to 1, and how far its score lies behind."""
        rates = links / self.sizes
        main = np.take_along_axis(rates, scores.argmax(axis=1)[:, None], axis=1)
        enough = links >= _LEAST_LINKS * (features.degrees / features.n_links)[:, None]
        behind = scores.max(axis=1, keepdims=True) - scores
        if not self.weighted:
            known = features.seen(np.ones((features.links.shape[1], 1), np.float32))[:, 0]
            behind[features.n_links >= _UNIVERSAL * known] = 0
        return np.minimum(rates / np.maximum(main, 1e-30), 1) * enough, behind
