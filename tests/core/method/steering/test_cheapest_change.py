import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.method.steering.repair import cheapest_change as module


def small_tangle(rng):
    n, k = 5, int(rng.integers(2, 4))
    cells = rng.permutation(np.transpose(np.triu_indices(n, 1)))[: rng.integers(1, 7)].tolist()
    pairs = [Pair(a, b, str(rng.choice(["existence", "absence"])), None) for a, b in cells]
    free = set(rng.permutation(n)[:3].tolist())
    strength = rng.dirichlet(np.ones(k), n).round(1)
    return rng.random((n, k)) < 0.4, strength, rng.integers(1, 4, n), pairs, free, {min(free)}


def test_trying_every_change_agrees_with_the_solver(monkeypatch):
    rng = np.random.default_rng(0)
    tangles = [small_tangle(rng) for _ in range(100)]
    tried = [module.cheapest_change(*tangle) for tangle in tangles]
    monkeypatch.setattr(module, "_FEW_CELLS", 0)
    for tangle, moved in zip(tangles, tried, strict=True):
        assert np.array_equal(moved, module.cheapest_change(*tangle))
    assert (
        sum((moved != tangle[0]).any() for tangle, moved in zip(tangles, tried, strict=True)) > 50
    )
