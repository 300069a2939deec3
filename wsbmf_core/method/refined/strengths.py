"""U: the shares in which a node belongs to each community."""

from __future__ import annotations

import numpy as np

from wsbmf_core.method.refined.posterior import SetPosterior
from wsbmf_core.method.refined.sides import Side
from wsbmf_core.result import blank

NEAR_HIGHEST = 0.5
"""With this share of the claim of a node's main community, another is the node's too."""

# A community has to explain more than this many links to keep a share.
_LEAST_LINKS = 0.5
# So many links are added, shared out as the node's sets are likely: few links leave doubt.
_PSEUDOCOUNT = 4.0
# Each of a node's own communities has at least this share of its largest strength.
_LEAST_OWN = 0.1
_LEAD = 1.001
# A tie counts as this ratio, so that a member's entropy does not round to that of an overlap.
_MOST_RUNNER_UP = 0.9


def explained_shares(
    side: Side, sets: SetPosterior, chances: np.ndarray, sharpness: float, lean: float, rounds: int
) -> np.ndarray:
    """Nodes × candidates: the share of a node's links that each explains, by EM.

    `chances` are candidates × links. EM starts from even shares, plus `lean` times the sets'.
    """
    expected = sets.shares + sets.posterior[0] / len(chances)
    start = shares = lean * expected + np.float32(1 / len(chances))
    least = np.minimum(
        _LEAST_LINKS / sharpness, side.degrees / (2 * len(chances)), dtype=np.float32
    )
    for _ in range(rounds):
        responsibilities = chances * side.spread(shares)
        responsibilities /= responsibilities.sum(axis=0)
        shares = np.maximum(side.summed(responsibilities) - least, 1e-6 * start)
    shares += np.float32(_PSEUDOCOUNT / sharpness) * expected
    return (shares / shares.sum(axis=0)).T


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


def in_line_with_roles(strength: np.ndarray, membership: np.ndarray) -> np.ndarray:
    """The strengths as they are shown, from which a node's communities can be read.

    Each of its own has at least half the strength of its main one. Of the others only the
    runner-up keeps any, and less than half: the fit has put the rest down to noise or doubt,
    and such crumbs would add up to the entropy of an overlap. So a member's entropy is below
    1.89, and an overlapping node's is not. An outlier keeps all its strengths.

    >>> shares = np.array([[0.4, 0.3, 0.3]] * 2)
    >>> in_line_with_roles(shares, np.array([[1, 0, 0], [1, 1, 0]], bool)).round(2)
    array([[0.7 , 0.3 , 0.  ],
           [0.46, 0.34, 0.2 ]])
    """
    (n, k), cells = strength.shape, np.flatnonzero(strength != 0)
    nodes, values, own = cells // k, strength.take(cells).astype(float), membership.take(cells)
    main, runner_up = np.zeros(n), np.zeros(n)
    np.maximum.at(main, nodes[own], values[own])
    np.maximum.at(runner_up, nodes[~own], values[~own])

    others = ~own & (main[nodes] > 0)
    best = np.flatnonzero(others & (values == runner_up[nodes]))
    best = best[np.diff(nodes[best], prepend=-1) > 0]
    ratio = np.minimum(values[best] / main[nodes[best]], _MOST_RUNNER_UP)
    values[others] = 0
    values[best] = main[nodes[best]] * ratio / (1 + ratio)
    values[own] = np.maximum(values[own], NEAR_HIGHEST * main[nodes[own]])
    shown = blank(n, k, float)
    shown.put(cells, values / np.bincount(nodes, values, n)[nodes])
    return shown
