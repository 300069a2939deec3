"""Kinds of link: votes, signs and directions become copies of the second side's nodes."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from wsbmf_core import WSBMF, InputError, as_network, nmi, read_network
from wsbmf_core.reading.labels import read_labels

VOTES = "member,bill,vote\nAnn,B1,yea\nBob,B1,nay\nCy,B1,NA\nAnn,B2,Yea\nBob,B2,yea\nCy,B2,yea\n"


def read(text, **options):
    return read_network(io.StringIO(text), **options)


def cells(network, blocks="weights"):
    block = getattr(network, blocks)[0].todok()
    return {(network.names[0][r], network.names[1][c]): w for (r, c), w in block.items()}


def planted():
    """Half of all pairs are linked, and only a link's kind tells the three groups apart."""
    rng = np.random.default_rng(0)
    rows, columns = np.nonzero(rng.random((60, 45)) < 0.5)
    agrees = (rows % 3 == columns % 3) ^ (rng.random(len(rows)) < 0.05)
    return pd.DataFrame({"a": [f"r{r}" for r in rows], "b": [f"c{c}" for c in columns]}), agrees


PAIRS, AGREES = planted()
ARROWS = PAIRS.where(np.c_[AGREES, AGREES], PAIRS[["b", "a"]].to_numpy())
STANCES = PAIRS.assign(stance=np.where(AGREES, "for", "against"))
SIGNS = PAIRS.assign(weight=np.where(AGREES, 1, -1))
WAYS = {
    "column": lambda: read(STANCES.to_csv(index=False), kind="stance"),
    "frame": lambda: as_network(STANCES, kind="stance"),
    "words in a matrix": lambda: read(
        STANCES.pivot(index="a", columns="b", values="stance").to_csv(), kind=True
    ),
    "frame of words": lambda: as_network(
        STANCES.pivot(index="a", columns="b", values="stance").fillna(""), kind=True
    ),
    "numbers in a matrix": lambda: as_network(
        SIGNS.pivot(index="a", columns="b", values="weight").fillna(0), kind=True
    ),
    "attribute": lambda: as_network(
        nx.from_pandas_edgelist(STANCES, "a", "b", True), kind="stance"
    ),
    "signed list": lambda: read(SIGNS.to_csv(index=False), signed=True),
    "signed matrix": lambda: read(
        SIGNS.pivot(index="a", columns="b", values="weight").fillna(0).to_csv(), signed=True
    ),
    "signed graph": lambda: as_network(nx.from_pandas_edgelist(SIGNS, "a", "b", True), signed=True),
    "directed list": lambda: read(ARROWS.to_csv(index=False), directed=True, first_side="r0"),
    "directed graph": lambda: as_network(
        nx.DiGraph(ARROWS.to_numpy().tolist()), directed=True, first_side="r0"
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_writing_kinds_gives_the_same_links(way):
    network = WAYS[way]()
    assert (network.shape, network.n_links, network.n_unknown) == ((60, 90), len(PAIRS), 0)
    kinds = {(row, *copy.split(": ")) for row, copy in cells(network)}
    kind_of = {(row, column): kind for row, column, kind in kinds}
    assert (
        len({(kind_of[a, b], agrees) for (a, b), agrees in zip(PAIRS.values, AGREES, strict=True)})
        == 2
    )


@pytest.mark.parametrize("way", ["column", "signed list", "directed list"])
def test_groups_that_only_the_kinds_show_are_found(way):
    network = WAYS[way]()
    found = WSBMF(n_jobs=1).fit(network).labels_[:60]
    assert nmi(found, [int(name[1:]) % 3 for name in network.names[0]]) > 0.95


def test_copies_are_named_plainly_and_share_unknown_cells_and_labels():
    network = read(VOTES, kind="vote")
    assert network.names[1] == ("B1: nay", "B1: yea", "B2: yea")
    assert set(cells(network, "unknown")) == {("Cy", "B1: nay"), ("Cy", "B1: yea")}
    assert network.positions("B1") == [3, 4]
    labels = read_labels(io.StringIO("bill,topic\nB1,tax\nB2,war\n"), network)
    assert labels["topic"][3:] == ("tax", "tax", "war")
    assert read(VOTES, kind=True).names == network.names
    assert read(VOTES, kind="vote", no_link="nay").names[1] == ("B1: yea", "B2: yea")


def test_zero_is_a_kind_only_where_nothing_else_would_be():
    assert read(",a,b\nr,1,0\ns,0,1\n", kind=True).n_links == 4
    assert read(",a,b\nr,1,0\ns,2,1.0\n", kind=True).names[1] == ("a: 1", "a: 2", "b: 1")
    votes = read(",a,b\nr,1,6\ns,4,9\nt,2,1\n", kind=True, votes=True)
    assert (votes.names[1], votes.n_unknown) == (("a: nay", "a: yea", "b: nay", "b: yea"), 2)


def test_signs_keep_their_size_and_do_not_cancel():
    network = read("user,item,weight\nAnn,tea,3\nAnn,tea,-2\nBob,tea,-1\n", signed=True)
    assert cells(network) == {
        ("Ann", "tea: positive"): 3,
        ("Ann", "tea: negative"): 2,
        ("Bob", "tea: negative"): 1,
    }


@pytest.mark.parametrize("signs", [("+", "-"), ("1", "-1")])
def test_the_column_with_signs_is_found(signs):
    text = "user,item,mood,hours\nAnn,tea,{},3\nBob,tea,{},7\nAnn,jam,1,2\n".format(*signs)
    assert read(text, signed=True).names[1][:2] == ("tea: positive", "tea: negative")


@pytest.mark.parametrize("container", [np.array, sparse.csr_array, pd.DataFrame])
def test_negative_weights_get_a_question_whose_answers_work(container):
    data = container(np.array([[1, -1, 0], [-2, 0.5, 1]]))
    with pytest.raises(InputError, match=r"(?s)`signed=True`.*`threshold=0`"):
        as_network(data)
    assert [
        as_network(data, **o).n_links
        for o in ({"signed": True}, {"threshold": 0}, {"threshold": 1})
    ] == [5, 3, 2]


def test_one_kind_of_node_is_read_as_senders_and_receivers():
    arrows = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "d")]
    for data in (nx.DiGraph(arrows), pd.DataFrame(arrows, columns=["from", "to"])):
        network = as_network(data, directed=True)
        assert network.part_names == ("senders", "receivers")
        assert set(cells(network)) == set(arrows)


def test_links_that_run_both_ways_are_both_kept():
    network = read("from,to\nAnn,shop\nshop,Ann\nBob,shop\n", directed=True)
    assert set(cells(network)) == {
        ("Ann", "shop: incoming"),
        ("Ann", "shop: outgoing"),
        ("Bob", "shop: incoming"),
    }


def test_kinds_go_with_a_table_of_nodes_and_with_sif():
    nodes = io.StringIO("Id,Label,type\n1,Ann,person\n2,Bob,person\n3,Tax,bill\n")
    links = io.StringIO("Source,Target,vote\n1,3,yea\n3,2,nay\n")
    nodes.name, links.name = "nodes.csv", "links.csv"
    assert set(cells(read_network([nodes, links], kind="vote"))) == {
        ("Ann", "Tax: yea"),
        ("Bob", "Tax: nay"),
    }
    assert read("d1 blocks p\nd2 helps p\n", format="sif", kind=True).names[1] == (
        "p: blocks",
        "p: helps",
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read(VOTES, kind="party"), 'no column "party"'),
        (lambda: read("a,b\nAnn,tea\nBob,tea\n", kind=True), "a column must give the kinds"),
        (lambda: as_network(nx.path_graph(4), directed=True), "undirected"),
        (lambda: as_network(np.random.default_rng(0).random((20, 20)), kind=True), "400 kinds"),
    ],
)
def test_errors(call, message):
    with pytest.raises(InputError, match=message):
        call()
