import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from wsbmf_core import Constraint, InputError, as_network
from wsbmf_core.constraints import resolve
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.pins import resolve_pins
from wsbmf_core.shaping.merging import lookalikes


@pytest.fixture
def bar():
    cells = [[1, 2, 0, 0], [1, 0, 3, np.nan], [1, 4, 5, 0], [1, np.nan, 0, 1]]
    table = pd.DataFrame(cells, [*"abcd"], ["salt", "Rum", "rum ", "gin"])
    network = as_network(table.rename_axis(index="drinks", columns="things"))
    labels = {"sort": ("sour", "sour", "sweet", "", "", "", "", "")}
    return replace(
        network, names=(network.names[0], ("salt", "Rum", "rum ", "gin")), attributes=labels
    )


@pytest.fixture
def votes():
    names = [f"{bill}: {kind}" for bill in "AB" for kind in ("yea", "nay")]
    cells = [[1, 0, 1, 0], [0, 1, 1, 0], [0, 1, 0, 1]]
    network = as_network(pd.DataFrame(cells, [*"xyz"], names))
    return replace(network, attributes={KIND_OF_LINK: ("", "", "", "yea", "nay", "yea", "nay")})


@pytest.mark.parametrize(
    ("rules", "gone"),
    [
        ({}, []),
        ({"drop": "salt"}, ["salt"]),
        ({"drop": [0, ("things", "gin")]}, ["a", "gin"]),
        ({"max_share": 0.75}, ["salt"]),
        ({"max_share": 0.5}, ["c", "salt"]),
        ({"max_share": 0.5, "part": "things"}, ["salt"]),
        ({"min_links": 2}, ["d", "gin"]),
        ({"min_links": 2, "part": 1}, ["gin"]),
        ({"keep": ["a", "b"], "part": 0}, ["c", "d"]),
        ({"drop_labels": {"sort": "sour"}}, ["a", "b"]),
        ({"keep_labels": {"sort": ["sour"]}}, ["c", "d"]),
        ({"drop": ["pepper", "a"], "errors": "ignore"}, ["a"]),
    ],
)
def test_what_goes(bar, rules, gone):
    after = bar.filtered(**rules)
    assert [name for name in bar.node_names if not after.has_name(name)] == gone
    at = [bar.position(name) for name in after.node_names]
    assert (after.adjacency != bar.adjacency[at][:, at]).nnz == 0
    assert after.attributes["sort"] == tuple(bar.attributes["sort"][p] for p in at)
    assert after.original is bar and len(after.steps) == bool(gone)


@pytest.mark.parametrize("least", [2, 3])
@pytest.mark.parametrize("size", [40, 600])
def test_the_least_number_of_links_gives_the_core(size, least):
    network = as_network(np.random.default_rng(size).random((size, size)) < 3.8 / size)
    core = nx.k_core(nx.from_scipy_sparse_array(network.adjacency), least)
    after = network.filtered(min_links=least)
    assert after.keys_at(range(after.n_nodes)) == network.keys_at(sorted(core))


def test_a_chain_does_without_an_end_but_not_without_its_middle():
    chain = as_network([np.ones((2, 2))] * 3)
    assert chain.filtered(drop=[0, 1]).part_names == chain.part_names[1:]
    with pytest.raises(InputError, match="joins the parts"):
        as_network([np.ones((2, 2))] * 4).filtered(drop=[4, 5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda n: n.filtered(drop=["sald"]), 'Did you mean "salt"'),
        (lambda n: n.filtered(drop=["salt"], part="drinks"), "No node is named"),
        (lambda n: n.filtered(min_links=4), "leaves no links"),
        (lambda n: n.filtered(keep=["a", "b"]), "name that part"),
        (lambda n: n.filtered(min_links=1.5), "whole number"),
        (lambda n: n.filtered(max_share=90), "at most 1"),
        (lambda n: n.filtered(drop_labels={"kind": "x"}), "Labels: sort"),
        (lambda n: n.filtered(drop_labels={"sort": "dry"}), "sour, sweet"),
        (lambda n: n.merged({"x": ["a", "salt"]}), "different parts"),
        (lambda n: n.merged({"x": ["a", "b"], "y": ["b", "c"]}), "both"),
        (lambda n: n.merged({"x": ["a", "zz"]}), "No node is named"),
        (lambda n: n.merged({" ": ["a", "b"]}), "needs a name"),
        (lambda n: n.merged({"x": []}), "No nodes"),
        (lambda n: n.merged(["a", "b"]), "each new name"),
    ],
)
def test_refusals(bar, call, message):
    with pytest.raises(InputError, match=message):
        call(bar)


def test_weights_add_up_and_a_link_settles_an_unknown_cell(bar):
    assert lookalikes(bar) == {"things": {"Rum": [("things", "Rum"), ("things", "rum ")]}}
    after = bar.merged({"Rum": ["rum "], "cd": ["d", "c"]})
    assert after.names == (("a", "b", "cd"), ("salt", "Rum", "gin"))
    assert after.weights[0].toarray().tolist() == [[1, 2, 0], [1, 3, 0], [2, 9, 1]]
    assert np.argwhere(after.unknown[0].toarray()).tolist() == [[1, 2]] and after.n_unknown == 1
    assert after.attributes["sort"][:3] == ("sour", "sour", "sweet")


def test_later_changes_are_steps_too_and_a_worker_gets_no_original(bar):
    after = bar.with_threshold(1).filtered(drop="a").with_threshold(2).drop_unknown(0.5)
    assert [step.do for step in after.steps] == ["filtered", "with_threshold", "drop_unknown"]
    assert after.original.threshold == 1 and not pickle.loads(pickle.dumps(after)).steps


def test_an_original_name_reaches_its_copies_or_says_why_not(votes):
    assert votes.filtered(drop=["A"]).names[1] == ("B: yea", "B: nay")
    assert [pair[:2] for pair in resolve(votes, [Constraint("x", "B", "apart")])] == [
        (0, 5),
        (0, 6),
    ]
    merged = votes.merged({"C": ["A", "B"]})
    assert merged.names[1] == ("C: yea", "C: nay") and merged.positions("C") == [3, 4]
    assert votes.merged({"A: any": ["A: yea", "A: nay"]}).position("A") == 3
    with pytest.raises(InputError, match="A: yea, A: nay"):
        resolve(votes, [Constraint("x", "A", "together")])
    with pytest.raises(InputError, match="Name the copy"):
        resolve_pins(votes, {"A": "Left"})


def test_a_number_never_stands_silently_for_a_node_of_another_name():
    network = as_network(pd.DataFrame(np.ones((3, 3)), [1, 2, 3], [1, 2, 3]))
    for shape in (
        lambda: network.filtered(drop=[2], part=1),
        lambda: network.merged({"x": [1, 2]}),
    ):
        with pytest.raises(InputError, match="could be a position, or the node named"):
            shape()
    assert network.filtered(drop=["2"], part=1).names == (("1", "2", "3"), ("1", "3"))
    assert network.filtered(drop=[5, *network.keys_at([1])]).names == (("1", "3"), ("1", "2"))
