"""The sparse code against the dense, literal equations, with unknown cells and constraints."""

from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pytest

from tests import reference
from wsbmf_core import WSBMF, Constraint, as_network, generators, nmi
from wsbmf_core.constraints import KINDS, resolve
from wsbmf_core.method import stripes
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.published import factorize
from wsbmf_core.method.published.density import partition_density
from wsbmf_core.method.published.threshold import THRESHOLDS, threshold_objective

pytestmark = pytest.mark.parametrize("seed", range(20))


def random_case(seed, n_parts=None, n_pairs=6):
    """Sparse matrices in double precision, the dense blocks, A, L, and a random U."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(5, 12, n_parts or rng.integers(2, 5))
    blocks = [rng.choice([0, 1, np.nan], shape, p=[0.5, 0.4, 0.1]) for shape in pairwise(sizes)]
    network = as_network(blocks)
    constraints = [
        Constraint(
            *rng.choice(network.n_nodes, 2, replace=False),
            KINDS[rng.integers(3)],
            [None, 0, 0.5, 30][rng.integers(4)],
        )
        for _ in range(n_pairs)
    ]
    pairs = resolve(network, constraints)
    matrices = build_matrices(network, pairs)
    matrices = replace(matrices, plain=matrices.plain.astype(float))
    U = rng.random((network.n_nodes, rng.integers(1, 5))) + 0.01
    return matrices, blocks, *reference.matrices(blocks, pairs), U


def test_a_and_l(seed):
    matrices, _, A, L, _ = random_case(seed)
    np.testing.assert_array_equal(matrices.window(np.arange(len(A))), (A, L))


def test_updates_and_loss(seed):
    matrices, _, A, L, U = random_case(seed)
    k = U.shape[1]
    fast, dense = (
        factorize.update(matrices, U, k, 25),
        reference.update(A, L, U, matrices.parts, 25),
    )
    np.testing.assert_allclose(fast, dense, atol=1e-6)
    assert factorize.loss(matrices, fast, k)[0] == pytest.approx(reference.loss(A, L, dense))


def test_the_loss_never_rises(seed):
    matrices, _, A, L, U = random_case(seed, n_pairs=15)
    rounds = islice(factorize.update_rounds(matrices, U, U.shape[1]), 60)
    losses = [reference.loss(A, L, U), *(reference.loss(A, L, now) for now in rounds)]
    assert np.diff(losses).max() < 1e-9


def test_starts_side_by_side_do_not_touch_each_other(seed):
    matrices, _, _, _, U = random_case(seed)
    k = U.shape[1]
    together = factorize.update(matrices, np.hstack([U, U[::-1]]), k, 10)
    apart = [factorize.update(matrices, start, k, 10) for start in (U, U[::-1])]
    np.testing.assert_allclose(together, np.hstack(apart), atol=1e-9)


def test_als_start(seed):
    matrices, (B,), *_ = random_case(seed, n_parts=2, n_pairs=0)
    start = np.random.default_rng(np.random.SeedSequence(seed)).random((sum(B.shape), 2))
    dense = factorize.lift_zeros(reference.als(np.nan_to_num(B), start[: len(B)]))
    fast = factorize.als_start(matrices, 2, [np.random.SeedSequence(seed)])
    np.testing.assert_allclose(fast, dense, atol=0.01)


def test_threshold_objective(seed):
    matrices, _, A, L, U = random_case(seed)
    strength = factorize.normalise_rows(U**3)
    dense = [reference.objective(A, L, strength, u) for u in THRESHOLDS]
    np.testing.assert_allclose(threshold_objective(matrices, strength), dense, atol=1e-4)


def test_partition_density(seed):
    matrices, (B,), A, L, U = random_case(seed, n_parts=2)
    edited = (A * (L > 0))[: len(B), len(B) :]
    assert partition_density(matrices, U > 0.5) == pytest.approx(reference.density(edited, U > 0.5))


def test_stripes_change_no_result(seed, monkeypatch):
    network = generators.non_overlapping(4, random_state=seed).network
    model = WSBMF(4, ("refined", "paper")[seed % 2], n_init=1)
    plain = model.fit(network).labels_
    monkeypatch.setattr(stripes, "STRIPE_COLUMNS", (16, 16))
    assert stripes.for_products(network.links[0]).format == "coo"
    assert nmi(plain, model.fit(network).labels_) == pytest.approx(1)
