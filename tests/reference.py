"""The paper's equations, written out with dense n × n arrays.

The sparse code must agree with these, and the benchmarks time it against them.
"""

import numpy as np

THRESHOLDS = np.arange(101) / 100


def matrices(blocks, pairs=()):
    """A and L for a chain of dense blocks, in which NaN is unknown."""
    ends = np.cumsum([0, len(blocks[0]), *(block.shape[1] for block in blocks)])
    A, L = np.zeros((2, ends[-1], ends[-1]))
    for p, block in enumerate(blocks):
        cells = np.s_[ends[p] : ends[p + 1], ends[p + 1] : ends[p + 2]]
        A[cells], L[cells] = block == 1, ~np.isnan(block)
    A, L = A + A.T, L + L.T
    for a, b, kind, gamma in pairs:
        A[a, b] = A[b, a] = kind == "existence"
        L[a, b] = L[b, a] = 0 if kind == "ignore" else 1 if gamma is None else gamma
    return A, L


def als(B, U1, rounds=10):
    """Algorithm 1, then Eq. 5's balance."""
    for _ in range(rounds):
        U2 = np.maximum(np.linalg.pinv(U1.T @ U1) @ U1.T @ B, 0).T
        U1 = np.maximum(np.linalg.pinv(U2.T @ U2) @ U2.T @ B.T, 0).T
    ratio = np.sqrt((U2.max(axis=0) + 1e-30) / (U1.max(axis=0) + 1e-30))
    return np.vstack([U1 * ratio, U2 / ratio])


def update(A, L, U, parts, rounds=100):
    """Algorithm 2, a part at a time; a row with a weight in its own part takes the root."""
    U = U.copy()
    for _ in range(rounds):
        for part in [*parts[1::2], *parts[0::2]]:
            ratio = (((L * A) @ U) / ((L * (U @ U.T)) @ U + 1e-24))[part]
            power = np.where(L[part, part].any(axis=1), 0.5, 1)[:, None]
            U[part] = np.maximum(U[part] * ratio**power, 1e-12)
    return U


def loss(A, L, U):
    return (L * (A - U @ U.T) ** 2).sum()


def objective(A, L, strength, u):
    """Eq. 3, with the penalty of Eq. 1."""
    Z = (strength > u).astype(float)
    return np.linalg.norm(L * (A - Z @ Z.T), 1) + (Z.sum(axis=1) == 0).sum()


def density(B, Z):
    """The generalised partition density, with both projections built."""
    memberships = Z.sum(axis=1)
    N, total = Z.sum() + (memberships == 0).sum(), 0.0
    for members in Z.T:
        inner = B[members[: len(B)]][:, members[len(B) :]]
        a, b = inner.shape
        overlaid = np.block([[inner @ inner.T, inner], [inner.T, inner.T @ inner]])
        m = (overlaid.sum() - np.trace(overlaid)) / 2
        most = a * (a - 1) / 2 * b + b * (b - 1) / 2 * a + a * b
        least = (a - 1) + (b - 1) + (a + b - 1)
        if a and b and most > least:
            total += (a + b) / N / memberships[members].max() * (m - least) / (most - least)
    return total


def one_start(B, k, seed=0):
    """The published method from B to memberships."""
    A, L = matrices([B])
    U = als(B, np.random.default_rng(seed).random((len(B), k)))
    U = np.maximum(U, 1e-3 * U.max(axis=0))
    U = update(A, L, U, [slice(0, len(B)), slice(len(B), len(A))])
    strength = U / U.sum(axis=1, keepdims=True)
    return strength > min(THRESHOLDS, key=lambda u: objective(A, L, strength, u))
