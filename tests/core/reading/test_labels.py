"""Known labels reach the right nodes from any table, and say what did not fit."""

import io

import pandas as pd
import pyarrow as pa
import pytest

from tests.core.reading.test_formats import xlsx
from tests.projects import with_labels_file
from wsbmf_core import AmbiguousInputWarning, InputError, Project, as_network
from wsbmf_core.project.additions import without_label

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
