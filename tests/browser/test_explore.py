import pytest

from wsbmf_core import generators
from wsbmf_core.samples import FOLDER

RUTH, VERNE = "Ruth DeSand", "Verne Sanderson"


def test_upload_click_undo_and_refresh(app):
    app.open_files(FOLDER / "southern_women.csv")
    app.see("southern_women.csv")
    colours = app.colours(RUTH), app.colours(VERNE)
    assert not colours[0] & colours[1] and app.cell("L", RUTH, VERNE) == 0
    places = app.nodes()

    app.click_nodes(RUTH)
    app.see(f"{RUTH} is marked")
    app.click_nodes(VERNE)
    app.see("held")
    app.see("Moved:")
    app.until(lambda: app.cell("L", RUTH, VERNE) == app.cell("A", VERNE, RUTH) == 1)
    assert app.colours(RUTH) & app.colours(VERNE) and app.nodes() == places

    app.press("Undo")
    app.until(lambda: app.cell("L", RUTH, VERNE) == 0)
    assert (app.colours(RUTH), app.colours(VERNE)) == colours

    app.page.reload()
    app.see("southern_women.csv")
    app.press("Redo")
    app.see("Constraints (1)")
    app.go("Communities")
    app.go("Explore")
    app.see("held")


def test_a_second_browser_gets_a_copy(app, visit):
    app.click_nodes(RUTH, VERNE)
    app.see("Constraints (1)")
    student = visit(app.page.url)
    student.see("Constraints (1)")
    student.settle()
    student.press("No")
    student.see("Constraints (2)")
    app.page.reload()
    app.see("Constraints (1)")
    assert student.page.url != app.page.url


def test_a_click_in_a_tab_that_is_out_of_date_is_not_used(app):
    other = app.page.context.new_page()
    other.goto(app.page.url.replace("/?", "/data?"))
    other.locator(".st-key-sample_people_and_events button").click()
    other.get_by_text("4 overlapping nodes").wait_for()
    app.click_nodes(RUTH, VERNE)
    app.see("your click was not used")
    app.see("Constraints (0)")


def test_the_zoom_outlasts_a_constraint(app):
    app.page.mouse.move(*app.point("network", 0.5, 0.7))
    app.page.mouse.down()
    app.page.mouse.move(*app.point("network", 0.5, 0.3), steps=5)
    app.page.mouse.up()
    app.see("Zoom out")
    zoom = app.plot("network", "plot.layout.yaxis.range")
    app.click_nodes(RUTH, VERNE)
    app.see("held")
    assert app.plot("network", "plot.layout.yaxis.range") == zoom
    assert zoom == pytest.approx([0.3, 0.7], abs=0.02)


def test_other_ways_to_constrain_and_to_set_k(app):
    x, y = app.node_point("Evelyn Jefferson")
    app.click_at((x - 6, y))
    app.see("Evelyn Jefferson is marked")
    app.page.locator(".annotation", has_text="Laura Mandeville").click()
    app.see("Evelyn Jefferson and Laura Mandeville")

    app.press("Ignore")
    app.click_at(app.point("L", 18, 0))
    app.see("Evelyn Jefferson and E1")
    app.click_at(app.point("L", 3, 3))
    app.see("is paired with itself")

    app.press("By name")
    app.choose("First node", "E2")
    app.choose("Second node", "E14")
    app.press("Add the constraint")
    app.see("Constraints (3)")
    app.page.keyboard.press("Escape")

    app.click_at(app.point("k", 3, app.plot("k", "plot.data[0].y[2]")))
    app.see("3 communities")
    app.press("As published")
    app.see("by wSBMF as published")


def test_twenty_thousand_nodes(app, tmp_path):
    network = generators.power_law((10_000, 10_000), 120_000, 4, 0.2).network
    links = zip(*network.links[0].nonzero(), strict=True)
    path = tmp_path / "large.csv"
    path.write_text("user,item\n" + "".join(f"u{a},i{b}\n" for a, b in links))
    app.open_files(path)
    app.see("4 communities")
    app.open_community(1)
    app.type("Find a node", "u1234")
    app.see("and the nodes around it")
    app.until(lambda: "u1234" in app.nodes()["names"])
    neighbour = app.nodes()["names"][-1]
    app.press("Apart")
    app.click_nodes("u1234", neighbour)
    app.see("held")

    app.go("Save")
    lines = app.download("CSV", tmp_path).read_text().splitlines()[1:]
    communities = {line.split(",")[0]: set(line.split(",")[3].split(";")) for line in lines}
    assert len(communities) == (network.degrees > 0).sum() > 19_900
    assert not communities["u1234"] & communities[neighbour] - {""}
