"""The leading factors of the degree-scaled links, and first communities from them."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.method.refined.sides import Sides
from wsbmf_core.method.structure.chain import one_hot

RANK = 24
_EXACT_UP_TO = 300
_POWER_ROUNDS = 7
# Centres are fitted on a sample of this many nodes, or this many for each centre.
_SAMPLE, _SAMPLE_EACH = 2000, 20
_CENTRE_ROUNDS, _SETTLED = 15, 0.01
_CENTRE_TRIES, _TRIED_CENTRES = 8, 64


def embed(sides: Sides, rank: int = RANK) -> np.ndarray:
    """Nodes × rank: the best unconstrained U for A ≈ UUᵀ, its strongest column first.

    Each link is divided by √((dᵢ + d̄)(dⱼ + d̄)), so that neither hubs nor leaves take over.
    """
    small, large = sorted(sides.both, key=lambda side: len(side.degrees))
    rows, columns = ((side.degrees + side.degrees.mean()) ** -0.5 for side in (small, large))
    B = small.links.copy()
    B.data *= small.spread(rows) * columns[B.indices]
    left = _leading_vectors(B, min(rank, *B.shape))
    right = B.T @ left
    embedding = np.empty((sides.n_nodes, left.shape[1]), np.float32)
    embedding[small.nodes], embedding[large.nodes] = left * np.linalg.norm(right, axis=0), right
    return embedding


def directions(embedding: np.ndarray, rank: int) -> np.ndarray:
    """The first `rank` columns, with rows of length 1: a node's community, not its degree."""
    leading = embedding[:, :rank]
    lengths = np.sqrt(np.einsum("ij,ij->i", leading, leading))
    return leading / np.maximum(lengths, np.float32(1e-20))[:, None]


def beyond(embedding: np.ndarray, labels: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    """Two views that are blind to the split in `labels`: what is left, and its strongest part."""
    points, own = directions(embedding, RANK).astype(float), one_hot(labels, k)
    means = own.T @ points / np.maximum(own.sum(axis=0), 1)[:, None]
    split = np.linalg.svd(means - points.mean(axis=0), full_matrices=False)[2][: k - 1]
    rest = embedding - embedding @ split.T @ split
    axes = np.linalg.eigh(rest.T @ rest)[1][:, ::-1]
    return points - means[labels], directions((rest @ axes).astype(np.float32), k)


def cluster(points: np.ndarray, among: slice, k: int, rng: np.random.Generator) -> np.ndarray:
    """Labels for all `points` by spherical k-means, with centres fitted on those `among`."""
    sample = points[among]
    if len(sample) > (most := max(_SAMPLE, _SAMPLE_EACH * k)):
        sample = sample[np.sort(rng.choice(len(sample), most, replace=False))]
    centres = _spread_centres(sample, k, int(np.clip(_TRIED_CENTRES // k, 1, _CENTRE_TRIES)), rng)
    tries, labels = len(centres), np.array(-1)
    for _ in range(_CENTRE_ROUNDS):
        closeness = (sample @ centres.reshape(tries * k, -1).T).reshape(len(sample), tries, k)
        before, labels = labels, (closeness.argmax(axis=2) + k * np.arange(tries)).ravel()
        if np.mean(before != labels) < _SETTLED:
            break
        cells = np.ones(len(labels), np.float32), labels, np.arange(0, len(labels) + 1, tries)
        sums = sparse.csc_array(cells, shape=(tries * k, len(sample))) @ sample
        centres = directions(sums, sums.shape[1]).reshape(centres.shape)
    best = np.linalg.norm(sums, axis=1).reshape(tries, k).sum(axis=1).argmax()
    return (points @ centres[best].T).argmax(axis=1)


def _spread_centres(sample: np.ndarray, k: int, tries: int, rng: np.random.Generator) -> np.ndarray:
    """Tries × k × rank, by k-means++: each next centre is likelier far from the earlier ones."""
    centres = np.empty((tries, k, sample.shape[1]), np.float32)
    distance = np.ones((tries, len(sample)), np.float32)
    for c in range(k):
        chances = np.cumsum(np.square(distance, dtype=float) + 1e-12, axis=1)
        picked = (chances < rng.random((tries, 1)) * chances[:, -1:]).sum(axis=1)
        centres[:, c] = sample[picked]
        distance = (
            np.minimum(distance, 1 - centres[:, c] @ sample.T)
            if c
            else 1 - centres[:, c] @ sample.T
        )
    return centres


def _leading_vectors(B: sparse.csr_array, rank: int) -> np.ndarray:
    """B's left singular vectors: exact for few rows, and otherwise by subspace iteration."""
    if B.shape[0] <= _EXACT_UP_TO:
        vectors = np.linalg.eigh((B @ B.T).toarray().astype(float))[1]
        return vectors[:, ::-1][:, :rank].astype(np.float32)
    width = min(rank + 8, *B.shape)
    basis = np.random.default_rng(0).standard_normal((B.shape[0], width), np.float32)
    for _ in range(_POWER_ROUNDS):
        basis = B @ (B.T @ basis)
        values, vectors = np.linalg.eigh((basis.T @ basis).astype(float))
        # Directions that rounding has swamped are dropped, where the matrix has a low rank.
        kept = values > 1e-6 * values[-1]
        basis = basis @ (vectors * kept / np.sqrt(np.where(kept, values, 1))).astype(np.float32)
    image = B.T @ basis
    vectors = np.linalg.eigh((image.T @ image).astype(float))[1]
    return basis @ vectors[:, ::-1][:, :rank].astype(np.float32)
