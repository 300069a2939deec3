import numpy as np
import pandas as pd

from tests.browser.driver import App
from wsbmf_core import as_network, generators, write_result
from wsbmf_core.project.work import Project
from wsbmf_core.samples import FOLDER

RUTH, VERNE = "Ruth DeSand", "Verne Sanderson"
EVELYN, NORA = "Evelyn Jefferson", "Nora Fayette"


def in_view(app, selector):
    box, size = app.page.locator(selector).first.bounding_box(), app.page.viewport_size
    across = 0 <= box["x"] < box["x"] + box["width"] <= size["width"]
    return across and 0 <= box["y"] < box["y"] + box["height"] <= size["height"] + 1


def test_one_screen_holds_the_story_of_a_click(app):
    def bars():
        assert all(in_view(app, f".stage {part}") for part in (".cells", ".values", ".divided"))
        return app.page.locator(".divided").evaluate_all("all => all.map(row => row.title)")

    app.page.set_viewport_size({"width": 1280, "height": 720})
    app.until(lambda: app.stage("stage.choice.density"))
    for words in (
        "Partition density",
        "Exponential entropy",
        "existence",
        "absence",
        "As published",
    ):
        assert in_view(app, f"text={words}")
    before, places = {name: app.communities(name) for name in (RUTH, VERNE, EVELYN)}, app.nodes()
    assert not before[RUTH] & before[VERNE]
    app.press("Together")
    app.page.mouse.move(*app.node_point(RUTH))
    assert RUTH in app.page.locator(".divided.lit").inner_text()
    app.click_nodes(RUTH)
    app.see("Its links go into")
    first = bars()
    assert first
    app.click_nodes(VERNE)
    app.see("Moved:")
    app.see("L was 0, and is now 1")
    assert all(in_view(app, f".stage {mark}") for mark in (".arc", ".edited", ".change", ".moved"))
    ruth, ruth_before = ([bar for bar in drawn if RUTH in bar] for drawn in (bars(), first))
    assert ruth and ruth != ruth_before and any(VERNE in bar for bar in bars())
    assert app.page.get_by_test_id("stMain").evaluate("e => e.scrollHeight <= e.clientHeight")
    assert app.communities(RUTH) & app.communities(VERNE) and app.nodes() == places
    assert app.communities(EVELYN) == before[EVELYN]
    app.press("What changed")
    assert RUTH in app.page.locator(".flows").inner_text()
    app.page.keyboard.press("Escape")

    app.page.keyboard.press("Control+z")
    app.see("Constraints (0)")
    assert {name: app.communities(name) for name in before} == before
    app.page.reload()
    app.see("Constraints (0)")
    app.page.keyboard.press("Control+Shift+z")
    app.see("held")
    app.go("Communities")
    app.go("Explore")
    app.see("held")


def test_clicks_show_before_the_server_hears_and_none_is_lost(app):
    app.until(lambda: app.stage("stage.choice.density"))
    app.press("Together")
    app.stage("{ stage.trigger = () => {} }")
    for name in (RUTH, VERNE, EVELYN, NORA):
        app.click_at(app.node_point(name))
    assert app.page.locator(".stage .change").text_content() == "0 → 1"
    app.until(lambda: app.page.get_by_text("waiting").count() == 2)
    assert app.page.locator(".stage .arc").count() == 2
    app.press("Settings")
    app.until(lambda: app.page.get_by_text("held").count() == 2)


def test_the_lesson_of_a_constraint_against_the_links(app):
    own = app.communities(VERNE)
    app.click_nodes(RUTH, VERNE)
    app.until(lambda: app.communities(RUTH) == own)
    before = app.communities(EVELYN), app.communities(NORA)
    app.click_nodes(EVELYN, NORA)
    app.see("held, against")
    evelyn, nora = app.communities(EVELYN), app.communities(NORA)
    assert evelyn & nora and evelyn >= before[0] and nora >= before[1]
    app.press("Soften")
    app.see("outvoted")


def test_a_second_browser_gets_a_copy(app, visit):
    app.click_nodes(RUTH, VERNE)
    app.see("held")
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
    other.get_by_text("people (10)").first.wait_for()
    other.locator(".stage [data-drawn]").wait_for()
    app.click_nodes(RUTH, VERNE)
    app.see("your click was not used")
    app.see("Constraints (0)")


def test_other_ways_to_constrain_and_to_set_k(app):
    app.press("Together")
    app.press("Zoom in")
    zoomed = app.nodes()
    app.click_nodes(RUTH)
    app.page.locator(".stage text", has_text=VERNE).first.click(force=True)
    app.see("held")
    assert app.nodes() == zoomed

    app.press("Ignore")
    app.click_at(app.cell_point(EVELYN, "E1"))
    app.see("L was 1, and is now 0")

    app.find("e2")
    app.find("e14")
    app.press("Set apart")
    app.see("Constraints (3)")
    app.see("E2 and E14")
    app.until(lambda: app.page.locator(".divided", has_text="E14").count())

    app.page.get_by_role("button", name="k = 3", exact=True).click()
    app.see("3 communities")
    app.see("From 2 communities to 3")
    app.see("k = 3 was set by hand")
    app.press("As published")
    app.see("by wSBMF as published")


def test_the_senate_is_looked_at_coloured_by_party_and_split_anyway(app):
    def neighbours(name):
        app.click_at(app.node_point(name))
        return set(app.page.locator(".side .row", has_text="Vote ").all_inner_texts())

    app.go("Data")
    app.page.locator(".st-key-sample_senate109 button").click()
    app.see("Density peaks at 1")
    app.page.locator(".stage .unknown").wait_for()
    snowe, coburn = neighbours("SNOWE (R ME)"), neighbours("COBURN (R OK)")
    assert len(snowe) == 6 and len(snowe & coburn) < 3
    app.see("party: R")
    app.settle()
    app.see("Constraints (0)")

    app.page.keyboard.press("Escape")
    app.page.get_by_role("combobox", name="Colour by").select_option("party")
    party = app.stage("stage.label.groups[0].colour")
    assert app.page.locator(f".picture [fill='{party}']").count()
    app.page.locator(".side .row").first.click()
    app.see("party: ")

    app.press("As published")
    app.see("the answer is one community")
    assert app.stage("stage.found.communities.length") == 2 and in_view(app, ".stamp")
    app.press("Show k = 1")
    app.see("1 community of")


def test_naming_and_pinning(app, tmp_path):
    (own,), (other,) = app.communities(EVELYN), app.communities(NORA)
    app.page.locator(".side .row").nth(other).click()
    app.type("Name", "%{x} <i>")
    app.page.keyboard.press("Escape")
    app.page.keyboard.press("Escape")

    app.click_nodes(EVELYN)
    app.page.get_by_label("Put in").select_option(label="%{x} <i>")
    app.see("Pinned to %{x} <i>")
    app.until(lambda: app.communities(EVELYN) == {other})
    assert app.communities(NORA) == {other} and app.communities("Laura Mandeville") == {own}
    app.press("Clear")

    x, y = app.node_point("E1")
    app.drag((x - 60, y - 12), (x + 14, y - 12), (x + 14, y + 60), (x - 60, y + 60))
    app.see("2 nodes selected")
    app.page.get_by_label("Put in").select_option("new")
    app.type("Name of the group", "Spring")
    app.see("Pinned to Spring")

    (path := tmp_path / "pins.csv").write_text(f"node,community\n{RUTH},Spring\nE14,Fall\n")
    app.press("From a file")
    app.page.locator(".st-key-pins_file input").set_input_files(path)
    app.see("Pinned to Fall")
    app.see("Constraints (4)")


def test_levels_and_the_lesson_of_four_pins(app):
    def together(a, b):
        return app.communities(a) == app.communities(b)

    app.go("Data")
    app.page.locator(".st-key-sample_animals button").click()
    app.see("animals (24)")
    app.chart("network")
    while app.stage("stage.found.communities.length") > 2:
        app.press("Coarser")
        app.until(lambda: not app.stage("stage.steering.waiting"))
    assert together("Beaver", "Zebra") and not together("Beaver", "Duck")
    app.press("Finer")
    app.until(lambda: app.page.locator(".stage .origin").count() == 2)
    app.press("Undo")
    app.see("communities to 2")
    for name, nodes in {"Water": ("Otter", "Penguin"), "Land": ("Horse", "Ostrich")}.items():
        app.page.keyboard.down("Shift")
        app.click_nodes(*nodes)
        app.page.keyboard.up("Shift")
        app.page.get_by_label("Put in").select_option("new")
        app.type("Name of the group", name)
        app.see(f"Pinned to {name}")
        app.until(lambda: not app.stage("stage.steering.waiting"))
    assert together("Beaver", "Duck") and together("Zebra", "Emu") and not together("Beaver", "Emu")


def test_a_conflict_is_named_and_softened(app, tmp_path):
    app.open_files(FOLDER / "southern_women.csv")
    app.press("Settings")
    app.type("Communities, k", "1")
    app.see("1 community")
    app.page.keyboard.press("Escape")
    rows = f"{RUTH},{VERNE},together\n{VERNE},{NORA},together\n{RUTH},{NORA},apart\n"
    (path := tmp_path / "pairs.csv").write_text(f"a,b,kind\n{rows}{EVELYN},E1,together\n")
    app.press("From a file")
    app.page.locator(".st-key-constraints_file input").set_input_files(path)
    app.see("These 3 cannot all hold")
    app.page.keyboard.press("Escape")
    app.press("Soften them")
    app.see("outvoted")
    assert app.page.get_by_text("soft, worth 1 link").count() == 3


def test_on_a_phone_the_tool_is_in_view_and_a_swipe_scrolls(browser, url):
    app = App(browser, url, (390, 760), has_touch=True, is_mobile=True)
    app.chart("network")
    app.settle()
    assert app.page.get_by_role("radio", name="Together").bounding_box()["y"] < 400
    app.page.touchscreen.tap(*app.node_point(EVELYN))
    app.see("Its links go into")
    assert in_view(app, ".side") and "Esc" not in app.page.locator(".hint").inner_text()
    app.press("Close")
    main = app.page.get_by_test_id("stMain")
    main.evaluate("e => e.scrollTo(0, 0)")
    app.until(lambda: main.evaluate("e => e.scrollTop") == 0)
    touch = app.page.context.new_cdp_session(app.page)
    for kind, y in (("touchStart", 480), *(("touchMove", y) for y in range(460, 230, -40))):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    app.until(lambda: main.evaluate("e => e.scrollTop") > 100)
    assert not app.problems()
    app.page.context.close()


def test_looking_inside_leaving_out_and_the_way_back(app):
    places = app.nodes()
    app.page.locator(".side .row").first.click()
    app.press("Look inside")
    app.until(lambda: len(app.nodes()["names"]) < 32)
    name = app.nodes()["names"][0]
    app.click_nodes(name)
    app.press("Leave out")
    app.until(lambda: name in app.page.locator(".subject .calm").inner_text())
    app.until(lambda: name not in app.nodes()["names"])
    app.press("Southern Women")
    app.until(lambda: app.nodes() == places)


def test_nodes_stay_in_place_through_the_periods(app, tmp_path):
    def period(movers, absent):
        side = np.repeat([0, 1], 8) ^ np.isin(np.arange(16), movers)
        rows = [f"r{row}" for row in range(16)]
        table = pd.DataFrame(side[:, None] == np.repeat([0, 1], 8), rows, [*"abcdefghijklmnop"])
        return as_network(table.drop(absent).astype(int))

    periods = {"2020": period([], ["r3"]), "2021": period([], []), "2022": period([0], ["r9"])}
    write_result(Project.of_periods(periods, "Years").refit(), tmp_path / "years.wsbmf")
    app.open_files(tmp_path / "years.wsbmf")
    first, own = app.node_point("r12"), app.communities("r0")
    app.click_nodes("r0")
    for _ in range(2):
        app.page.get_by_role("slider", name="Period").press("ArrowRight")
    app.see("Since 2021")
    app.see("Moved: r0")
    app.see("2020 to 2021")
    assert "r9" not in app.nodes()["names"] and app.node_point("r12") == first
    assert app.communities("r0") == app.communities("r12") != own
    tried = app.stage("stage.choice.ks")
    app.page.get_by_role("button", name="k = 3", exact=True).click()
    app.see("k = 3 was set by hand, for every period. This one has 2.")
    assert app.stage("stage.choice.ks") == tried


def test_long_names_are_shortened_and_keep_their_kind(app, tmp_path):
    lines = [
        f"🇫🇷🇩🇪 A member with a very long name indeed {i},"
        f"Resolution {j} on a matter that takes many words: {'yea' if i % 2 == j % 2 else 'nay'}\n"
        for i in range(8)
        for j in range(4)
    ]
    (path := tmp_path / "votes.csv").write_text("member,vote\n" + "".join(lines), "utf-8")
    app.open_files(path)
    app.until(lambda: len(app.nodes()["names"]) == 16)
    names = app.page.locator(".stage text.name").all_text_contents()
    assert sorted(name.split("…")[1] for name in names) == [""] * 8 + [": nay"] * 4 + [": yea"] * 4


def test_twenty_thousand_nodes(app, tmp_path):
    network = generators.power_law((10_000, 10_000), 120_000, 4, 0.2).network
    links = zip(*network.links[0].nonzero(), strict=True)
    path = tmp_path / "large.csv"
    path.write_text("user,item\n" + "".join(f"u{a},i{b}\n" for a, b in links))
    app.open_files(path)
    app.see("4 communities")
    app.until(lambda: not app.stage("stage.steering.waiting"), seconds=120)
    app.press("Apart")
    app.find("u1234")
    app.page.locator(".stage .selected").wait_for()
    neighbour = app.stage("stage.graph.names[stage.drawing.camera.visible[0]]")
    app.click_nodes(neighbour)
    app.see(f"u1234 and {neighbour}")
    app.see("held")

    app.go("Save")
    lines = app.download("CSV", tmp_path).read_text().splitlines()[1:]
    communities = {line.split(",")[0]: set(line.split(",")[3].split(";")) for line in lines}
    assert len(communities) == (network.degrees > 0).sum() > 19_900
    assert not communities["u1234"] & communities[neighbour] - {""}
