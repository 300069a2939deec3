"""A spare column removes pairs only where the file says so, and its words get sensible offers."""

import io
import itertools

import pandas as pd
import pyreadstat
import pytest

from tests.core.reading.test_formats import xlsx
from tests.core.reading.test_shapes import read, table
from wsbmf_core import AmbiguousInputWarning, InputError

ALL_PAIRS = list(
    itertools.product(
        [f"Ann {c}" for c in "abcdefghijkl"], ["go", "art", "judo", "polo", "yoga", "chess", "golf"]
    )
)
MOST_PAIRS = [pair for i, pair in enumerate(ALL_PAIRS) if i % 4]
LIKERT = ["Strongly agree", "Agree", "Neutral", "Disagree", "Strongly disagree"]


def listing(title, cells, pairs=MOST_PAIRS):
    rows = ([*pair, cell] for pair, cell in zip(pairs, itertools.cycle(cells)))
    return table(f"person,club,{title}", rows)


def grid(cells):
    rows = (
        [f"Ann {i}", *(cells[(i * i + i * j + j) % len(cells)] for j in range(6))]
        for i in range(14)
    )
    return table("name,go,art,judo,polo,yoga,golf", rows)


def answers(source):
    with pytest.raises(InputError, match="The columns are") as asked:
        read(source)
    return asked.value.answers


@pytest.mark.parametrize("cells", ["YNNYN", "10010", ["TRUE", "FALSE"], ["x", ""], [1, -1, 0, 1]])
def test_the_first_offer_for_a_flag_keeps_every_pair(cells):
    first, second, *_ = answers(listing("remote", cells))
    assert first.n_links == len(MOST_PAIRS) > second.n_links


def test_a_long_log_is_no_melted_matrix():
    log = ALL_PAIRS + ALL_PAIRS[::2] + ALL_PAIRS[::5]
    assert answers(listing("remote", "YNNNN", log))[0].n_links == len(ALL_PAIRS)


@pytest.mark.parametrize("cells", [[0, 2.5, 4, 1], [3, "NA", 8, 2], [-7, 2, 9, 4]])
@pytest.mark.parametrize("title", ["tip", "citation count"])
def test_another_number_is_left_unused(title, cells):
    with pytest.warns(AmbiguousInputWarning, match=f'not used.*weight="{title}"'):
        assert read(listing(title, cells)).n_links == len(MOST_PAIRS)


def test_a_title_or_a_melted_matrix_may_remove_pairs():
    with pytest.warns(AmbiguousInputWarning, match="take away"):
        assert read(listing("attended", "YYN")).n_links == len(MOST_PAIRS) * 2 / 3
    assert read(listing("remote", "YYN", ALL_PAIRS)).n_links == len(ALL_PAIRS) * 2 / 3


@pytest.mark.parametrize(
    ("cells", "links"),
    [
        (["upvote", "downvote"], {"upvote"}),
        (["present", "absent", "ill"], {"present"}),
        (["Never", "Daily", "Weekly"], {"Daily", "Weekly"}),
        (LIKERT, {"Agree", "Strongly agree"}),
    ],
)
def test_words_are_offered_as_kinds_and_then_as_links(cells, links):
    first, second, *_ = answers(listing("reply", cells))
    assert first.options == {"kind": "reply"}
    assert set(second.options["link"]) == links


@pytest.mark.parametrize(
    "cells",
    [LIKERT, ["Very satisfied", "Satisfied", "Dissatisfied"], ["Very useful", "Useful", "Useless"]],
)
def test_no_offer_ranks_a_word_above_its_stronger_form(cells):
    for answer in answers(grid(cells)):
        if cells[1] in answer.options.get("link", ()):
            assert cells[0] in answer.options["link"]


def test_degrees_of_agreement_are_offered_as_a_scale():
    assert answers(grid(LIKERT))[1].options["scale"] == {"Agree": 1, "Strongly agree": 2}


@pytest.mark.parametrize("text", [listing("q7", [1, 2, 3, 4, 2]), grid([1, 2, 3, 4, 2])])
def test_partly_labelled_values_are_offered_as_their_numbers(text, tmp_path):
    frame = pd.read_csv(io.StringIO(text))
    labels = {title: {1: "Low", 4: "High"} for title in frame.select_dtypes("number")}
    pyreadstat.write_sav(frame, tmp_path / "data", variable_value_labels=labels)
    first, *_ = answers((tmp_path / "data").read_bytes())
    assert first.options["scale"] == {"Low": 1, "High": 4}


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["1.200 €", "300 €"], 1500),
        (["1.000.000 kr", "2,50 kr"], 1000002.5),
        (["$1,200", "$0.125"], 1200.125),
    ],
)
def test_three_digits_after_the_mark_of_an_amount_are_thousands(cells, total):
    network = read(listing("paid", cells, ALL_PAIRS[:2]))
    assert network.weights[0].sum() == total
    assert any("thousands" in note for note in network.notes)


def test_a_source_below_the_table_is_no_node():
    rows = [
        [None, "name", "go", "art"],
        [None, "Ann", 1, 0],
        [None, "Bob", 0, 1],
        [],
        [None, "By us"],
    ]
    assert read(xlsx(data=rows)).names[0] == ("Ann", "Bob")
    assert read("person,club\nAnn,go\nBob,go\nBob,art\n\nSource: Ng, 2020\n").shape == (2, 2)


def test_numbered_records_are_offered_with_their_other_columns():
    rows = [[i + 1, 21 + i * i % 13, ALL_PAIRS[i * 5 % 7][1]] for i in range(40)]
    assert answers(table("tag,station,taxon", rows))[0].options["nodes"] == ["station", "taxon"]
    with pytest.warns(AmbiguousInputWarning, match='could also be "pen" with "taxon"'):
        read(table("tag,pen,taxon", rows))
