"""Known labels reach the right nodes from any table, and say what did not fit."""

import io

import pandas as pd
import pyarrow as pa
import pytest

from tests.core.reading.test_formats import xlsx
from tests.projects import with_labels_file
from wsbmf_core import AmbiguousInputWarning, InputError, Project, as_network
from wsbmf_core.project.additions import with_label_table, without_label
from wsbmf_core.reading.label_tables import label_table

PEOPLE = as_network(pd.DataFrame({"person": ["Ann", "Bob", "Cy"], "club": ["go", "go", "art"]}))
NUMBERED = as_network(pd.DataFrame({"user": [1, 2, 3, 3], "item": [1, 2, 2, 3]}), layout="edges")
AGES = pd.DataFrame({"name": ["Cy", "Ann"], "age": [41.5, 29]})
TABLES = {
    "a column": lambda: AGES,
    "an index": lambda: AGES.set_index("name"),
    "a Series": lambda: AGES.set_index("name")["age"],
    "Arrow": lambda: pa.table(AGES),
    "Parquet": lambda: io.BytesIO(AGES.to_parquet()),
    "JSON": lambda: io.StringIO(AGES.to_json(orient="records")),
    "European": lambda: io.StringIO("Members\n\nage;name\n41,5;Cy\n29;Ann\nNA;Bob\n"),
    "a later sheet": lambda: io.BytesIO(
        xlsx(about=[["By", "me"]], ages=[["name", "age"], *AGES.to_numpy().tolist()])
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_any_table_gives_labels_by_name(kind):
    assert PEOPLE.with_labels(TABLES[kind]()).attributes == {"age": ("29", "", "41.5", "", "")}
    assert not PEOPLE.attributes


def test_the_title_or_the_part_says_which_numbered_side_is_meant():
    table = "{},genre\n1,pop\n2,folk\n"
    for_items = ("", "", "", "pop", "folk", "")
    for title, part in (("item", None), ("itemId", None), ("user", "item"), ("id", 1)):
        labelled = NUMBERED.with_labels(io.StringIO(table.format(title)), part)
        assert labelled.attributes["genre"] == for_items
    with pytest.warns(AmbiguousInputWarning, match="nodes of user. Its names fit item too"):
        NUMBERED.with_labels(io.StringIO(table.format("id")))


@pytest.mark.parametrize(("node", "name"), [("14502.0", 14502), ("14502", "14502.0")])
def test_an_id_matches_with_or_without_decimals(node, name):
    network = as_network(pd.DataFrame({"buyer": [node, "007"], "item": ["tea", "tea"]}))
    labelled = network.with_labels(pd.Series({name: "a", 7: "b"}, name="town"))
    assert labelled.attributes["town"] == ("a", "", "") and labelled.names == network.names


def test_names_that_match_nothing_or_come_twice_are_listed():
    notes = PEOPLE.with_labels(io.StringIO("who,team\nZed,a\nAnn,a\nAnn,b\n")).notes
    assert notes[-2] == "1 name matched no node: Zed." and notes[-1].endswith("counts: Ann.")
    with pytest.raises(InputError, match="a column of node names, such as Ann"):
        PEOPLE.with_labels(pd.Series({"Zed": 1}))


def test_labels_reach_merged_nodes_and_outlast_a_filter():
    shaped = PEOPLE.merged({"both": ["Ann", "Bob"]}).filtered(drop=["art"])
    labelled = shaped.with_labels({"Ann": "a", "Bob": "a", "art": "c"})
    assert labelled.attributes["label"] == ("a", "", "")
    assert labelled.original.attributes["label"] == ("a", "a", "", "", "c")


def test_a_label_is_removed_unless_a_filter_goes_by_it():
    table = io.StringIO("who,team,age\nAnn,a,1\nBob,b,2\nCy,a,3\n")
    project = with_labels_file(Project.new(PEOPLE, "People"), table)
    project = without_label(project.filtered(keep_labels={"team": ["a"]}), "age")
    assert [*project.network.attributes] == [*project.as_read.attributes] == ["team"]
    with pytest.raises(InputError, match="A filter goes by"):
        without_label(project, "team")


def test_each_sheet_labels_its_own_side():
    book = xlsx(
        Users=[["id", "age"], [1, 30], [2, 40], [3, 50]],
        Items=[["id", "genre"], [1, "pop"], [2, "folk"]],
    )
    items = NUMBERED.with_labels(io.BytesIO(book), part="item")
    assert items.attributes == {"genre": ("", "", "", "pop", "folk", "")}
    assert 'The sheet "Items" was used for item.' in items.notes[-1]
    both = NUMBERED.with_labels(io.BytesIO(book)).attributes
    assert both == {"age": ("30", "40", "50", "", "", ""), **items.attributes}


def test_case_is_ignored_where_that_leaves_no_doubt():
    assert PEOPLE.with_labels({"ANN": "a", "bob": "b"}).attributes["label"][:2] == ("a", "b")
    assert PEOPLE.with_labels({"Ann": "a", "ANN": "b"}).attributes["label"][0] == "a"
    twins = as_network(pd.DataFrame({"person": ["Al", "AL", "Cy"], "club": ["go", "go", "art"]}))
    assert twins.with_labels({"al": "a", "CY": "c"}).attributes["label"][:3] == ("", "", "c")


def test_labels_move_when_their_side_is_changed():
    table = label_table(io.StringIO("id,genre\n1,pop\n2,folk\n"))
    project = with_label_table(Project.new(NUMBERED, "Plays"), table, "item")[0]
    other = label_table(io.StringIO("id,genre\n1,jazz\n2,folk\n"))
    for second, for_items in ((table, ("", "", "")), (other, ("pop", "folk", ""))):
        labels = with_label_table(project, second, "user")[0].as_read.attributes["genre"]
        assert labels[1] == "folk" and labels[3:] == for_items


@pytest.mark.parametrize("first", [1, 6])
def test_a_title_outweighs_more_matches_among_the_other_sides_numbers(first):
    links = pd.DataFrame([(u, 1 + u % 8) for u in range(1, 41)], columns=["user", "item"])
    catalogue = pd.DataFrame({"item": range(first, 60), "genre": "Drama"})
    network = as_network(links, layout="edges").with_labels(catalogue)
    genres = network.attributes["genre"]
    assert (any(genres[:40]), sum(map(bool, genres[40:]))) == (False, 9 - first)


def test_only_nodes_that_get_a_label_are_counted_and_a_merge_is_none():
    network = as_network(
        [("Ann", "pub"), ("Bob", "pub"), ("Cy", "inn"), ("Di", "inn")], layout="edges"
    )
    project = Project.new(network).merged({"Both": ["Ann", "Bob"]})
    table = label_table(io.StringIO("name,town\nAnn,Ely\nBob,Ely\nCy,Rye\nDi,\n"))
    assert "to 3 of the 4 nodes" in with_label_table(project, table)[2][0]
