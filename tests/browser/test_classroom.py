import pandas as pd


def test_a_benchmark_runs_to_its_end_and_another_is_cancelled(visit, url, tmp_path):
    app = visit(f"{url}/benchmarks")
    app.choose("Generator", "Barber's")
    app.type("Repeats", "1")
    app.press("Run 35 fits")
    app.see("Finished: 35 of 35")
    app.until(lambda: app.plot("benchmark-score", "plot.data.at(-1).x.length") == 5)
    rows = pd.read_csv(app.download("Download CSV", tmp_path))
    assert len(rows) == 35 and rows.query("method == 'Refined'")["score"].iloc[0] > 0.9

    app.type("Repeats", "50")
    app.press("Run 1750 fits")
    app.see("of 1750 fits…")
    app.press("Cancel")
    app.see("Cancelled")

    app.press("Explore one network")
    app.press("Open in Explore")
    app.see("match with the planted truth")


def test_stepping_through_the_method(app):
    app.go("Method")
    for step, chart in (("1 Links", "B-1"), ("2 A and L", "L"), ("3 Start", "start")):
        app.press(step)
        app.chart(chart)
        assert not app.page.locator(".katex-error").count()
    app.press("4 Updates")
    app.see("at the start")
    app.page.get_by_role("slider").press("End")
    app.see("the loss is 49.475")
    app.press("5 Threshold")
    app.see("no overlapping nodes")
    app.page.get_by_role("slider").press("End")
    app.see("32 outliers")
    app.press("6 Refinement")
    app.chart("paper"), app.chart("refined")

    app.go("Data")
    app.page.locator(".st-key-sample_people_and_events button").click()
    app.see("4 overlapping nodes")
    app.go("Method")
    app.press("Why not project.")
    app.see("The projection is complete")
