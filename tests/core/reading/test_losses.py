"""A guess takes no link away in silence; and pairs, amounts and sides that a list leaves open."""

import io
import random
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest

from tests.core.reading.cases import counts, following_advice
from tests.core.reading.test_shapes import (
    CLUBS,
    COUNTS,
    ID,
    JOINED,
    LINKS,
    PAIRS,
    PEOPLE,
    TITLES,
    cells,
    read,
    table,
)
from wsbmf_core import (
    AmbiguousInputWarning,
    InputError,
    as_network,
    limits,
    read_network,
    read_periods,
)

ODD = set(PEOPLE[::2])
FILES = {
    "a fact about a person, with a slip": table(
        "who,club,paid",
        ([p, c, "TRUE" if (p in ODD) ^ (i == 9) else "FALSE"] for i, (p, c) in enumerate(LINKS)),
    ),
    "a count that describes a person": table(
        "who,club,times cited", ([p, c, ID[p] % 3] for p, c in LINKS)
    ),
    "a count beside a list": table(
        "name,clubs,visit count", ([p, "|".join(JOINED[p]), ID[p] % 2] for p in PEOPLE)
    ),
    "a register": table("who,club,reg", ([p, c, "X1" if c == "judo" else ID[c]] for p, c in LINKS)),
    "refunds": table("who,club,fee", ([p, c, f"${i % 5 - 1}"] for i, (p, c) in enumerate(LINKS))),
    "votes beside a time": table(
        "who,club,opinion,seconds", ([p, c, 1 if y else -1, i] for i, (p, c, y) in enumerate(PAIRS))
    ),
    "tallies last": table(
        f"name,{TITLES},pro,con",
        ([p, *cells(p, 1, -1), len(JOINED[p]), 8 - len(JOINED[p])] for p in PEOPLE),
    ),
    "a scale beside a score": table(
        f"name,{TITLES},score",
        ([p, *cells(p, "Often" if p in ODD else "Rarely", "Not at all"), ID[p]] for p in PEOPLE),
    ),
    "two headers over ticks": table(
        f"Finished,id,{','.join(f'Q1_{i}' for i in range(8))}\nFinished,Response ID,{TITLES}",
        ([1, p, *cells(p, 1, "")] for p in PEOPLE),
    ),
    "sightings": table(
        "record_id,year,plot_id,species,length",
        ([i + 1, 2001 + i % 4, ID[p], c, 20 + i % 7] for i, (p, c) in enumerate(LINKS * 2)),
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_read_at_once_or_by_the_first_advice(kind):
    assert counts(following_advice(partial(read, FILES[kind]))) == COUNTS


def test_zeros_that_vary_from_pair_to_pair_are_used_with_a_warning():
    text = table("who,club,came", ([p, c, int(i % 4 > 0)] for i, (p, c) in enumerate(LINKS)))
    n_lost = len(LINKS[::4])
    with pytest.warns(
        AmbiguousInputWarning, match=f"take away {n_lost} listed pairs.*weight=False"
    ):
        assert read(text).n_links == len(LINKS) - n_lost
    with warnings.catch_warnings(action="error"):
        read(text, weight="came")
        read(table("who,club,came", ([p, c, int(y)] for p, c, y in PAIRS)))


def test_orders_are_read_with_a_warning_that_names_their_customers():
    rows = ([f"A{ID[p]}{i % 3}", p, c] for i, (p, c) in enumerate(LINKS * 3))
    with pytest.warns(AmbiguousInputWarning, match=r'`nodes=\["client", "club"\]`'):
        assert read(table("invoice,client,club", rows)).part_names == ("invoice", "club")


def test_a_question_lists_the_columns():
    with pytest.raises(InputError, match=r'columns are 1 "who", 2 "club", 3 "paid".*`nodes=\[1, 2'):
        read(FILES["a fact about a person, with a slip"])


@pytest.mark.parametrize(("n_noes", "first"), [(1, "kind"), (3, "weight")])
def test_lopsided_votes_are_first_offered_as_kinds(n_noes, first):
    votes = ([p, c, "no" if i % 7 < n_noes else "yes"] for i, (p, c, _) in enumerate(PAIRS))
    with pytest.raises(InputError) as asked:
        read(table("who,bill,vote", [*votes, ["Zed", "chess", "abstain"]]))
    assert first in asked.value.answers[0].options


@pytest.mark.parametrize(
    ("cell", "weight"), [("$2500", 2500), ("12,50 €", 12.5), ("£1,200.50", 1200.5), ("CHF 7", 7)]
)
def test_amounts_are_weights(cell, weight):
    assert read(table("who,club,paid", [["Ann", "go", cell]])).weights[0].sum() == weight


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("person,club\nAnn,\nBob,\n", "club"),
        ("Kunde,Ware\nAnn,\nAnn,\nBob,\n", "Ware"),
        ("person,club,hours\n,go,2\n,go,1.5\n,art,3\n", "person"),
        ("person,club,count\nAnn,,2\nAnn,,1\nBob,,3\n", "club"),
        (
            "customer,item,paid\n" + "".join(f",{c},${n}0\n" for c in "uvw" for n in "1234"),
            "customer",
        ),
    ],
)
def test_an_empty_node_column_is_named(text, title):
    with pytest.raises(InputError, match=f'the column "{title}" is empty'):
        read(text)


def test_an_empty_column_of_row_names_is_no_node():
    with pytest.warns(AmbiguousInputWarning, match='"woman" is empty'):
        assert read("woman,E1,E2,E3\n,1,0,1\n,0,1,1\n").shape == (2, 3)


def test_unlisted_pairs_are_unknown_and_listed_zeros_are_not(monkeypatch):
    text = "who,film,score,year\nAnn,A,5,1\nAnn,B,0,1\nBob,B,2,1\nBob,C,1,2\nCy,A,1,2\n"
    options = {"unlisted": "unknown", "weight": "score"}
    assert read(text, **options).unknown[0].toarray().tolist() == [[0, 0, 1], [1, 0, 0], [0, 1, 1]]
    periods = read_periods(io.StringIO(text), "year", **options)
    assert [network.n_unknown for network in periods.values()] == [1, 2]
    kinds = read(text, unlisted="unknown", kind="score", weight=False)
    assert kinds.unknown[0].toarray()[2].tolist() == [0, 0, 1, 1, 1]
    assert read(",a,b\nr,1,0\ns,0,1\n", unlisted="unknown").n_unknown == 0
    monkeypatch.setattr(limits, "MAX_LINKS", 8)
    with pytest.raises(InputError, match=r"9 pairs would have to be stored.*GB"):
        read(text, **options)


def test_a_directed_graph_in_pieces_is_asked_about_whatever_the_order_of_its_lines():
    lines = ["Ann,inn", "Bob,inn", "inn,Ann", "Cy,pub", "Di,pub", "pub,Di"]
    for seed in range(8):
        random.Random(seed).shuffle(lines)
        network = following_advice(partial(read, "\n".join(["from,to", *lines]), directed=True))
        assert sorted(network.names[0]) == ["Ann", "Bob", "Cy", "Di"]


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_stata_and_spss_values_are_read_as_their_labels(write, tmp_path):
    frame = pd.DataFrame({"person": ["Ann", "Ann", "Bob"], "club": [1, 2, 2]})
    write(frame, tmp_path / "data", variable_value_labels={"club": {1: "chess", 2: "judo"}})
    assert read((tmp_path / "data").read_bytes()).names[1] == ("chess", "judo")


def test_a_binary_file_with_a_header_of_text_is_not_text():
    with pytest.raises(InputError, match="not text"):
        read(b"a,b\n" * 2000 + np.arange(9000, dtype=np.float64).tobytes())


def test_arrow_tables_and_signed_arrays_in_memory():
    assert counts(as_network(pa.table(pd.DataFrame(LINKS, columns=["who", "club"])))) == COUNTS
    signs = np.array([cells(p) for p in PEOPLE], dtype=float)
    signs[:, 0] = np.resize([1, -1], len(PEOPLE))
    assert as_network(signs, signed=True).shape == (len(PEOPLE), len(CLUBS) + 1)


def test_pooled_kinds_leave_unknown_what_one_file_of_the_same_rows_does():
    first = "Ann,tax,abstain\nBob,tax,yes\nCy,war,no\n"
    second = "Cy,tax,no\nDi,tax,yes\nAnn,war,yes\n"
    options = {"kind": "vote", "unlisted": "unknown", "nodes": [1, 2]}
    files = [io.StringIO(f"member,motion,vote\n{rows}") for rows in (first, second)]
    whole = read(f"member,motion,vote\n{first}{second}", **options)
    assert read_network(files, pool=True, **options).n_unknown == whole.n_unknown == 4
