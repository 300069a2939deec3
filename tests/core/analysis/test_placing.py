import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.planted_periods import drawn
from wsbmf_core import (
    WSBMF,
    InputError,
    as_network,
    generators,
    load_project,
    load_sample,
    write_result,
)
from wsbmf_core.analysis.agreement.scores import f1

ROWS, COLUMNS = np.repeat(range(3), 20), np.repeat(range(3), 15)
B, NEW = (drawn(ROWS, COLUMNS, 0.6, 0.04, np.random.default_rng(seed)) for seed in (0, 1))
PEOPLE, EVENTS = [f"p{i}" for i in range(60)], [f"e{j}" for j in range(45)]
TABLE = pd.DataFrame(B, PEOPLE, EVENTS).rename_axis(index="person", columns="event")


@pytest.fixture(scope="module", params=["refined", "paper"])
def model(request):
    return WSBMF(3, request.param, n_init=2).fit(TABLE)


def test_new_rows_join_their_communities_and_nobody_moves(model):
    before = model.to_frame()
    table = model.place(NEW)
    assert table["community"].tolist() == model.labels_[:60].tolist() == model.predict(NEW).tolist()
    assert [*table] == [*before] and model.to_frame().equals(before)
    np.testing.assert_allclose(table.filter(like="strength").sum(axis=1), 1)


def test_overlap_and_outliers(model):
    stray = np.isin(np.arange(45), [0, 15, 30])
    table = model.place([1.0 * (COLUMNS < 2), np.ones(45), 1.0 * stray, np.zeros(45)])
    assert table["role"].tolist() == ["overlap", "overlap", "outlier", "outlier"]
    assert table["entropy"].tolist() == pytest.approx([2, 3, 3, 1], abs=0.15)
    assert model.predict(sparse.csr_array((2, 45))).tolist() == [-1, -1]


def test_names_are_matched_in_any_layout(model):
    new = pd.DataFrame(NEW, [f"n{i}" for i in range(60)], EVENTS)
    links = new.stack()[lambda cells: cells > 0].rename_axis(["who", "what"]).reset_index()
    expected = dict(zip(new.index, model.predict(NEW), strict=True))
    for rows in (new.iloc[:, ::-1], new.T, links[["what", "who"]], as_network(new), new.iloc[7]):
        found = model.place(rows)
        assert len(found) and all(found["community"] == found["node"].map(expected))
    assert model.predict(pd.DataFrame(NEW)).tolist() == [*expected.values()]


def test_unknown_names_are_left_out_with_a_note(model):
    rows = pd.DataFrame({"e0": [1, 0], "e1": [1, 0], "elsewhere": [1, 1]}, ["Ann", "Bob"])
    with pytest.warns(UserWarning, match="Left out 1 name.*elsewhere"):
        table = model.place(rows)
    assert table["community"].tolist() == [model.labels_[0], -1]
    assert "Bob" in table.attrs["notes"][-1]


def test_the_second_part_and_the_middle_of_a_chain(model):
    for columns in (NEW.T, NEW, pd.DataFrame(NEW, PEOPLE)):
        assert model.predict(columns, part="event").tolist() == model.labels_[60:].tolist()
    chain = WSBMF(3, model.method, n_init=2).fit([B, NEW.T])
    assert chain.predict(np.c_[NEW.T, B.T], part=1).tolist() == chain.labels_[60:105].tolist()


def test_weights_count_if_they_did_in_the_fit():
    heavy = WSBMF(3, weighted=True, n_init=2).fit(1 + 20 * B)
    assert heavy.predict(1 + 20 * NEW).tolist() == heavy.labels_[:60].tolist()


def test_from_a_saved_project_and_a_pickle(model, tmp_path):
    write_result(model, tmp_path / "work.wsbmf")
    for twin in (load_project(tmp_path / "work.wsbmf"), pickle.loads(pickle.dumps(model))):
        pd.testing.assert_frame_equal(twin.place(NEW), model.place(NEW))


def test_a_bare_matrix_of_another_width_is_refused(model):
    with pytest.raises(InputError, match=r"44 columns.*45 nodes"):
        model.predict(NEW[:, 1:])


def test_scikit_learns_conventions():
    from sklearn.exceptions import NotFittedError
    from sklearn.model_selection import GridSearchCV, KFold
    from sklearn.utils.validation import check_is_fitted

    for call in (check_is_fitted, lambda unfitted: unfitted.predict(B)):
        with pytest.raises(NotFittedError):
            call(WSBMF())
    check_is_fitted(WSBMF(3, n_init=1).fit(X=B, y=None))
    assert WSBMF(3, n_init=1).fit(network=B, constraints=[]).n_features_in_ == 45
    for scoring in (None, "adjusted_rand_score"):
        folds = KFold(2, shuffle=True, random_state=0)
        search = GridSearchCV(WSBMF(n_init=1), {"n_communities": [2, 3]}, scoring=scoring, cv=folds)
        assert search.fit(B, ROWS).best_params_ == {"n_communities": 3}
    with pytest.raises(InputError, match="not a constraint"):
        WSBMF(3).fit(B, [("R1", "R2", "existence")])


@pytest.mark.parametrize("first", [0, 1])
def test_numbers_as_names_mislead_nobody(first):
    model = WSBMF(3, n_init=1).fit(
        pd.DataFrame(B, range(first, 60 + first), range(first, 45 + first))
    )
    assert model.predict(pd.DataFrame(NEW[:45])).tolist() == model.labels_[:45].tolist()
    assert model.predict(pd.DataFrame(NEW.T), part=1).tolist() == model.labels_[60:].tolist()


def test_a_merged_name_is_followed_and_missing_kinds_are_explained():
    network = as_network(TABLE).merged({"early": ["e0", "e1"]}).merged({"first": ["early", "e2"]})
    model = WSBMF(3).fit(network)
    table = model.place(pd.DataFrame({"e0": [1, 0], "e1": [1, 0], "e2": [0, 1]}))
    assert table["community"].tolist() == [model.labels_[0]] * 2 and not table.attrs["notes"]
    model = WSBMF(3).fit(as_network(2 * TABLE - 1, signed=True))
    with pytest.warns(UserWarning, match="read the new links with their kinds"):
        model.place(TABLE[:2])


def test_the_main_community_is_the_strongest(model):
    table = model.place(np.random.default_rng(2).random((300, 45)) < 0.1).query("community >= 0")
    assert (table.filter(like="strength").to_numpy().argmax(axis=1) == table["community"]).all()


def test_placing_decides_roles_as_the_fit_does():
    same, found, truth = [], [], []
    for seed in range(4):
        planted, other = (
            generators.overlapping(8, n_outliers=12, random_state=s) for s in (seed, seed + 100)
        )
        model, n = WSBMF().fit(planted.network), planted.network.shape[0]
        same += [*(model.place(planted.network.links[0])["role"] == model.result_.roles[:n])]
        found += [*model.place(other.network.links[0])["role"]]
        truth += [*other.membership[:n].sum(axis=1)]
    found, truth = np.array(found), np.array(truth)
    assert np.mean(same) >= 0.95
    assert f1(truth > 1, found == "overlap") >= 0.8 and f1(truth == 0, found == "outlier") >= 0.5


def test_a_list_of_links(model):
    links = [("Ann", "e0"), ("Ann", "e1"), ("Bob", "e44"), ("Ann", "e0")]
    expected = {"Ann": model.labels_[0], "Bob": model.labels_[59]}
    for given in (links, [[b, a] for a, b in links], [(*link, 2.5) for link in links], set(links)):
        assert model.place(given).set_index("node")["community"].to_dict() == expected
    with pytest.raises(InputError, match="weight of the link"):
        model.place([("Ann", "e0", "often")])
    with pytest.raises(InputError, match="3 columns"):
        model.place([[1, 0, 1]])


def test_a_list_of_links_between_numbers():
    model = WSBMF(3).fit(pd.DataFrame(B, range(60), range(100, 145)))
    assert model.predict([(900, 100), (900, 101), (901, 144)]).tolist() == [*model.labels_[[0, 59]]]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_project_of_every_format_places(version):
    project = load_project(Path(__file__).parents[2] / "fixtures" / f"version{version}.wsbmf")
    result, n = project.result, project.network.shape[0]
    inside = result.labels[:n] >= 0
    found = project.predict(project.network.link_weights[0])
    assert np.mean(found[inside] == result.numbers[result.labels[:n][inside]]) > 0.8


@pytest.mark.parametrize("part", range(4))
def test_every_part_of_a_long_chain_with_unknown_cells_and_unlinked_nodes(part):
    rng, labels = np.random.default_rng(0), np.arange(30) % 3
    chain = [drawn(labels, labels, 0.7, 0.03, rng) * rng.integers(1, 4, (30, 30)) for _ in range(3)]
    chain[0][5], chain[1][3, :4] = 0, np.nan
    model = WSBMF(3, weighted=True).fit(chain)
    own = np.hstack([*(block.T for block in chain[:part][-1:]), *chain[part : part + 1]])
    assert model.predict(own, part).tolist() == model.labels_[30 * part :][:30].tolist()


@pytest.mark.parametrize("sample", ["animals", "southern_women"])
@pytest.mark.parametrize("method", ["refined", "paper"])
def test_one_community_takes_every_linked_node(sample, method):
    network = load_sample(sample)
    model, rows = WSBMF(1, method).fit(network), network.weights[0][:3].toarray() * [[1], [0], [1]]
    assert model.predict(rows).tolist() == [0, -1, 0] and model.score(rows) == 0


def test_links_of_a_new_column_call_for_its_part(model):
    with pytest.warns(UserWarning) as caught:
        model.place(zip(["p0", "p1"], "ZZ", strict=True))
    assert "new nodes of event" in str(caught[-1].message)
    assert model.predict([("p0", "Z"), ("p1", "Z")], "event").tolist() == [model.labels_[0]]
