from tests.browser.server import serve
from tests.conftest import ODD_NAMES
from wsbmf_core.project.storage.file import project_bytes


def test_a_project_opens_after_a_restart(app, visit, tmp_path):
    app.press("No")
    app.see("held")
    app.go("Save")
    saved, address = app.download("Project file", tmp_path), app.page.url
    with serve() as url:
        later = visit(f"{url}/data?{address.partition('?')[2]}")
        later.see("the server was restarted")
        later.open_files(saved)
        later.see("Constraints (1)")
        later.see("held")


def test_a_failed_import_leaves_the_work_and_pasted_cells_open(app, tmp_path):
    app.press("Yes")
    (empty := tmp_path / "empty.csv").touch()
    app.upload(empty)
    app.see("is empty")
    app.go("Explore")
    app.see("Constraints (1)")
    app.go("Data")
    app.page.get_by_text("Or paste cells").click()
    app.page.get_by_label("Cells copied").fill("\tx\ty\nAnn\t1\t0\nBob\t1\t1")
    app.press("Read the cells")
    app.type("Another name for “rows”", "people")
    app.press("Use this network")
    app.see("people (2) × columns (2), 3 links")
    app.press("Undo")
    app.see("Constraints (1)")


def test_names_stay_text_on_every_page_and_in_the_files(app, visit, odd_project, tmp_path):
    (path := tmp_path / "odd.wsbmf").write_bytes(project_bytes(odd_project))
    app.open_files(path)
    app.see("<b>Odd</b>")
    app.see("=1+1 and <b>x</b>")
    assert set(ODD_NAMES) <= set(app.chart("network").locator("text.name").all_text_contents())
    picture = app.download("SVG", tmp_path, app.chart("network")).read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in picture or "&#60;b&#62;x" in picture
    assert app.download("PNG", tmp_path, app.chart("network")).read_bytes()[:4] == b"\x89PNG"
    app.go("Communities")
    app.see("**x**")
    app.go("Save")

    report = visit(app.download("HTML report", tmp_path).as_uri())
    report.page.locator(".chart[data-drawn]").nth(4).wait_for()
    assert set(ODD_NAMES) <= set(report.page.locator("td").all_text_contents())


def test_known_labels_and_stability(app, tmp_path):
    (labels := tmp_path / "seasons.csv").write_text("event,season\nE1,spring\nE2,spring\nE14,fall")
    app.go("Communities")
    app.press("Measure stability")
    app.see("the mean is")
    app.page.locator("input[type=file]").set_input_files(labels)
    app.press("Add these labels")
    app.see("NMI 1.000")
    app.see("the mean is")


def test_a_file_is_still_there_for_a_slow_browser(app):
    app.go("Save")
    with app.page.expect_download() as started:
        app.page.get_by_role("button", name="Project file").click()
    # Each run of any page clears away files, and this one runs every second.
    app.page.wait_for_timeout(3500)
    assert app.page.evaluate("async url => (await fetch(url)).ok", started.value.url)
