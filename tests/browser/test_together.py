"""Features that are used together in the app lose no work, and agree."""

from tests.browser.server import serve
from wsbmf_core import load_project
from wsbmf_core.project.storage.file import project_bytes


def test_a_click_takes_what_was_typed_without_enter(app, tmp_path):
    app.go("Data")
    app.page.get_by_text("Filter or merge").click()
    for name in ("E13", "E14"):
        app.choose("Nodes", name)
    app.page.keyboard.press("Escape")
    app.page.get_by_label("New name").fill("Late")
    app.page.get_by_role("button", name="Merge", exact=True).click()
    app.see("Merged E13, E14 into Late")
    app.settle()
    app.type("With fewer links than", "3")
    app.page.get_by_label("With fewer links than", exact=True).fill("4")
    app.press(r"Leave out \d+ nodes")
    app.see("Left out nodes with fewer than 4 links")


def test_a_save_page_in_a_second_tab_has_the_latest_work(app, tmp_path):
    first, app.page = app.page, app.page.context.new_page()
    app.page.goto(first.url.replace("/?", "/save?"))
    app.see("Southern Women")
    second, app.page = app.page, first
    app.click_nodes("Ruth DeSand", "Verne Sanderson")
    app.see("held")
    app.page = second
    assert len(load_project(app.download("Project file", tmp_path)).pairs) == 1
    assert "Ruth DeSand" in app.download("Constraints CSV", tmp_path).read_text()


def test_a_period_keeps_its_stability_and_names_its_files(visit, years, tmp_path):
    (path := tmp_path / "years.wsbmf").write_bytes(project_bytes(years))
    with serve(path) as url:
        app = visit(url)
        app.chart("network")
        app.go("Communities")
        app.press("Measure stability")
        app.see("the mean is")
        app.go("Explore")
        for key, label in (("ArrowRight", "2021"), ("ArrowLeft", "2020")):
            app.page.get_by_role("slider").press(key)
            app.see(f"Years · {label}")
        app.go("Communities")
        app.see("the mean is")
        app.go("Save")
        app.see("Years · 2020")
        assert app.download("GraphML", tmp_path).name == "years-2020-communities.graphml"
