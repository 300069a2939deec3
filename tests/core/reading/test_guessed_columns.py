"""A spare column removes pairs only where the file says so, and its words get sensible offers."""

import io
import itertools

import pandas as pd
import pyreadstat
import pytest

from tests.core.reading.test_formats import xlsx
from tests.core.reading.test_shapes import read, table
from wsbmf_core import AmbiguousInputWarning, InputError, read_periods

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


CLUBS = ["chess", "choir", "judo", "film"]
MEMBERS = [f"{a} {b}" for a in ("Ann", "Bob", "Cy", "Dee") for b in ("Lee", "Wu", "Berg")]


def survey(cell):
    """A row for each person, who is in one club of four: `cell` gets whether it is this one."""
    rows = [[name, *(cell(i % 4 == j, i) for j in range(4))] for i, name in enumerate(MEMBERS)]
    return pd.DataFrame(rows, columns=["name", *CLUBS])


def spss(frame, labels, folder):
    pyreadstat.write_sav(frame, folder / "survey.sav", variable_value_labels=labels)
    return (folder / "survey.sav").read_bytes()


@pytest.mark.parametrize(
    ("no", "yes"), [("Hayır", "Evet"), ("2) No", "1) Yes"), ("Did not go", "Went"), ("Out", "In")]
)
def test_the_likeliest_of_two_words_is_not_the_inverse(no, yes):
    text = survey(lambda is_in, i: yes if is_in or i % 5 == 0 else no).to_csv(index=False)
    assert answers(text)[0].options == {"link": [yes], "no_link": [no]}


def test_a_stored_zero_is_no_link_even_if_it_is_the_rarer(tmp_path):
    labels = {club: {0: "Out", 1: "In"} for club in CLUBS}
    data = spss(survey(lambda is_in, _: float(not is_in)), labels, tmp_path)
    assert answers(data)[0].options == {"link": ["In"], "no_link": ["Out"]}


def test_ticked_options_are_named_after_their_one_label(tmp_path):
    labels = {club: {1: f"The {club} club"} for club in CLUBS}
    network = read(spss(survey(lambda is_in, _: float(is_in)), labels, tmp_path))
    assert (network.names[1][0], network.shape, network.n_links) == ("The chess club", (12, 4), 12)


def test_reversed_scales_keep_their_numbers(tmp_path):
    frame = survey(lambda _, i: 1.0 + i % 5)
    labels = {club: {1: "Low", 5: "High"} for club in CLUBS} | {"judo": {1: "High", 5: "Low"}}
    network = read(spss(frame, labels, tmp_path))
    assert network.link_weights[0].sum() == frame[CLUBS].sum().sum()


def test_a_missing_answer_on_a_labelled_scale_is_unknown(tmp_path):
    frame = survey(lambda is_in, i: None if is_in else 1.0 + i % 5)
    data = spss(frame, {club: {1: "Low", 5: "High"} for club in CLUBS}, tmp_path)
    first = answers(data)[0]
    assert first.options == {"scale": {"Low": 1, "High": 5}}
    assert read(data, **first.options).n_unknown == 12


def test_statas_months_and_quarters_are_written_out(tmp_path):
    dates = pd.to_datetime(["1959-12-01", "2021-04-01"] * 2)
    frame = pd.DataFrame({"person": ["Ann", "Bob"] * 2, "club": CLUBS, "date": dates})
    for unit, labels in (("tm", ["1959-12", "2021-04"]), ("tq", ["1959 Q4", "2021 Q2"])):
        frame.to_stata(tmp_path / "a.dta", write_index=False, convert_dates={"date": unit})
        assert [*read_periods(tmp_path / "a.dta", period="date")] == labels


@pytest.mark.parametrize("form", ["{}.5%", "{},5 %"])
def test_percentages_are_weights_in_a_matrix_or_where_they_are_named(form):
    frame = survey(lambda is_in, i: form.format(i) if is_in else "0%")
    total = sum(range(12)) + 6
    assert read(frame.to_csv(index=False)).link_weights[0].sum() == total
    rows = frame.melt("name", var_name="club", value_name="discount").query("discount != '0%'")
    assert read(rows.to_csv(index=False), weight="discount").link_weights[0].sum() == total
    assert not read(rows.to_csv(index=False), nodes=[1, 2]).has_weights


def test_a_percentage_among_counts_is_not_one_of_them():
    frame = survey(lambda is_in, i: i + 1 if is_in else 0).assign(film="12%")
    with pytest.raises(InputError, match="12%"):
        read(frame.to_csv(index=False), layout="matrix", spread=CLUBS)


def test_the_accounting_format_has_brackets_and_dashes():
    cells = ["($1,500.25)", "$ (20.00)", "$ -", "$7.00"]
    text = table("person,club,amount", zip(MEMBERS, CLUBS, cells, strict=False))
    network = read(text, weight="amount", signed=True)
    assert sorted(network.link_weights[0].data) == [7, 20, 1500.25]
    assert sum(name.endswith("negative") for name in network.names[1]) == 2
