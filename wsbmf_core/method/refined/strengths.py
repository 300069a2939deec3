"""U from memberships. The models' own probabilities are nearly all 0 or 1, and show nothing."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from wsbmf_core.method.blocks import Chain

_LEAD = 1.001


def strengths(chain: Chain, membership: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """A node's links into each community, over the root of all links that end there.

    That is the fixed point of A ≈ UUᵀ where communities are separate. Where the model knows better
    than this count, the node's main community and those above it are levelled, with it in the lead.
    """
    rows = np.arange(chain.n_nodes)
    shares = sparse.csr_array(membership, dtype=np.float32)
    shares.data /= np.repeat(np.diff(shares.indptr), np.diff(shares.indptr))
    reached = []
    for sides in chain.sides:
        first, *rest = (side.links @ shares[chain.parts[side.q]] for side in sides)
        reached.append(sum(rest, first))
    U = sparse.vstack(reached).toarray()
    U /= np.sqrt(U.sum(axis=0) + 1)
    own = U[rows, labels]
    behind = np.flatnonzero(membership.any(axis=1) & ((U.argmax(axis=1) != labels) | (own == 0)))
    above = U[behind] >= own[behind, None]
    above &= U[behind] > 0
    above[np.arange(len(behind)), labels[behind]] = True
    level = np.maximum((U[behind] * above).sum(axis=1) / above.sum(axis=1), 1e-6)
    U[behind] = np.where(above, level[:, None], U[behind])
    U[behind, labels[behind]] *= _LEAD
    return U
