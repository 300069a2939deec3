"""Start from what the user knows, so that a few examples can ask for another split."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.method.refined.embedding import RANK, beyond, directions
from wsbmf_core.method.refined.examples import as_pins, known_groups, matched, misplaced
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.partition import Partition
from wsbmf_core.method.refined.starts import FULL_ROUNDS, Starts

# Factors beyond the 2k that carry the strongest split: a weaker one lies among them.
_SPARE_FACTORS = 16
_RIDGE = 0.5
# The unsteered fit knows more than the factors do, so examples that agree with it should keep it.
_OWN_COMMUNITY = 0.3
# A steered start must place this many more of the known nodes, so that one click moves little.
_CLEARLY_FEWER, _CLEARLY_MORE = 2, 3.0
# With this many examples of every community, it may also lose a little evidence in a tie.
_EXAMPLES_EACH, _AS_GOOD = 3, 0.05
# EM drifts back to the strongest split, so the forecast stays in the scores: more firmly,
# if the fit gets more known nodes wrong than the forecast alone.
_HOLDS = (0.5, 3, 12)
# With this share of the known nodes misplaced, the user may have another split in mind.
_ANOTHER_SPLIT = 0.2
# Each example that a view gets wrong multiplies its weight by this.
_FOR_A_MISTAKE = 2 / 3


def steered(starts: Starts, plain: Partition, known: Knowledge) -> Partition:
    """The fit that meets what is known unforced beats one that only has more evidence."""
    k = plain.model.k
    groups = known_groups(known, k)
    if (n_known := sum(map(len, groups))) <= _CLEARLY_FEWER:
        return starts.polished(plain.labels, k, FULL_ROUNDS, known)
    known = as_pins(known, groups)

    def unforced(fit: Partition) -> int:
        return misplaced(groups, fit.scores.argmax(axis=1), k)

    kept = starts.polished(plain.labels, k, FULL_ROUNDS, known)
    another = len(groups) == k and unforced(kept) >= max(_ANOTHER_SPLIT * n_known, _CLEARLY_FEWER)
    taught = len(groups) == k and min(map(len, groups)) >= _EXAMPLES_EACH
    scores, wrong, blind = _forecast(starts.factors, groups, plain.labels, k, another)
    for hold in _HOLDS[blind:] if taught or another else [0]:
        leaning = replace(known, leaning=hold * scores)
        turned = starts.polished(scores.argmax(axis=1), k, FULL_ROUNDS, leaning)
        if unforced(turned) <= wrong:
            break
    fewer = unforced(kept) - unforced(turned)
    gain = turned.evidence + turned.agreement - kept.evidence - kept.agreement
    allowed = -_AS_GOOD * (1 + fewer) * abs(kept.evidence) if taught else _CLEARLY_MORE
    return turned if fewer >= _CLEARLY_FEWER or (fewer >= 0 and gain > allowed) else kept


def _forecast(
    factors: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int, another: bool
) -> tuple[np.ndarray, int, bool]:
    """Nodes × k scores, how many known nodes they get wrong, and whether they leave `labels`.

    They go by the leading factors and by `labels`, and for `another` split also by what lies beyond
    `labels`. The views that get fewest wrong count most.
    """
    factors = factors[:, : 2 * k + _SPARE_FACTORS]
    own = _OWN_COMMUNITY * (labels[:, None] == np.arange(k))
    views = [np.hstack([directions(factors, RANK), own])]
    views += beyond(factors, labels, k) if another else ()
    scores, wrong = map(
        np.array, zip(*(_regressed(v, groups, labels, k) for v in views), strict=True)
    )
    weights = _FOR_A_MISTAKE ** (wrong - wrong.min())
    weights /= weights.sum()
    return np.tensordot(weights, scores, 1).astype(np.float32), wrong.min(), bool(weights[0] < 0.75)


def _regressed(
    points: np.ndarray, groups: list[list[int]], labels: np.ndarray, k: int
) -> tuple[np.ndarray, int]:
    """Scores for all nodes with a spread of 1, by ridge regression from the known ones.

    A community of `labels` that no group stands for is kept, its nodes counting as one group.
    """
    nodes, which, columns = matched(groups, labels, k)
    targets = np.where(np.isin(labels, columns), -1, labels)
    targets[nodes] = columns[which]
    examples = np.flatnonzero(targets >= 0)
    X, y = points[examples], targets[examples]
    weights = len(nodes) / len(groups) / np.bincount(y)[y]
    centre = weights @ X / weights.sum()
    X -= centre
    sums = np.zeros((k, X.shape[1]))
    np.add.at(sums, y, X * weights[:, None])
    inverse = np.linalg.inv((X.T * weights) @ X + _RIDGE * np.eye(X.shape[1]))
    scores = (points - centre) @ inverse @ sums.T
    # Each example as the others would have foretold it, which ridge regression gives exactly.
    pull = weights * np.einsum("ij,ij->i", X @ inverse, X)
    alone = scores[examples] - pull[:, None] * ((y[:, None] == np.arange(k)) - 1 / k)
    wrong = int((alone.argmax(axis=1) != y)[np.isin(examples, nodes)].sum())
    scores /= np.sqrt(np.square(scores).mean()) + 1e-12
    scores[nodes, columns[which]] = scores[nodes].max(axis=1) + 1e-3
    return scores, wrong
