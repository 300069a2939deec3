"""Overlap, outliers and strengths where communities have profiles, and the verdict on weights."""

import numpy as np
import pandas as pd
import pytest

from wsbmf_core import WSBMF, Constraint, as_network, load_sample, nmi
from wsbmf_core.analysis.agreement.scores import f1
from wsbmf_core.method.structure.shuffle import shuffled


def documents(shares, length, rng):
    profiles = rng.gamma(0.4, size=(shares.shape[1], 400)) / np.arange(1, 401) ** 0.5
    return rng.poisson(length * shares @ (profiles / profiles.sum(axis=1, keepdims=True)))


def noise(rng, shape):
    effects = np.outer(*(rng.lognormal(0, 0.8, n) for n in shape))
    return effects * rng.lognormal(0, rng.uniform(0.1, 0.8), shape)


@pytest.mark.parametrize("seed", range(2))
def test_mixed_and_stray_rows(seed):
    rng, own = np.random.default_rng(seed), np.eye(6)[np.arange(300) % 6]
    shares = np.vstack([own, (own + np.roll(own, 1, axis=1))[:42] / 2, np.full((15, 6), 1 / 6)])
    found = WSBMF(6, weighted=True).fit(documents(shares, 90, rng)).membership_[:357].sum(axis=1)
    assert f1(shares.max(axis=1) == 0.5, found > 1) > 0.8
    assert f1(shares.max(axis=1) < 0.2, found == 0) > 0.7


def test_strengths_are_the_shares_of_a_mixture():
    rng = np.random.default_rng(0)
    shares = rng.dirichlet([0.3] * 3, 200)
    strength = WSBMF(3, weighted=True).fit(documents(shares, 300, rng)).strength_[:200]
    matched = strength[:, (shares.T @ strength).argmax(axis=1)]
    assert np.abs(shares - matched).sum(axis=1).mean() / 2 < 0.12


def test_strengths_follow_constraints_and_pins(women):
    entropy = WSBMF().fit(women).to_frame().set_index("node")["entropy"]
    assert entropy["Charlotte McDowd"] < 1.05 and entropy["Dorothy Murchison"] > 1.5
    apart = WSBMF().fit(women, [Constraint("Evelyn Jefferson", "Laura Mandeville", "apart")])
    pinned = WSBMF().fit(women, pins={"Evelyn Jefferson": "A", "Laura Mandeville": "B"})
    for model in (apart, pinned):
        assert model.labels_[0] != model.labels_[1]
        assert (model.strength_[[0, 1], model.labels_[:2]] > 0.9).all()


def test_full_tables_of_noise_have_no_communities():
    rng = np.random.default_rng(0)
    tables = (noise(rng, rng.integers(10, 50, 2)) for _ in range(10))
    assert all(WSBMF(weighted=True).fit(table).n_communities_ == 1 for table in tables)


@pytest.mark.parametrize("shape", [(30, 120), (150, 12)])
def test_a_full_table_with_groups_is_well_supported(shape):
    rng, rows = np.random.default_rng(0), np.arange(shape[0]) % 3
    effects = np.outer(*(rng.lognormal(0, 0.6, n) for n in shape))
    table = effects * rng.lognormal(0, 0.3, (3, shape[1]))[rows] * rng.lognormal(0, 0.1, shape)
    model = WSBMF(weighted=True).fit(table)
    assert model.verdict_ == "well supported" and nmi(rows, model.labels_[: len(rows)]) > 0.9


def test_shuffled_weights_keep_each_nodes_total():
    rng = np.random.default_rng(0)
    network = as_network(noise(rng, (40, 30)) * (rng.random((40, 30)) < 0.5))
    old, new = (each.weights[0] for each in (network, shuffled(network, rng)))
    for axis in (0, 1):
        assert np.median(np.abs(np.log(new.sum(axis=axis) / old.sum(axis=axis)))) < 0.1


def test_five_pins_a_class_ask_for_the_weaker_split():
    scores = []
    for rng in map(np.random.default_rng, range(5)):
        strong, weaker = rng.integers(3, size=(2, 300))
        splits = ((strong, 180, 0.35), (weaker, 120, 0.3))
        chances = [np.where(own[:, None] == np.arange(n) % 3, p, 0.06) for own, n, p in splits]
        pins = {int(i): str(c) for c in range(3) for i in np.flatnonzero(weaker == c)[:5]}
        model = WSBMF(3).fit(rng.random((300, 300)) < np.hstack(chances), pins=pins)
        scores.append(nmi(weaker, model.labels_[:300]))
    assert sum(score > 0.8 for score in scores) >= 4


@pytest.mark.parametrize("sample", ["animals", "flights", "senate109", "planted"])
@pytest.mark.parametrize("k", [None, 5])
def test_entropy_and_role_tell_one_story(sample, k):
    network = load_sample(sample)
    model = WSBMF(k, weighted=True).fit(network, [Constraint(0, network.shape[0] - 1, "together")])
    table = pd.concat([model.to_frame(), model.place(network.weights[0])])
    assert table.query("role == 'member'")["entropy"].max() < 1.89
    assert table.query("role == 'overlap'")["entropy"].min() > 1.889
    near = model.strength_ >= model.strength_.max(axis=1, keepdims=True) / 2 - 1e-12
    inside = model.labels_ >= 0
    np.testing.assert_array_equal(near[inside], model.membership_[inside])


def test_not_every_column_of_a_full_table_overlaps():
    rng, rows = np.random.default_rng(0), np.arange(60) % 5
    table = rng.lognormal(0, 0.4, (5, 150))[rows] * rng.lognormal(0, 0.2, (60, 150))
    model = WSBMF(5, weighted=True).fit(table)
    assert nmi(rows, model.row_labels_) > 0.95
    assert 0.1 < np.mean(model.result_.roles[60:] == "overlap") <= 0.55


def test_unanimous_votes_overlap_however_many_they_are():
    rng, party = np.random.default_rng(0), np.arange(60) % 2
    divided = rng.random((60, 80)) < rng.beta(0.3, 0.3, (2, 80))[party]
    roles = WSBMF(2).fit(np.hstack([divided, rng.random((60, 150)) < 0.98])).result_.roles
    assert np.mean(roles[-150:] == "overlap") > 0.95
