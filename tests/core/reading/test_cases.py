"""Every row of the cases' table is read to its counts, unaided or by the message's own advice."""

import json
import re
import shlex
from functools import partial

import networkx as nx
import pandas as pd
import pytest

from tests.core.reading.cases import CASES, EXPECTED, counts, expected, following_advice
from wsbmf_core import InputError, as_network, read_network
from wsbmf_ui.cli import main

TAGGED = "wos-tagged.txt"
MUST_READ = [files for files, row in EXPECTED.items() if row["must"] == "read"]
# No writer recurs, so that the right reading is a doubtful one, and those are listed last.
OFFERED_LATER = "plain-list-not-offered.csv"
WITH_UNKNOWN_CELLS = {
    "cast-codes.csv": 1,
    "tallies-beside-votes.csv": 32,
    "words-and-tallies.csv": 12,
}
MAY_ASK = [f for f, row in EXPECTED.items() if row["must"] == "read or ask" and f != TAGGED]
IN_MEMORY = {"dataframe-edges.csv": pd.read_csv, "graph-advice.graphml": nx.read_graphml}


def test_no_row_is_left_out():
    assert {*MUST_READ, *MAY_ASK, *IN_MEMORY, TAGGED} == set(EXPECTED)


@pytest.mark.parametrize("files", MUST_READ)
def test_read_unaided(files):
    assert counts(read_network([CASES / name for name in files.split()])) == expected(files)


@pytest.mark.parametrize("name", [name for name in MAY_ASK if name != OFFERED_LATER])
def test_the_first_advice_is_right_in_python(name):
    network = following_advice(partial(read_network, [CASES / n for n in name.split()]))
    assert counts(network) == expected(name)
    assert network.n_unknown == WITH_UNKNOWN_CELLS.get(name, 0)


def test_a_list_in_which_no_name_recurs_is_among_the_first_three_offers():
    with pytest.raises(InputError) as asked:
        read_network(CASES / OFFERED_LATER)
    offered = [read_network(CASES / OFFERED_LATER, **a.options) for a in asked.value.answers[:3]]
    assert expected(OFFERED_LATER) in map(counts, offered)


@pytest.mark.parametrize("name", MAY_ASK)
def test_every_advice_gives_its_counts_on_the_command_line(name, capsys):
    command = ["inspect", "--json", *(str(CASES / each) for each in name.split())]
    asked = main(command)
    message = capsys.readouterr().err
    answers = re.findall(r"^  (--.*?) for .*, (\d+) links", message, re.MULTILINE)
    assert len(answers) >= 2 or not asked
    for flags, n_links in answers or [("", expected(name)[2])]:
        assert main([*command, *shlex.split(flags)]) == 0
        assert json.loads(capsys.readouterr().out)["links"] == int(n_links)


@pytest.mark.parametrize("name", IN_MEMORY)
def test_as_network(name):
    network = following_advice(partial(as_network, IN_MEMORY[name](CASES / name)))
    assert counts(network) == expected(name)


def test_a_tagged_bibliography_names_the_export_that_is_read(tmp_path):
    with pytest.raises(InputError, match='"Tab delimited file"'):
        read_network(CASES / TAGGED)
    records = re.findall(r"AU (.*?)\nTI (.*?)\nPY (\d+)", (CASES / TAGGED).read_text(), re.DOTALL)
    rows = [("J", "; ".join(au.split("\n   ")), title, year) for au, title, year in records]
    path = tmp_path / "savedrecs.txt"
    pd.DataFrame(rows, columns=["PT", "AU", "TI", "PY"]).to_csv(path, sep="\t", index=False)
    assert counts(following_advice(partial(read_network, path))) == expected(TAGGED)


def test_what_the_counts_do_not_show():
    assert read_network(CASES).names[0][0] == "ALP1"
    assert read_network(CASES / "big5.csv").names[0][0] == "張偉"
    links = read_network(CASES / "counted-list.dl").links[0].toarray()
    assert links.tolist() == [[1, 1, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]]
