"""Each node as a point, so that nodes which are alike in their links lie near one another."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.method.refined.embedding import directions, embed
from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.components import Components

# What a user has in mind may be a weak split, which takes more factors than a start does.
_RANK = 40
# The weights of the unsteered strengths and of a constant, beside 1 for the factors.
_OWN, _CONSTANT = 0.6, 0.5
# Smaller communities than the largest so many are told apart by the factors alone.
_MOST_COMMUNITIES = 30


def sides_of(components: Components, first: int) -> Sides:
    """All linked nodes, with the even parts as items if `first` is 0, and else the odd ones."""
    return components.memo(
        ("sides", first), None, lambda: Sides.with_items(components.whole, first)
    )


def factors_of(components: Components) -> np.ndarray:
    """Linked nodes × rank: the directions of the leading factors, the stronger counting more."""

    def compute() -> np.ndarray:
        sides = sides_of(components, 0)
        factors = embed(sides, _RANK)[np.argsort(sides.order)]
        return directions(factors * np.sqrt(np.linalg.norm(factors, axis=0)), _RANK)

    return components.memo("factors", None, compute)


def points_of(factors: np.ndarray, strength: sparse.csr_array | None = None) -> np.ndarray:
    """The points of some nodes of one side, from their factors and unsteered strengths."""
    views = [standardized(factors)]
    if strength is not None:
        largest = np.argsort(-strength.sum(axis=0), kind="stable")[:_MOST_COMMUNITIES]
        views.append(_OWN * standardized(np.sqrt(strength[:, largest].toarray(), dtype=np.float32)))
    return np.hstack([*views, np.full((len(factors), 1), _CONSTANT, np.float32)])


def standardized(values: np.ndarray) -> np.ndarray:
    """Centred, and scaled to rows of a mean squared length of 1, unless all are alike."""
    values = values - values.mean(axis=0)
    return values / max(float(np.sqrt(np.square(values).sum() / len(values))), 1e-3)
