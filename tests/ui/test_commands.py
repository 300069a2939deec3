import io
import json
from pathlib import Path

import pandas as pd
import pytest

from wsbmf_core import WSBMF, load_project
from wsbmf_core.samples import FOLDER
from wsbmf_core.writing.export import FORMATS
from wsbmf_ui.cli import main

WOMEN = str(FOLDER / "southern_women.csv")


@pytest.fixture
def wsbmf(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_run_writes_the_table_and_says_the_rest(wsbmf, women):
    status, out, said = wsbmf("run", WOMEN, "--method", "paper", "--seed", "4")
    table = pd.read_csv(io.StringIO(out))
    assert status == 0 and "2 communities" in said and "as published" in said
    assert table["community"].tolist() == WSBMF(2, "paper", 4).fit(women).labels_.tolist()


def test_inspect(wsbmf):
    read = json.loads(wsbmf("inspect", WOMEN, "--json")[1])
    assert (read["shape"], read["links"], read["unknown"]) == ([18, 14], 89, 0)
    assert read["names"][1][0] == "E1" and isinstance(read["notes"], list)
    assert "Links: 89" in wsbmf("inspect", WOMEN)[1]


def test_a_project_keeps_its_constraints_and_flags_change_it(wsbmf):
    Path("known.csv").write_text("a,b,kind\nE1,E2,absence\n")
    wsbmf("run", WOMEN, "-k", "2", "--constraints", "known.csv", "-o", "work.wsbmf")
    table = pd.read_csv(io.StringIO(wsbmf("run", "work.wsbmf")[1]), index_col="node")
    assert table["community"]["E1"] != table["community"]["E2"]
    wsbmf("run", "work.wsbmf", "-k", "3", "-o", "work.wsbmf")
    result = load_project("work.wsbmf").result
    assert (result.k, len(result.pairs)) == (3, 1)


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format(wsbmf, suffix):
    assert wsbmf("run", WOMEN, "-k", "2", "-o", f"out{suffix}")[:2] == (0, "")
    assert Path(f"out{suffix}").stat().st_size > 1000


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("", ["in.csv"], "empty"),
        (",a,b\nx,0,0\ny,0,0\n", ["in.csv"], "no links"),
        ("a\nb\nc\n", ["in.csv"], "one column"),
        ("", ["missing.csv"], "missing.csv"),
        ("", [WOMEN, "-k", "15"], "smaller side"),
        ("", [WOMEN, "-k", "0"], "1 or more"),
        ("", [WOMEN, "-o", "out.pdf"], "cannot write .pdf"),
        ("", [WOMEN, "-o", "nowhere/out.csv"], "folder does not exist"),
        ("", [WOMEN, "--part", "men"], 'no part "men"'),
        ("a,b\nx,y\n", ["in.csv", "-o", "in.csv"], "also the input"),
        ("a,b,kind\nE1,E1,absence\n", [WOMEN, "--constraints", "in.csv"], "itself"),
    ],
)
def test_bad_input_is_one_message_and_status_2(wsbmf, text, arguments, message):
    Path("in.csv").write_text(text)
    status, out, said = wsbmf("run", *arguments)
    assert (status, out, said.count("\n")) == (2, "", 1) and message in said
    assert Path("in.csv").read_text() == text


def test_a_dask_cluster_gives_the_serial_result(wsbmf):
    from distributed import LocalCluster

    with LocalCluster(2, 1, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        on_cluster = wsbmf(
            "run", WOMEN, "--method", "paper", "--scheduler", cluster.scheduler_address
        )
        assert cluster.scheduler.n_tasks > 5
        refined = wsbmf("run", WOMEN, "--scheduler", cluster.scheduler_address)
    assert on_cluster[:2] == wsbmf("run", WOMEN, "--method", "paper", "--jobs", "1")[:2]
    assert refined[:2] == wsbmf("run", WOMEN, "--jobs", "1")[:2]
