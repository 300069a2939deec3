import io
from pathlib import Path

import pandas as pd
import pytest

from wsbmf_core import load_project
from wsbmf_core.samples import FOLDER
from wsbmf_ui.cli import main

WOMEN = str(FOLDER / "southern_women.csv")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["run", *arguments]), *capsys.readouterr())


def test_the_project_keeps_the_steps_the_trail_and_the_test(run):
    Path("known.csv").write_text("a,b,kind\nEarly,E8,ignore\n")
    shape = [
        "--merge",
        "Early",
        "E1",
        "E2",
        "--drop",
        "E8",
        "--min-links",
        "3",
        "--constraints",
        "known.csv",
    ]
    said = run(WOMEN, *shape, "-k", "2", "--inside", "0", "--shuffles", "1", "-o", "a.wsbmf")[2]
    inner = load_project("a.wsbmf")
    outer = inner.back()
    assert "Left out E8" in said and outer.network.degrees.min() >= 3 and outer.result.k == 2
    assert len(outer.without_step(1).pairs) == 1 and inner.significance.n_shuffles == 1
    _, out, said = run("a.wsbmf")
    assert len(pd.read_csv(io.StringIO(out))) == outer.result.membership[:, 0].sum()
    assert "1 shuffle" in said


def test_names_that_look_alike_are_merged(run):
    Path("links.csv").write_text(
        "person,event\nAnn,Tea\nBob,Tea\nBob,tea\nCy,golf\nDi,golf\nANN,golf"
    )
    table = pd.read_csv(io.StringIO(run("links.csv", "--merge-alike", "-k", "2")[1]))
    assert table["node"].tolist() == ["Ann", "Bob", "Cy", "Di", "Tea", "golf"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--drop E99", "No node is named"),
        ("--keep E1", "--filter-part"),
        ("--keep-label party", "TITLE=VALUE"),
        ("--merge E1", "No nodes are given"),
        ("--shuffles 0", "number of shuffles"),
        ("-k 2 --inside 2", "one of 0, 1"),
    ],
)
def test_refusals(run, flags, message):
    status, out, said = run(WOMEN, *flags.split())
    assert (status, out) == (2, "") and message in said


def test_files_may_name_the_nodes_that_are_merged_or_left_out(run):
    Path("pins.csv").write_text("node,community\nE1,First\nE9,Second\n")
    status, out, said = run(WOMEN, "--pins", "pins.csv", "--merge", "M", "E1", "E2", "--drop", "E9")
    table = pd.read_csv(io.StringIO(out), index_col="node")
    assert not status and table.loc["M", "community_name"] == "First"
    assert "1 pin set aside while the node is left out: E9." in said
