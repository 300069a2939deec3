from xml.etree import ElementTree

import pytest
from PIL import Image

from wsbmf_core import write_result


def test_from_the_shuffles_to_a_methods_paragraph_and_a_report(app, odd_project, tmp_path):
    write_result(odd_project, tmp_path / "odd.wsbmf")
    app.open_files(tmp_path / "odd.wsbmf")
    app.go("Communities")
    app.choose("Shuffles", "999 shuffles")
    app.press("Test against shuffles")
    app.press("Cancel")
    app.choose("Shuffles", "19 shuffles")
    app.press("Test against shuffles")
    app.page.get_by_text("of the 19 shuffles did as well").wait_for(timeout=240_000)
    assert app.plot("shuffles-1", "plot.data[0].y.reduce((a, b) => a + b)") == 19
    app.press("Roles")
    assert app.plot("roles", "plot._fullData[0].x.length") == (odd_project.result.labels >= 0).sum()
    app.press("Missing links")
    app.see("not a probability")
    app.press("Methods paragraph")
    app.see("in 19 shuffles")
    app.go("Save")
    assert "in 19 shuffles" in app.download("HTML report", tmp_path).read_text("utf-8")
    app.go("Explore")
    app.click_nodes("NA", "Zoë")
    app.go("Communities")
    app.see("its p-value is added")


def test_a_figure_has_its_size_on_paper_and_the_users_names(app, tmp_path):
    app.go("Communities")
    app.press("Figure")
    app.type("Width, mm", "127")
    app.page.get_by_text("Italic names").click()
    app.press("Own names")
    app.type("In the figure, call “women”", "Ladies")
    app.type("Its name, on every page", "<b>Old</b> guard")
    app.page.keyboard.press("Escape")
    app.page.get_by_role("heading", name="<b>Old</b> guard").wait_for()
    app.settle()

    svg = ElementTree.parse(app.download("Save as SVG", tmp_path)).getroot()
    assert (svg.get("width"), svg.get("height")) == ("127mm", "120mm")
    styles = {"".join(text.itertext()): text.get("style") for text in svg.findall(".//{*}text")}
    assert {"Ladies", "<b>Old</b> guard"} <= set(styles) and "italic" in styles["Ruth DeSand"]
    with Image.open(app.download("Save as PNG", tmp_path)) as png:
        assert png.width == 3000 and png.info["dpi"] == pytest.approx((600, 600), abs=0.01)
        assert png.convert("L").getextrema()[0] < 100
