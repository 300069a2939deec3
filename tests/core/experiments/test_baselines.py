import numpy as np
import pandas as pd
import pytest

from wsbmf_core import BRIM, WSBMF, ProjectionSBMF, generators, load_sample, modularity, nmi
from wsbmf_core.experiments.projection import project
from wsbmf_core.experiments.sweep import Sweep, summarise


@pytest.mark.parametrize("seed", range(3))
def test_brim_reaches_the_best_known_modularity(women, seed):
    model = BRIM(random_state=seed).fit(women)
    assert model.n_communities_ == 4
    assert model.modularity_ == pytest.approx(2737 / 7921)
    assert modularity(women, model.labels_) == pytest.approx(2737 / 7921)


@pytest.mark.parametrize("model", [WSBMF(), WSBMF(method="paper"), BRIM(), ProjectionSBMF(part=1)])
def test_every_method_finds_separate_communities(model):
    planted = generators.barber(0.0, 0.9)
    table = model.fit(planted.network).to_frame()
    nodes = [planted.network.position(name) for name in table["node"]]
    assert model.n_communities_ == 5
    assert nmi(planted.labels[nodes], table["community"]) == pytest.approx(1)


def test_the_groups_vanish_from_the_projection_of_the_events():
    network = load_sample("people_and_events")
    np.testing.assert_array_equal(project(network, np.arange(10, 16)).toarray(), 1 - np.eye(6))
    assert ProjectionSBMF(part="events").fit(network).n_communities_ == 1


def test_a_sweep_has_a_row_for_each_fit():
    sweep = Sweep("barber", (0.05, 0.9), 1, give_k=True, n_init=2)
    rows = pd.DataFrame(sweep.run())
    assert len(rows) == sweep.n_runs == 14
    easy, hard = summarise(rows).loc["Refined"]["score"]["mean"]
    assert easy > 0.9 > 0.4 > hard


def test_weighted_brim_finds_what_only_the_weights_show():
    B = 1 + 9 * np.kron(np.eye(3), np.ones((3, 2)))
    model = BRIM(weighted=True, n_init=20).fit(B)
    assert model.labels_.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2, 0, 0, 1, 1, 2, 2]
    assert model.modularity_ == pytest.approx(10 / 12 - 1 / 3) and model.result_.weighted
    assert BRIM(2, weighted=True, n_init=20).fit(B).n_communities_ == 2
