"""Files that can be read in several ways open with one click, or two for another answer."""

from tests.core.reading.cases import CASES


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
