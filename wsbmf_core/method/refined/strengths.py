"""U: the shares in which a node belongs to each community."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.model_choice import Model
from wsbmf_core.method.refined.odds import Sets

# A community has to explain more than this many links to keep a share.
_LEAST_LINKS = 0.5
# So many links are added, shared as the node's sets are believed in: few links leave doubt.
_IMAGINED_LINKS = 4.0
# Each of a node's own communities has at least this share of its largest strength.
_LEAST_OWN = 0.1
_LEAD = 1.001


def explained_shares(model: Model, s: int, both: dict[int, Sets]) -> np.ndarray:
    """Candidates × nodes: the share of a node's links that each explains, by EM."""
    side, sets, sharpness = model.sides.both[s], both[s], model.sides.chain.sharpness
    chances, believed = model.chances(s, both), sets.shares + sets.belief[0] / len(sets.shares)
    start = shares = model.head_start * believed + np.float32(1 / len(chances))
    least = np.minimum(
        _LEAST_LINKS / sharpness, side.degrees / (2 * len(chances)), dtype=np.float32
    )
    for _ in range(model.share_rounds):
        owed = chances * side.spread(shares)
        owed /= owed.sum(axis=0)
        shares = np.maximum(side.summed(owed) - least, 1e-6 * start)
    shares += np.float32(_IMAGINED_LINKS / sharpness) * believed
    return shares / shares.sum(axis=0)


def following(
    strength: np.ndarray, membership: np.ndarray, main: np.ndarray | None = None
) -> np.ndarray:
    """Where the model or the user knows better than the shares, a node's `main` community leads."""
    rows = np.arange(len(strength))
    main = np.where(membership, strength, -1).argmax(axis=1) if main is None else main
    top = strength[rows, strength.argmax(axis=1)] + 1e-9
    strength = np.maximum(strength, membership * (_LEAST_OWN * top[:, None]))
    behind = np.flatnonzero(membership[rows, main] & (strength.argmax(axis=1) != main))
    strength[behind, main[behind]] = _LEAD * top[behind]
    return strength / np.maximum(strength @ np.ones((strength.shape[1], 1)), 1e-300)
