"""What real networks ask of the refined method: no invention, weights, pieces and levels."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from wsbmf_core import WSBMF, InputError, as_network, generators, load_sample, nmi
from wsbmf_core.method.pipeline import find_communities
from wsbmf_core.method.refined.choice import Curve
from wsbmf_core.method.structure.shuffle import shuffled
from wsbmf_core.project.work import Project
from wsbmf_core.settings import Settings

METHODS = pytest.mark.parametrize("method", ["refined", "paper"])


def nested_web(seed):
    """Hubs meet nearly everyone, and there is nothing else to find."""
    rng = np.random.default_rng(seed)
    odds = np.outer(rng.lognormal(-1, 1.5, 14), rng.lognormal(-1, 1.5, 40))
    return shuffled(as_network(rng.random(odds.shape) < odds / (1 + odds)), rng)


def weighted_blocks(seed=0):
    """Nearly every cell is a link, so only the weights tell the three communities apart."""
    rng, rows, columns = np.random.default_rng(seed), np.arange(24) % 3, np.arange(18) % 3
    return rng.poisson(np.where(rows[:, None] == columns, 40, 3)).astype(float), rows


def documents(seed=0):
    """Topics that share their common words, and use every word at a rate of their own."""
    rng, topics = np.random.default_rng(seed), np.arange(240) % 4
    rates = rng.gamma(0.4, size=(4, 500)) / np.arange(1, 501) ** 0.7
    return rng.poisson(40 * (rates / rates.sum(axis=1, keepdims=True))[topics]), topics


def test_degrees_alone_make_no_communities():
    results = [WSBMF().fit(nested_web(seed)).result_ for seed in range(6)]
    assert sum(result.k > 1 for result in results) <= 1
    nothing = next(result for result in results if result.k == 1)
    assert nothing.verdict == "no better than chance"
    assert f"try k = {nothing.k_to_try}" in nothing.reason
    drawn = Project.new(nothing.network).refit(split_anyway=True).result
    assert (drawn.k, drawn.verdict) == (nothing.k_to_try, "no better than chance")


@pytest.mark.parametrize("shape", [(250, 7), (2000, 30)])
def test_people_who_mostly_joined_one_club_at_random_make_no_communities(shape):
    rng = np.random.default_rng(0)
    B = np.eye(shape[1], dtype=bool)[rng.integers(shape[1], size=shape[0])]
    assert WSBMF().fit(B | (rng.random(shape) < 0.3 / shape[1])).n_communities_ == 1


@METHODS
def test_verdicts(women, method):
    assert WSBMF(2, method).fit(women).verdict_ == "well supported"
    assert WSBMF(12, method).fit(women).verdict_ == "weak"


@METHODS
def test_weights_count_whatever_their_unit_and_a_huge_one_does_not_take_over(method):
    B, rows = weighted_blocks()
    model = WSBMF(3, method, weighted=True).fit(B)
    assert nmi(rows, model.labels_[:24]) == pytest.approx(1)
    assert "using the weights" in model.result_.summary()
    np.testing.assert_array_equal(
        WSBMF(3, method, weighted=True).fit(B / 7e3).strength_, model.strength_
    )
    B[0, 1] = 1e12
    assert nmi(rows, WSBMF(3, method, weighted=True).fit(B).labels_[:24]) == pytest.approx(1)


def test_weights_choose_k_and_a_note_says_when_they_are_unused():
    B = weighted_blocks()[0]
    assert WSBMF(weighted=True).fit(B).n_communities_ == 3
    with pytest.warns(UserWarning, match="Nearly every pair"):
        plain = WSBMF().fit(B).result_
    assert plain.k == 1 and not plain.weighted and "weighted=True" in plain.notes[-1]


def test_topics_are_found_and_the_transpose_gives_the_same():
    B, topics = documents()
    model = WSBMF(weighted=True).fit(B)
    assert model.n_communities_ == 4 and nmi(topics, model.labels_[:240]) > 0.9
    turned = WSBMF(4, weighted=True).fit(B.T)
    assert nmi(model.labels_[:240], turned.labels_[-240:]) == pytest.approx(1)


@pytest.mark.parametrize("sample", ["senate109", "flights", "planted"])
def test_the_strongest_community_is_a_nodes_own(sample):
    model = WSBMF(3, weighted=True).fit(load_sample(sample))
    placed = model.labels_ >= 0
    np.testing.assert_array_equal(model.strength_.argmax(axis=1)[placed], model.labels_[placed])


def test_a_separate_piece_is_a_community_and_a_tiny_one_is_said_to_be_cut_off():
    main = generators.non_overlapping(2).network.links[0].toarray()
    model = WSBMF().fit(B := block_diag(main, np.ones((2, 9)), np.ones((1, 2))))
    assert model.n_communities_ == 5 and model.membership_[:, 4].sum() == 11
    assert "3 outliers (3 not linked to the rest)" in model.result_.summary()
    np.testing.assert_array_equal(WSBMF(5).fit(B).membership_, model.membership_)
    assert "1 separate piece" in WSBMF(4).fit(B).result_.notes[0]


def test_more_than_forty_communities_with_early_results():
    planted, early = generators.power_law((1800, 1800), 13_000, 60, 0.05), []
    result = find_communities(planted.network, Settings(), preview=early.append)
    assert result.k == 60 and nmi(planted.labels, result.labels) > 0.97
    assert early and nmi(planted.labels, early[0].labels) > 0.9
    assert "density" not in result.selection


def test_levels_of_a_hierarchy():
    fine = np.arange(180) % 6
    chances = np.select([fine[:, None] == fine, fine[:, None] % 2 == fine % 2], [0.5, 0.15], 0.01)
    model = WSBMF(6).fit(np.random.default_rng(0).random(chances.shape) < chances)
    assert model.levels_ == [2, 6]
    assert (model.membership_.sum(axis=1) == 1).mean() > 0.95
    assert Curve(np.inf, evidence={2: 100.0, 3: 160.0, 4: 201.0, 5: 195.0}).levels(4) == (4,)


def test_the_density_curve_is_there_when_it_is_asked_for(women):
    columns = ["density", "density_std", "evidence", "distinct", "score"]
    assert [*WSBMF().fit(women).selection_] == columns


@METHODS
def test_too_much_for_the_memory_is_refused_with_the_estimate(women, method, monkeypatch):
    monkeypatch.setattr("wsbmf_core.method.memory.total_memory", lambda: 10_000)
    with pytest.raises(InputError, match=r"32 nodes in 14 communities need about .* GB"):
        WSBMF(14, method).fit(women)


def test_a_rare_node_whose_links_are_all_in_one_community_is_no_outlier():
    network = load_sample("flights")
    membership = WSBMF(2, weighted=True).fit(network).membership_
    wholly_inside = (network.adjacency @ membership.astype(int)).max(axis=1) == network.degrees
    assert (~membership.any(axis=1) & wholly_inside).sum() <= 2
