"""One run of the set model, from a start to a Fit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.sets.evidence import agreement, evidence
from wsbmf_core.method.refined.sets.model import SetModel
from wsbmf_core.method.tree import block_evidence

# Overlapping sets on offer: this many for each community, as far as that many cells allow.
_SETS_EACH, _SET_CELLS = 6, 1_000_000
# A node with this share of its links in one community fits there, however few they are.
_PLAINLY_INSIDE = 0.8
# Degrees are even if their spread beyond chance is under a third of their mean.
_EVEN_SHAPE = 9.0


def fit_sets(
    chain: Chain, start: np.ndarray, k: int, rounds: int, known: Knowledge, overlap: str
) -> Fit:
    """`overlap` says when overlapping sets are offered: "never", "late" or "early".

    Single communities settle best on their own. But where many nodes overlap, as unanimous votes
    do, settling without them distorts the rates for good.
    """
    model = SetModel(chain, start, k, known)
    most = max(k, min(_SETS_EACH * k, _SET_CELLS // chain.n_nodes))
    if overlap == "early":
        model.run(1)
        model.grow(most)
    model.run(rounds)
    model.prune()
    settled, nested = None, -np.inf
    if overlap != "early" and k > 2:
        settled = _read(model, 0.0)
        nested = block_evidence(chain, settled.labels)
    if overlap != "never" and model.grow(most):
        model.run(rounds // 3)
        model.prune()
        model.run(rounds // 3)
    # Where communities nest in larger ones, one rate between them all is wrong, and overlap would
    # only make up for that. A rate for every two communities then has more evidence.
    if (found := evidence(model)) < nested and settled:
        return replace(settled, evidence=nested)
    return _read(model, found)


def _read(model: SetModel, found: float) -> Fit:
    membership, certainty = model.best_sets()
    labels, unforced = model.main_communities(membership)
    _take_in_leaves(model, membership, labels)
    return Fit(membership, labels, unforced.copy(), certainty, found, agreement(model))


def _take_in_leaves(model: SetModel, membership: np.ndarray, labels: np.ndarray) -> None:
    """Few links mark an outlier where degrees are even, but not among rare species or words."""
    chain = model.chain
    outside = membership.sum(axis=1) == 0
    outside[model.messages.nodes] = False
    # The fitted shapes will not do: with the rare nodes set aside, the rest look even.
    for part, sides, shape in zip(chain.parts, chain.sides, model.degree_shapes, strict=True):
        if shape > _EVEN_SHAPE or not (rows := np.flatnonzero(outside[part])).size:
            continue
        nodes = rows + part.start
        inside = np.sum([s.links[rows] @ membership[chain.parts[s.q]] for s in sides], axis=0)
        plain = inside.max(axis=1) >= _PLAINLY_INSIDE * chain.degrees[nodes]
        labels[nodes[plain]] = inside.argmax(axis=1)[plain]
        membership[nodes[plain], labels[nodes[plain]]] = True
