"""The published method's results on the paper's networks, and on cases worked by hand."""

import numpy as np
import pytest

from wsbmf_core import WSBMF, as_network, load_sample, modularity, nmi
from wsbmf_core.experiments.walkthrough import walk_through
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.published.density import partition_density
from wsbmf_core.method.published.find import by_density


@pytest.mark.parametrize("seed", range(10))
def test_southern_women(women, seed):
    model = WSBMF(method="paper", random_state=seed).fit(women)
    assert model.labels_.tolist() == [0] * 9 + [1] * 9 + [0] * 8 + [1] * 6
    assert (model.membership_.sum(axis=1) == 1).all()
    density = model.selection_["density"]
    np.testing.assert_allclose(density.loc[1:2], [0.142, 0.356], atol=0.001)
    np.testing.assert_allclose(density.loc[3:6], [0.32, 0.31, 0.33, 0.33], atol=0.045)
    fuzzy = ["Pearl Oglethorpe", "Ruth DeSand", "Dorothy Murchison", "Verne Sanderson"]
    entropy = model.entropy_[[women.position(name) for name in fuzzy]]
    np.testing.assert_allclose(entropy, [2.0, 1.98, 1.8, 1.6], atol=0.05)
    assert model.result_.threshold == pytest.approx(0.49, abs=0.02)
    assert modularity(women, model.labels_) == pytest.approx(0.318394, abs=1e-6)


def test_the_senate_splits_by_party():
    senate = load_sample("senate109").drop_unknown()
    senators = senate.shape[0]
    labels = WSBMF(2, "paper", n_init=3).fit(senate).labels_
    assert nmi(senate.attributes["party"][:senators], labels[:senators]) > 0.75


@pytest.mark.parametrize(
    ("communities", "density"),
    [
        # m = 3 + 1 + 1 = 5, m_min = 5 and m_max = 8, in the first; the second is 1 + 1.
        ([[0, 1, 3, 4], [2, 5]], 0),
        # m = 6 + 3 + 3 = 12, m_min = 9, m_max = 27.
        ([[0, 1, 2, 3, 4, 5]], 3 / 18),
        ([[0, 1, 2], [3, 4, 5]], 0),
    ],
)
def test_density_by_hand(communities, density):
    ring = as_network([[1, 1, 0], [0, 1, 1], [1, 0, 1]])
    membership = np.array([np.isin(range(6), members) for members in communities]).T
    assert partition_density(build_matrices(ring), membership) == pytest.approx(density)


def test_the_smallest_k_near_the_peak_is_taken():
    assert by_density({1: [0.1], 2: [0.35] * 3, 3: [0.3, 0.36, 0.42]})[0] == 2
    assert by_density({1: [0.1], 2: [0.35] * 3, 3: [0.4, 0.41, 0.42]})[0] == 3


def test_the_walkthrough_replays_the_real_start(women_result):
    walk = walk_through(women_result, np.arange(32))
    assert len(walk.rounds) == len(walk.losses) == 101
    assert walk.losses[-1] == pytest.approx(49.475, abs=0.002)
    assert walk.threshold == walk.paper.threshold
    np.testing.assert_allclose(np.sort(walk.strength), np.sort(walk.paper.strength), atol=1e-3)
    assert walk.refined is women_result
