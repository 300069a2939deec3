import numpy as np
import pytest

from wsbmf_core import generators, modularity, nmi
from wsbmf_core.method.structure.chain import Chain
from wsbmf_core.method.structure.modules import coarsen, modularities
from wsbmf_core.method.structure.tree import grow_tree


def test_local_moves_reach_the_planted_modules_and_the_tree_serves_every_k():
    planted = generators.non_overlapping(3)
    chain = Chain.of(planted.network, weighted=False)
    first, *_, last = coarsen(chain, np.random.default_rng(0))
    truth = planted.labels[chain.positions]
    assert nmi(truth, last) == pytest.approx(1)
    assert modularities(chain, last)[0] == pytest.approx(
        modularity(planted.network, planted.labels)
    )
    tree = grow_tree(chain, first)
    assert [len(set(tree.cut(k))) for k in range(1, tree.size + 1)] == [*range(1, tree.size + 1)]
    assert tree.evidence[0] == pytest.approx(0, abs=1e-3)
    assert tree.peak == 4 and nmi(truth, tree.cut(4)) > 0.8


def test_merges_that_stall_are_hurried_and_end_at_modules_as_good(monkeypatch):
    planted = generators.power_law((50_000, 50_000), 500_000, 10, 0.3, random_state=0)
    chain = Chain.of(planted.network, False)
    hurried = list(coarsen(chain, np.random.default_rng(0)))
    monkeypatch.setattr("wsbmf_core.method.structure.modules._STALLED", 0)
    patient = list(coarsen(chain, np.random.default_rng(0)))
    truth = planted.labels[chain.positions]
    assert sum(level.max() for level in hurried[1:]) < sum(level.max() for level in patient[1:]) / 2
    assert nmi(truth, hurried[-1]) > nmi(truth, patient[-1]) - 0.02 > 0.6
