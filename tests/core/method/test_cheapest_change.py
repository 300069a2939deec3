from itertools import product

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.repair.cheapest_change import cheapest_change


def test_no_change_of_the_free_nodes_breaks_fewer_pairs():
    rng, n, k, changed = np.random.default_rng(0), 5, 2, 0
    for _ in range(40):
        cells = rng.permutation(np.transpose(np.triu_indices(n, 1)))[: rng.integers(1, 7)].tolist()
        pairs = [Pair(a, b, str(rng.choice(["existence", "absence"])), None) for a, b in cells]
        before, strength = rng.random((n, k)) < 0.4, rng.dirichlet(np.ones(k), n)
        after = cheapest_change(before, strength, rng.integers(1, 4, n), pairs, {0, 1, 2}, set())
        ways = (np.reshape(way, (3, k)) for way in product([False, True], repeat=3 * k))
        most = max(sum(p.holds(np.vstack([way, before[3:]])) for p in pairs) for way in ways)
        assert sum(pair.holds(after) for pair in pairs) == most
        np.testing.assert_array_equal(after[3:], before[3:])
        changed += (after != before).any()
    assert changed > 20
