import io
from pathlib import Path

import pandas as pd
import pytest

from wsbmf_core import write_result
from wsbmf_core.samples import FOLDER
from wsbmf_ui.cli import main

WOMEN = FOLDER / "southern_women.csv"


@pytest.fixture
def table_of(capsys, tmp_path, monkeypatch, women_result):
    """The table that a command writes, and what it says."""
    monkeypatch.chdir(tmp_path)
    write_result(women_result, "women.wsbmf")

    def run(*arguments):
        assert main(arguments) == 0
        out, said = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)), said

    return run


def test_place(table_of, women_result):
    Path("new.csv").write_text("woman,event\nAda,E1\nAda,E3\nBo,E12\nBo,E13\nCy,Gala\n")
    table, said = table_of("place", "women.wsbmf", "new.csv")
    assert table["community"].tolist() == [*women_result.labels[[18, 29]], -1] and "Gala" in said
    assert main(["place", "women.wsbmf", "new.csv", "-o", "new.csv"]) == 2


def test_compare_and_track(table_of):
    Path("later.csv").write_text(WOMEN.read_text().replace("Flora Price", "Ada"))
    table, said = table_of("compare", "women.wsbmf", "later.csv", "--layout", "matrix")
    assert table["change"].tolist() == ["came", "left"] and "(NMI) is 1.00" in said
    assert main(["compare", "women.wsbmf"]) == 2
    table, said = table_of("track", str(WOMEN), "later.csv", "-k", "2")
    assert table["period"].nunique() == 2 and "2 communities in 2 periods" in said
