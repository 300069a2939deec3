import pandas as pd


def test_a_benchmark_runs_to_its_end_and_another_is_cancelled(visit, url, tmp_path):
    app = visit(f"{url}/benchmarks")
    app.choose("Generator", "Barber's")
    app.type("Repeats", "1")
    app.press("Run 35 fits")
    app.until(app.page.get_by_text("Finished: 35 of 35").count, seconds=300)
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
