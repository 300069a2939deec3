import pandas as pd

from tests.planted_periods import with_event
from wsbmf_core import WSBMF, track, write_result
from wsbmf_core.samples import FOLDER


def lanes(app, chart, axis="yaxis"):
    return app.plot(chart, f"plot.layout.{axis}.ticktext")


def test_keep_compare_and_place(app, odd_project, tmp_path):
    write_result(odd_project, tmp_path / "odd.wsbmf")
    app.go("Compare")
    app.press("Keep this result")
    app.go("Explore")
    app.click_nodes("Evelyn Jefferson", "Nora Fayette")
    app.go("Compare")
    app.see("of the 32 nodes in both results moved")
    assert len(lanes(app, "comparison")) == len(lanes(app, "comparison", "yaxis2")) == 2
    assert "moved" in pd.read_csv(app.download("Save the table", tmp_path))["change"].tolist()

    app.open_files(tmp_path / "odd.wsbmf")
    app.go("Compare")
    app.see("share no node")
    rows = "person,event\n=2+2,Zoë\n=2+2,a&b\nBo,<b>unheard</b>\n"
    (tmp_path / "new.csv").write_text(rows, "utf-8")
    app.page.locator("input[type=file]").set_input_files(tmp_path / "new.csv")
    app.see("Placed 2 new nodes")
    app.see("<b>unheard</b>")
    assert pd.read_csv(app.download("Save the table", tmp_path))["community"].tolist()[1:] == [-1]


def test_a_changed_file_gets_its_account_and_periods_their_flow(app, tmp_path):
    lines = (FOLDER / "southern_women.csv").read_text("utf-8").splitlines()
    lines[1] = lines[1].replace("Evelyn Jefferson", "Ada")
    (tmp_path / "women.csv").write_text("\n".join(lines), "utf-8")
    app.open_files(tmp_path / "women.csv")
    app.go("Compare")
    app.see("1 came, 1 left")
    assert "Not there" in lanes(app, "comparison")

    write_result(track(with_event("split", 1, n_periods=2), WSBMF()), tmp_path / "split.wsbmf")
    app.open_files(tmp_path / "split.wsbmf")
    app.go("Compare")
    app.see("4 communities in 2 periods, with 1 split")
    assert len(lanes(app, "periods")) >= 4
