"""Small communities beside large ones, levels, and tables whose form only looks like structure."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag

from tests.planted_periods import drawn
from wsbmf_core import WSBMF, Project, as_network, generators, load_sample, nmi
from wsbmf_core.method.structure.shuffle import shuffled
from wsbmf_core.parallel import run_tasks
from wsbmf_core.project.measuring import full_levels


def blocks(sizes, inside, outside, seed=0):
    rows, columns = (np.repeat(range(len(sizes)), own) for own in zip(*sizes, strict=True))
    return drawn(rows, columns, inside, outside, np.random.default_rng(seed)), np.r_[rows, columns]


def coin_flips(seed, shape=(200, 30)):
    return as_network(np.random.default_rng(seed).choice([-1, 1], shape), signed=True)


def ratings(seed):
    stars = np.random.default_rng(seed).integers(1, 6, (80, 25))
    table = pd.DataFrame(stars, [f"u{i}" for i in range(80)], [f"f{j}" for j in range(25)])
    links = table.rename_axis(index="user", columns="film").stack().reset_index(name="stars")
    return as_network(links, nodes=["user", "film"], kind="stars")


def categories(seed):
    answers = pd.DataFrame(np.random.default_rng(seed).integers(3, size=(120, 10)))
    return as_network(pd.get_dummies(answers.astype("category")).to_numpy(float))


@pytest.mark.parametrize(
    ("sizes", "inside", "outside"),
    [
        ([(500, 250), (10, 5)], 0.9, 0.005),
        ([(100, 100), (10, 10)], 0.5, 0.01),
        ([(400, 200), (60, 30), (12, 8)], 0.6, 0.01),
        ([(400, 300), (124, 93), (39, 29), (12, 9)], 0.7, 0.01),
        ([(400, 300), (12, 9)], 0.5, 0.015),
        ([(300, 200), *[(12, 8)] * 5], 0.7, 0.01),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_small_block_beside_a_large_one(sizes, inside, outside, seed):
    B, truth = blocks(sizes, inside, outside, seed)
    model = WSBMF().fit(B)
    assert (model.n_communities_, model.verdict_) == (len(sizes), "well supported")
    assert np.sum(model.labels_ != truth) <= 2 or nmi(truth, model.labels_) > 0.99
    assert np.sum(model.result_.roles != "member") <= 3


@pytest.mark.parametrize(("inside", "outside"), [(1, 0), (0.5, 0.02)])
def test_a_row_that_is_linked_to_everything_merges_nothing(inside, outside):
    B, truth = blocks([(30, 20)] * 3, inside, outside)
    model = WSBMF().fit(np.vstack([np.pad(B, ((0, 0), (0, 1000))), np.ones(1060)]))
    assert nmi(truth[:90], model.row_labels_[:90]) == pytest.approx(1)


@pytest.mark.parametrize("leaves", [[12] * 6, [40, 12, 9]])
def test_separate_stars(leaves):
    model = WSBMF().fit(block_diag(*(np.ones((1, n)) for n in leaves)))
    assert nmi(np.repeat(range(len(leaves)), leaves), model.column_labels_) == pytest.approx(1)


@pytest.mark.parametrize("n", [3, 4, 5])
def test_both_levels_of_two_groups_of_blocks(n):
    fine = np.arange(2 * n * 12) % (2 * n)
    chances = np.select([fine[:, None] == fine, fine[:, None] % 2 == fine % 2], [0.8, 0.3], 0.02)
    network = as_network(np.random.default_rng(0).random(chances.shape) < chances)
    assert WSBMF().fit(network).levels_ == [2, 2 * n]
    assert full_levels(Project.new(network).refit()) == (2, 2 * n)
    finer = WSBMF(2 * n).fit(network)
    assert nmi(fine, finer.row_labels_) > 0.85 and not finer.result_.notes


def test_no_finer_level_inside_plain_blocks():
    assert WSBMF().fit(blocks([(40, 30)] * 3, 0.5, 0.03)[0]).levels_ == [3]


@pytest.mark.parametrize(("k", "inside"), [(8, 0.4), (5, 0.6), (8, 0.95)])
def test_a_given_k_is_told_how_many_the_links_bear_out(k, inside):
    B = blocks([(50, 50)] * 4, inside, 0.05)[0]
    model = WSBMF(k).fit(B)
    assert (model.n_communities_, model.verdict_) == (k, "weak")
    assert model.result_.notes[0].endswith("bear out only 4.")
    assert not WSBMF(3).fit(B).result_.notes


@pytest.mark.parametrize(("low", "high"), [(100, 101), (1e6, 1e6 + 3), (10, 19), (10, 21)])
def test_a_full_table_of_nearly_equal_weights(low, high):
    B, truth = blocks([(20, 15), (25, 10), (15, 15)], 1, 0)
    model = WSBMF(weighted=True).fit(np.where(B, high, low))
    assert nmi(truth, model.labels_) == pytest.approx(1)
    assert model.predict(np.where(B, high, low)).tolist() == model.row_labels_.tolist()


@pytest.mark.parametrize("noise", [coin_flips, ratings, categories])
def test_one_answer_to_each_question_is_no_structure(noise):
    fits = run_tasks([partial(WSBMF().fit, noise(seed)) for seed in range(8)], 2, "processes")
    assert [model.n_communities_ for model in fits] == [1] * 8


@pytest.mark.parametrize(("noise", "answers"), [(coin_flips, 2), (ratings, 5), (categories, 3)])
def test_a_shuffle_keeps_one_answer_to_each_question(noise, answers):
    network = noise(0)
    other = shuffled(network, np.random.default_rng(0))
    np.testing.assert_array_equal(other.degrees, network.degrees)
    links = other.links[0].toarray()
    assert (links.reshape(len(links), -1, answers).sum(axis=2) == 1).all()
    assert np.mean(links != network.links[0].toarray()) > 0.25


def test_a_shuffle_keeps_the_degrees_where_a_pair_has_several_kinds_or_is_unknown():
    rng = np.random.default_rng(0)
    rows, columns, kinds = np.nonzero(rng.random((30, 12, 3)) < 0.25)
    links = pd.DataFrame({"who": rows, "what": columns + 100, "how": np.array([*"xyz"])[kinds]})
    votes = rng.choice([-1, 1, 0, np.nan], (30, 12))
    for network in (
        as_network(links, nodes=["who", "what"], kind="how"),
        as_network(votes, signed=True, labels=[]),
    ):
        other = shuffled(network, rng)
        np.testing.assert_array_equal(other.degrees, network.degrees)
        assert (other.links[0] != network.links[0]).nnz
        assert not other.links[0].multiply(network.unknown[0]).nnz


def test_the_p_of_coin_flips_is_not_small():
    ps = [WSBMF(2).fit(coin_flips(seed, (40, 10))).significance(4).p for seed in range(6)]
    assert 0.35 < np.mean(ps) < 0.85


def test_votes_with_parties_are_still_found():
    rng, party = np.random.default_rng(0), np.arange(80) % 2
    votes = np.where(party[:, None] == np.arange(20) % 2, 1, -1)
    votes[rng.random(votes.shape) < 0.2] *= -1
    model = WSBMF().fit(as_network(votes, signed=True))
    assert model.verdict_ == "well supported" and nmi(party, model.row_labels_) > 0.85


def test_groups_in_a_dense_nested_table():
    rng, rows, columns = np.random.default_rng(0), np.arange(90) % 3, np.arange(150) % 3
    logits = (
        rng.normal(1, 2.5, (90, 1)) + rng.normal(0, 1.5, 150) + 1.5 * (rows[:, None] == columns)
    )
    assert WSBMF().fit(rng.logistic(size=logits.shape) < logits).n_communities_ > 1


def test_faint_communities_are_not_undercounted():
    found = [WSBMF().fit(generators.barber(0.2, random_state=s).network) for s in range(12)]
    assert sum(model.n_communities_ == 5 for model in found) >= 10


@pytest.mark.parametrize("sample", ["southern_women", "animals", "flights", "research_groups"])
def test_the_score_peaks_at_the_chosen_k(sample):
    for network in (load_sample(sample), generators.barber(0.25, random_state=len(sample)).network):
        result = WSBMF(weighted=True).fit(network).result_
        assert result.selection["score"].idxmax() == (result.k_to_try or result.k)
        assert result.selection["evidence"].idxmax() >= result.k


def test_questions_are_the_items_where_they_are_what_falls_into_groups():
    rng, scales = np.random.default_rng(0), np.arange(72) % 12
    traits = rng.normal(size=(12, 600))[scales] * rng.uniform(0.9, 1.3, (72, 1))
    answers = (3.5 + traits + rng.normal(0, 0.8, (72, 1)) + rng.normal(size=traits.shape)).round()
    assert nmi(scales, WSBMF(12, weighted=True).fit(answers.clip(1, 6)).row_labels_) > 0.9


@pytest.mark.parametrize("seed", range(2))
def test_the_effects_of_rows_and_columns_are_no_structure(seed):
    rng = np.random.default_rng(seed)
    added = 170 + rng.normal(size=(200, 80)) + rng.normal(0, 8, (200, 1)) + rng.normal(0, 8, 80)
    multiplied = np.outer(rng.uniform(10, 13, 50), rng.uniform(10, 13, 30))
    assert [WSBMF(weighted=True).fit(B).n_communities_ for B in (added, multiplied)] == [1, 1]


def test_faint_blocks_of_weights_whatever_the_level_of_a_row():
    B, truth = blocks([(20, 12), (15, 10), (10, 14)], 1, 0)
    model = WSBMF(weighted=True).fit(B + np.where(np.arange(45) == 3, 80, 100)[:, None])
    assert nmi(np.delete(truth, 3), np.delete(model.labels_, 3)) == pytest.approx(1)
    assert nmi(truth[:45], model.predict(B + 90)) == pytest.approx(1)


def test_neither_crumbs_nor_a_pattern_of_unknown_cells_is_structure():
    rng = np.random.default_rng(0)
    crumbs = [rng.random((300, 300)) < 0.005 for _ in range(3)]
    hidden = block_diag(np.ones((40, 25)), rng.random((40, 25)) < 0.8) > 0
    patchy = [np.where(hidden, np.nan, rng.random((80, 50)) < 0.5) for _ in range(3)]
    assert [WSBMF().fit(B).n_communities_ for B in (*crumbs, *patchy)] == [1] * 6


def test_one_community_too_many_for_separate_blocks():
    notes = WSBMF(6).fit(blocks([(25, 20)] * 5, 0.9, 0)[0]).result_.notes
    assert notes[0].endswith("bear out only 5.")


@pytest.mark.parametrize("seed", range(4))
def test_what_a_model_remembers_changes_no_later_fit(seed):
    rng = np.random.default_rng(seed)
    cells = (rng.random((14, 10)) < 0.45) * rng.integers(1, 9, (14, 10))
    network, model = as_network(cells), WSBMF(weighted=True)
    k = model.fit(network).result_.k_to_try or model.n_communities_
    again = model.set_params(n_communities=k).fit(network)
    np.testing.assert_array_equal(again.strength_, WSBMF(k, weighted=True).fit(network).strength_)
