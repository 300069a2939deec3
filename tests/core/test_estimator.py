import subprocess
import sys
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from wsbmf_core import WSBMF, Constraint, InputError, as_network, generators, load_sample
from wsbmf_core.constraints import KINDS
from wsbmf_core.samples import catalogue

METHODS = pytest.mark.parametrize("method", ["refined", "paper"])


def test_every_kind_of_input_gives_the_same_result_and_is_left_alone(women, women_result):
    B = women.links[0].toarray()
    graph, original = nx.davis_southern_women_graph(), B.copy()
    for data in (B, B.tolist(), [B], sparse.coo_matrix(B), pd.DataFrame(B, *women.names), graph):
        np.testing.assert_array_equal(WSBMF(2).fit(data).membership_, women_result.membership)
    np.testing.assert_array_equal(B, original)
    assert nx.utils.graphs_equal(graph, nx.davis_southern_women_graph())


@pytest.mark.parametrize("dtype", [float, object, "Int64", "boolean", pd.SparseDtype(float)])
def test_missing_cells_of_a_data_frame_are_unknown(dtype):
    network = as_network(pd.DataFrame([[1, 0], [np.nan, 1]]).astype(dtype))
    assert (network.n_links, network.n_unknown) == (2, 1)


@METHODS
def test_workers_do_not_change_the_result(method):
    network = generators.overlapping(4).network
    serial, parallel = (WSBMF(method=method, n_jobs=n).fit(network) for n in (1, 2))
    pd.testing.assert_frame_equal(serial.to_frame(), parallel.to_frame(), check_exact=True)
    pd.testing.assert_frame_equal(serial.selection_, parallel.selection_, check_exact=True)


@METHODS
@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:Not all firm")
@pytest.mark.parametrize("seed", range(25))
def test_any_small_network_gives_a_well_formed_result(method, seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 9, 2)
    B = rng.choice([0, 1, np.nan], shape, p=rng.dirichlet([2, 2, 0.5]))
    B[0, 0] = 1
    constraints = [
        Constraint(*rng.choice(shape.sum(), 2, replace=False), KINDS[rng.integers(3)])
        for _ in range(rng.integers(4))
    ]
    k = None if seed % 2 else int(rng.integers(1, shape.min() + 1))
    model = WSBMF(k, method, n_init=2).fit(B, constraints)
    membership, labels = model.membership_, model.labels_
    assert membership.shape == (shape.sum(), k or model.n_communities_)
    assert (np.diff(membership.sum(axis=0)) <= 0).all()
    assert ((labels < 0) == ~membership.any(axis=1)).all()
    assert membership[labels >= 0, labels[labels >= 0]].all()
    assert set(model.strength_.sum(axis=1).round(6)) <= {0, 1}
    assert ((model.entropy_ >= 1) & (model.entropy_ <= model.n_communities_)).all()


@METHODS
def test_nodes_without_links_are_outliers(women, method):
    B = np.pad(women.links[0].toarray(), ((0, 1), (0, 1)))
    table = WSBMF(2, method).fit(B).to_frame()
    assert table.index[table["role"] == "outlier"].tolist() == [18, 33]
    assert [*table] == [
        *("node", "part", "community", "communities", "role", "entropy"),
        *("strength_0", "strength_1"),
    ]


@METHODS
def test_nothing_of_rows_by_columns_is_held(method):
    network = generators.power_law((20_000, 20_000), 100_000, 3, 0.05).network
    tracemalloc.start()
    WSBMF(3, method, n_init=1).fit(network, [Constraint(0, 1, "absence")])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000**2 / 5


@pytest.mark.parametrize(
    ("settings", "data", "message"),
    [
        ({"n_communities": 3}, [[1, 0], [0, 1]], "smaller side"),
        ({"n_communities": 0}, [[1]], "1 or more"),
        ({"n_communities": 1.5}, [[1]], "whole number"),
        ({"method": "louvain"}, [[1]], "not a method"),
        ({"random_state": -1}, [[1]], "seed"),
        ({"n_jobs": 0}, [[1]], "jobs"),
        ({}, [[0, 0]], "no links"),
        ({}, [[1, -2]], "negative"),
        ({}, [1, 0], "rows and columns"),
        ({}, [["a"]], "not a matrix of numbers"),
        ({}, [np.ones((2, 3)), np.ones((2, 3))], "In a chain"),
    ],
)
def test_bad_input(settings, data, message):
    with pytest.raises(InputError, match=message):
        WSBMF(**settings).fit(data)


def test_progress_rises_and_can_stop_the_fit(women):
    shares = []
    WSBMF().fit(women, progress=lambda share, text: shares.append(share))
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)
    with pytest.raises(ZeroDivisionError):
        WSBMF(n_jobs=2).fit(women, progress=lambda share, text: 1 / (share < 0.1))


@pytest.mark.parametrize("name", catalogue())
def test_each_sample_loads_and_has_its_credit(name):
    sample = catalogue()[name]
    assert load_sample(name).part_names == tuple(sample.parts)
    assert sample.source and sample.licence and sample.to_try


def test_importing_and_fitting_load_neither_streamlit_nor_plotly():
    code = (
        "import sys, wsbmf_core as w; w.WSBMF(2).fit(w.load_sample());"
        "print({'streamlit', 'plotly', 'wsbmf_ui'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.filterwarnings("error")
def test_a_suggested_pair_is_never_taken_for_names():
    table = pd.DataFrame(np.kron(np.eye(2), np.ones((6, 5))), range(12, 0, -1), [*"abcdefghij"])
    table.iloc[0, 7] = 1
    model = WSBMF(2).fit(table)
    a, b = model.suggest_pairs(part=0)[0]
    assert model.fit(table, [Constraint(a, b, "apart")]).result_.pairs[0][:2] == (a, b)
