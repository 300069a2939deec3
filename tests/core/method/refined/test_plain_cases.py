"""Networks whose answer anyone can see, alone, side by side and in any order."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.linalg import block_diag

from wsbmf_core import WSBMF, Constraint, generators, load_sample, nmi


def full(*sizes):
    return block_diag(*(np.ones((n, n)) for n in sizes))


def ring(k, size=3):
    B = full(*[size] * k)
    B[np.arange(k) * size, (np.arange(k) * size + size + 1) % (k * size)] = 1
    return B


def groups(model):
    """The communities as sets of names, whatever their numbers."""
    names = np.array(model.result_.network.node_names)
    return {frozenset(names[members]) for members in model.membership_.T}


@pytest.mark.parametrize("sizes", [(30, 5), (12, 3), (60, 20, 4), (20, 4, 4, 4), (3,) * 25])
def test_full_blocks_of_any_sizes(sizes):
    truth = np.tile(np.repeat(range(len(sizes)), sizes), 2)
    for k in (None, len(sizes)):
        model = WSBMF(k).fit(full(*sizes))
        assert nmi(truth, model.labels_) == pytest.approx(1)
        assert (model.membership_.sum(axis=1) == 1).all()


@pytest.mark.parametrize("seed", range(3))
def test_a_random_piece_is_one_community(seed):
    rng = np.random.default_rng(seed)
    B = block_diag(rng.random((100, 100)) < 0.2, rng.random((20, 20)) < 0.5)
    assert nmi(np.tile(np.repeat([0, 1], [100, 20]), 2), WSBMF().fit(B).labels_) == pytest.approx(1)


@pytest.mark.parametrize(("k", "size"), [(10, 3), (30, 3), (7, 4), (100, 5)])
def test_a_ring_of_blocks(k, size):
    model = WSBMF().fit(ring(k, size))
    assert nmi(np.tile(np.repeat(range(k), size), 2), model.labels_) == pytest.approx(1)
    assert (model.n_communities_, model.verdict_) == (k, "well supported")


def test_thousands_of_pieces():
    assert WSBMF().fit(sparse.kron(sparse.eye(3000), np.ones((3, 3)))).n_communities_ == 3000
    with pytest.warns(UserWarning, match="one to one"):
        assert WSBMF().fit(sparse.eye(20_000)).verdict_ == "no better than chance"


@pytest.mark.filterwarnings("ignore:Every pair is linked")
@pytest.mark.parametrize("seed", range(4))
def test_networks_side_by_side_keep_their_communities(seed):
    rng = np.random.default_rng(seed)
    stock = [
        generators.non_overlapping(3, random_state=seed).network.links[0].toarray(),
        generators.barber(0.03, random_state=seed).network.links[0].toarray(),
        load_sample().links[0].toarray(),
        ring(int(rng.integers(4, 9))),
        rng.random((30, 20)) < 0.5,
        full(int(rng.integers(4, 20))),
    ]
    chosen = [stock[i] for i in rng.permutation(len(stock))[:3]]
    alone = [WSBMF().fit(B) for B in chosen]
    rows = block_diag(*(m.membership_[: len(B)] for m, B in zip(alone, chosen, strict=True)))
    together = WSBMF().fit(block_diag(*chosen)).membership_[: len(rows)]
    assert sorted(map(tuple, together.T)) == sorted(map(tuple, rows.T))


@pytest.mark.parametrize("sample", ["animals", "flights", "planted", "southern_women"])
@pytest.mark.parametrize("steered", [False, True])
def test_no_order_of_rows_columns_or_constraints_matters(sample, steered):
    network, rng = load_sample(sample), np.random.default_rng(0)
    table = pd.DataFrame(network.link_weights[0].toarray(), *map(list, network.names))
    a, b, c, d, e, f = rng.permutation(table.index)[:6].tolist()
    known = [Constraint(a, b, "apart"), Constraint(b, c, "together"), Constraint(c, d, "apart", 2)]
    known, pins = (known, {e: "One", f: "Two"}) if steered else ([], {})
    first = WSBMF(weighted=True).fit(table, known, pins=pins)
    mixed = table.sample(frac=1, random_state=1).sample(frac=1, axis=1, random_state=2)
    for other in (mixed, mixed.T):
        model = WSBMF(weighted=True).fit(other, known[::-1], pins=dict(reversed(pins.items())))
        assert groups(model) == groups(first)
        assert (model.verdict_, model.result_.reason) == (first.verdict_, first.result_.reason)


def test_the_reason_names_a_rival():
    """Rows fall into two groups in two unrelated ways that are as strong as each other."""
    rng, rows = np.random.default_rng(0), np.arange(120)
    halves = [own[:, None] == np.arange(40) % 2 for own in (rows % 2, rows // 2 % 2)]
    B = rng.random((120, 80)) < np.where(np.hstack(halves), 0.6, 0.05)
    assert "nearly as good" in WSBMF(2).fit(B).result_.reason
    assert "nearly as good" not in WSBMF().fit(ring(10)).result_.reason
