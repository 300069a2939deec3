"""What the user marks in a table becomes the network that they meant."""

import pytest

from tests.core.reading.cases import CASES, counts
from tests.core.reading.test_formats import xlsx
from wsbmf_ui.importing import Draft, marking
from wsbmf_ui.importing.label_files import likely_labels

ORDERS = "order,buyer,item,year\n1,Ann,tea,2020\n1,Ann,jam,2020\n2,Bob,tea,2021\n3,Ann,oil,2021\n"
BLOCS = [["Ann", "hill"], ["Bob", "dale"], ["Cy", "hill"]]
VOTES = "who,bill,vote\nAnn,b1,yes\nAnn,b2,no\nBob,b1,abstain\nBob,b2,yes\nCy,b1,no\nCy,,no\n"


def case(name):
    return Draft(files=((name, (CASES / name).read_bytes()),))


def change(draft, edit, *arguments):
    attempt = draft.attempts()[0]
    draft.choose(attempt.key, edit(attempt.choices, attempt.reading, *arguments))
    return draft.result()


def mark(draft, **roles):
    for role, columns in roles.items():
        network = change(draft, marking.with_role, columns, role)
    return network


@pytest.mark.parametrize(
    "name",
    [
        *("baskets.csv", "cast-codes.csv", "choice-columns.csv", "effort-margin.csv"),
        *("multi-value.csv", "survey-ticks.csv", "three-headers.csv", "signed-weights.csv"),
    ],
)
def test_the_guess_only_fills_in_the_roles(name):
    draft = case(name)
    guessed, roles = draft.result(), draft.attempts()[0].reading.table.roles
    spare = max(roles) + 1
    marked = mark(draft, ignored=[spare])
    assert draft.attempts()[0].reading.table.roles == roles
    assert marked.names == guessed.names and (marked.weights[0] != guessed.weights[0]).nnz == 0


def test_sides_are_marked_swapped_and_cut_into_periods():
    draft = Draft(text=ORDERS)
    assert mark(draft, ignored=[1, 2, 3]) is None and draft.attempts()[0].choices.lacking
    assert mark(draft, second=[3]).part_names == ("rows", "item")
    assert mark(draft, first=[2]).part_names == ("buyer", "item")
    assert mark(draft, first=[3]).part_names == ("item", "buyer")
    mark(draft, period=[4])
    assert list(draft.periods()) == ["2020", "2021"]


def test_cells_and_rows_are_marked_in_a_working_sheet():
    rows = [["Survey"], ["site", "x", "oak", "elm"], ["", "m", "n", "n"], ["A", 7, 1, 0]]
    draft = Draft(files=(("a.xlsx", xlsx(s=[*rows, ["B", 9, 2, 3], ["mean", 8, 1.5, 1.5]])),))
    change(draft, lambda c, reading: marking.with_rows(c, reading.table.grid, 2, 4, 5))
    network = mark(draft, ignored=[2], cells=[3, 4], first=[1])
    assert network.names == (("A", "B"), ("oak", "elm")) and network.n_links == 3


def test_codes_are_listed_and_given_meanings():
    draft = Draft(text=VOTES)
    mark(draft, weight=[3])
    codes = draft.attempts()[0].reading.table.codes
    listed = [("yes", 2, "link"), ("no", 2, "no_link"), ("abstain", 1, None)]
    assert [(code.text, code.count, code.meaning) for code in codes] == listed
    assert change(draft, marking.with_meaning, "abstain", "weight", 0.5).weights[0].sum() == 2.5
    assert change(draft, marking.with_meaning, "abstain", "unknown").n_unknown == 1
    assert draft.attempts()[0].reading.table.unlinked == [
        "No link came from 1 row with no node on one side, from line 7.",
        "No link came from 1 row with a cell that means unknown, from line 4.",
        "No link came from 2 rows with a cell that means no link, from line 3.",
    ]
    kinds = change(draft, marking.with_meaning, "no", "kind")
    assert kinds.names[1] == ("b1: no", "b1: yes", "b2: no", "b2: yes")
    assert counts(change(draft, marking.with_meaning, "no", "link")) == (3, 2, 4)


def test_a_second_file_keeps_the_choices_for_the_first_and_is_found_to_be_labels(women):
    votes, labels = ("votes.csv", VOTES.encode()), ("b.xlsx", xlsx(s=[["who", "bloc"], *BLOCS]))
    draft = Draft(files=(votes,))
    kinds = mark(draft, kind=[3])
    draft.set_files([labels, votes])
    draft.aside = frozenset(likely_labels(draft, frozenset(), women))
    assert draft.aside == {0} and draft.result().names == kinds.names
    assert likely_labels(Draft(files=(labels,)), frozenset(), kinds) == [0]
    assert likely_labels(Draft(files=(votes,)), frozenset(), kinds) == []
