"""The refined method recovers what was planted, and says when there is nothing to find."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import block_diag

from wsbmf_core import WSBMF, Constraint, generators, load_sample, nmi, overlapping_nmi
from wsbmf_core.analysis.agreement.scores import f1
from wsbmf_core.method.published import selection
from wsbmf_core.method.refined.choice import Curve
from wsbmf_core.parallel import run_tasks


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_nodes_and_outliers(seed):
    planted = generators.overlapping(6, z_in=14, z_out=3, n_outliers=10, random_state=seed)
    model = WSBMF().fit(planted.network)
    truth, found = planted.membership.sum(axis=1), model.membership_.sum(axis=1)
    assert model.n_communities_ == 4
    assert overlapping_nmi(planted.membership, model.membership_) > 0.95
    assert f1(truth > 1, found > 1) > 0.9
    assert f1(truth == 0, found == 0) > 0.9


def test_two_sparse_communities_that_modularity_cannot_see():
    model = WSBMF().fit(generators.power_law((10_000, 10_000), 100_000, 2).network)
    assert (model.n_communities_, model.verdict_) == (2, "well supported")


def test_hubs_do_not_take_over():
    planted = generators.power_law((600, 600), 7000, 7, 0.25)
    model = WSBMF().fit(planted.network)
    assert model.n_communities_ == 7
    assert nmi(planted.labels, model.labels_) > 0.85


def test_many_communities_with_a_third_of_the_links_outside():
    assert WSBMF().fit(generators.power_law((2500, 2500), 25_000, 40).network).n_communities_ == 40


@pytest.mark.parametrize("seed", range(3))
def test_features_that_all_but_one_community_use_make_no_new_one(seed):
    rng, rows = np.random.default_rng(seed), np.arange(60) % 3
    linked, own = rng.random((60, 45)) < 0.5, rows[:, None] == np.arange(45) % 3
    own ^= rng.random(own.shape) < 0.05
    assert WSBMF().fit(np.hstack([linked & own, linked & ~own])).n_communities_ == 3


@pytest.mark.parametrize("seed", range(3))
def test_small_communities_are_all_found(seed):
    assert WSBMF().fit(generators.barber(0.1, random_state=seed).network).n_communities_ == 5


@pytest.mark.parametrize(("k", "size"), [(4, 3), (8, 4), (12, 5), (20, 10)])
def test_blocks_that_are_wholly_apart(k, size):
    assert WSBMF().fit(np.kron(np.eye(k), np.ones((size, size)))).n_communities_ == k


def test_a_small_piece_on_its_own_is_outliers():
    B = block_diag(generators.non_overlapping(2).network.links[0].toarray(), np.ones((2, 2)))
    assert np.flatnonzero(WSBMF(4).fit(B).labels_ < 0).tolist() == [128, 129, 258, 259]


def test_only_one_of_two_nodes_gives_way(women):
    known = [
        Constraint("Ruth DeSand", "Verne Sanderson", "existence"),
        Constraint("E1", "E2", "absence"),
    ]
    assert WSBMF(2).fit(women, known).membership_[18:20].any()


def test_a_node_in_three_communities():
    B = np.kron(np.eye(4), np.ones((10, 10)))
    B[:2, :30] = 1
    assert WSBMF(4).fit(B).membership_.sum(axis=1).tolist() == [3, 3] + [1] * 78


def test_unknown_cells_are_not_missing_links():
    B = np.kron(np.eye(2), np.ones((12, 12)))
    B[:3, 12:14], B[:3, 14:] = 1, np.nan
    assert WSBMF(2).fit(B).membership_[:3].all()
    assert not WSBMF(2).fit(np.nan_to_num(B)).membership_[:3].all()


def test_at_most_one_random_graph_in_twenty_has_communities():
    graphs = (np.random.default_rng(seed).random((80, 60)) < 0.12 for seed in range(60))
    fits = [partial(WSBMF().fit, B) for B in graphs]
    results = [model.result_ for model in run_tasks(fits, 2, "processes")]
    assert sum(r.k == 1 and "No community structure" in r.reason for r in results) >= 57
    assert all(result.verdict != "well supported" for result in results)


def test_a_given_k_is_kept_with_a_warning(women):
    model = WSBMF(6).fit(women)
    assert set(model.labels_) >= set(range(6))
    assert "weak" in model.result_.notes[0]


@pytest.mark.parametrize(
    ("sample", "k", "n_overlapping"),
    [("southern_women", 2, 3), ("people_and_events", 2, 4)],
)
def test_samples(sample, k, n_overlapping):
    result = WSBMF().fit(load_sample(sample)).result_
    assert (result.k, (result.roles == "overlap").sum()) == (k, n_overlapping)


@pytest.mark.parametrize("method", ["refined", "paper"])
def test_three_parts(method):
    rng = np.random.default_rng(0)
    labels = [np.arange(n) % 3 for n in (30, 45, 24)]
    blocks = [
        rng.random((len(a), len(b))) < np.where(a[:, None] == b, 0.7, 0.03)
        for a, b in pairwise(labels)
    ]
    model = WSBMF(method=method).fit(blocks)
    assert model.n_communities_ == 3
    assert nmi(np.concatenate(labels), model.labels_) > 0.95


def test_a_larger_k_must_earn_its_place():
    assert Curve(np.inf, evidence={2: 9400, 3: 9550, 4: 9650, 6: 9800}).best() == 2
    assert Curve(np.inf, evidence={2: 300, 3: 500, 4: 650, 5: 640}).best() == 4
    assert Curve(100, evidence={2: 9400, 3: 9550, 4: 9650, 6: 9660}).best() == 4


def test_the_range_widens_and_then_closes_in():
    tried, choice = set(), 1
    while ks := selection.next_to_try(tried, choice, largest=100):
        tried |= set(ks)
        choice = min(tried, key=lambda k: abs(k - 12))
    assert {11, 12, 13} <= tried and max(tried) < 32
