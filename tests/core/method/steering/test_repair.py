from itertools import combinations

import numpy as np
import pytest

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair import repair


def true_pairs(classes, cells):
    kinds = {True: "existence", False: "absence"}
    return [Pair(a, b, kinds[classes[a] == classes[b]], None) for a, b in cells.tolist()]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n_fixed", [0, 6])
def test_many_answers_from_one_partition_all_hold_whatever_the_start(seed, n_fixed):
    rng, n, k = np.random.default_rng(seed), 60, 5
    classes, cells = rng.integers(k, size=n), rng.permutation([*combinations(range(n - 5), 2)])
    pairs = true_pairs(classes, cells[:700])
    start = rng.random((n, k)) < 0.3
    start[:n_fixed] = classes[:n_fixed, None] == np.arange(k)
    strength = rng.dirichlet(np.ones(k), n)
    mended = repair(start, strength, np.full(n, 4), pairs, range(n_fixed))
    assert all(pair.holds(mended) for pair in pairs)
    untouched = [*range(n_fixed), *range(n - 5, n)]
    assert np.array_equal(mended[untouched], start[untouched])


@pytest.mark.parametrize("seed", range(30))
def test_mending_one_pair_leaves_no_other_broken(seed):
    rng, n, k = np.random.default_rng(seed), 16, 4
    classes, cells = rng.integers(k, size=n), rng.permutation([*combinations(range(n), 2)])
    start = rng.integers(k, size=(n, 1)) == np.arange(k)
    pairs = true_pairs(classes, cells[:40])
    mended = repair(start, rng.dirichlet(np.ones(k), n), np.full(n, 4), pairs)
    assert all(pair.holds(mended) for pair in pairs)
