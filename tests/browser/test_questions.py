"""Files that can be read in several ways open with one click, or two for another answer."""

import re

from tests.core.reading.cases import CASES
from tests.core.reading.test_formats import xlsx


def test_the_likeliest_answer_is_chosen_and_another_is_one_click_away(app):
    app.upload(CASES / "cast-codes.csv")
    app.see("a column of codes may say which rows are links")
    app.page.get_by_text("Every row as a link").click()
    app.see("Every pair is linked")
    app.page.get_by_text("1 to 3 yea").click()
    app.see("unknown cells")
    app.press("Use this network")
    app.see("rollnumber (6) × icpsr (12), 30 links")

    for name, counts in (
        ("multi-value.csv", "Title (12) × Authors (6), 30 links"),
        ("first-sheet.xlsx", "rows (12) × columns (6), 30 links"),
    ):
        app.upload(CASES / name)
        app.see(name + ":")
        app.press("Use this network")
        app.chart("network")
        app.see(counts)


def test_two_files_with_the_same_sides_open_as_periods(app):
    app.upload(CASES / "slice-spring.csv", CASES / "slice-autumn.csv")
    app.see("which have the same sides")
    app.page.get_by_text("Periods, to follow").click()
    app.page.get_by_test_id("stMetric").filter(has_text="periods").wait_for()
    app.settle()
    app.press("Use this network")
    app.chart("network")
    app.see("slice-spring")


def test_columns_are_marked_and_a_workbook_labels_the_work(app, tmp_path):
    app.upload(CASES / "scale-words.csv")
    app.page.get_by_label("Tick column C chess").click()
    app.page.get_by_label("Tick column E choir").click(modifiers=["Shift"])
    app.page.get_by_label("Role of column D rowing").select_option(label="Ignored")
    app.page.get_by_test_id("stMetric").filter(has_text=re.compile(r"columns\s*5")).wait_for()
    app.settle()
    app.press("Use this network")
    app.see("respondent (20) × columns (5)")

    rows = [["who", "town"], *([f"r{i}", "Ely"] for i in range(2, 22))]
    (book := tmp_path / "towns.xlsx").write_bytes(xlsx(towns=rows))
    app.upload(book)
    app.see("19 of the 20 nodes of respondent")
    app.see("1 name matched no node")
    app.press("Add to my work")
    app.chart("network")
    app.go("Data")
    app.page.get_by_text("Add or remove known labels").click()
    app.press("Remove “town”")
    app.until(lambda: not app.page.get_by_text("Remove “town”").count())
