"""Questions, the list of constraints, conflicts, Merge and Split, on a screen of 1280 × 720."""

import pytest

from tests.browser.test_explore import EVELYN, NORA, in_view


@pytest.fixture
def app(visit):
    app = visit(size=(1280, 720))
    app.chart("network")
    app.settle()
    return app


def fitted(app):
    app.settle()
    app.until(lambda: not app.stage("stage.steering.waiting"))


def upload(app, path, text, key):
    path.write_text(text)
    app.press("From a file")
    app.page.locator(f".st-key-{key} input").set_input_files(path)
    fitted(app)
    app.page.keyboard.press("Escape")


def test_keys_answer_the_question_and_only_when_they_are_meant_to(app):
    keys, asked = app.page.keyboard, app.stage("stage.steering.question")
    assert app.page.locator(".stage .halo").count() == 2
    assert app.page.locator(".question kbd").all_inner_texts() == ["Y", "N", "S"]
    assert asked["neighbours"][1][0] in app.page.locator(".telling").last.inner_text()
    app.page.get_by_role("combobox", name="Find a node").press("y")
    keys.press("Escape")
    keys.press("Alt+y")
    app.page.evaluate("document.dispatchEvent(new KeyboardEvent('keydown', {key: 'y', repeat: 1}))")
    assert app.stage("stage.outbox.length + stage.pairs.length") == 0

    app.press("Another example")
    again = app.stage("stage.steering.question")
    assert again["a"] == asked["a"] and again["b"] != asked["b"]
    keys.press("s")
    app.until(lambda: app.stage("stage.steering.question.a") != asked["a"])
    # The second key comes while the first one's refit is pending.
    app.page.evaluate(
        "[...'yn'].map(key => document.dispatchEvent(new KeyboardEvent('keydown', {key})))"
    )
    fitted(app)
    keys.press("N")
    fitted(app)
    assert app.stage("stage.pairs.map(pair => pair.kind)") == ["existence", "absence"]


def test_the_list_has_room_and_shows_what_is_wrong(app, tmp_path):
    pins = f"node,community\n{EVELYN},<i>Spring\n{NORA},Fall\n"
    upload(app, tmp_path / "pins.csv", pins, "pins_file")
    rows = "".join(f"E1,E{n},together\n" for n in range(2, 7))
    upload(app, tmp_path / "pairs.csv", f"a,b,kind\nE2,E3,apart\n{rows}", "constraints_file")
    app.see("The rest contradict it")
    listed = app.page.locator(".constraints .scrolls")
    assert listed.bounding_box()["height"] > 160
    assert app.page.locator(".side .scrolls").evaluate("e => e.scrollHeight <= e.clientHeight")
    listed.evaluate("e => e.scrollTo(0, 999)")
    latest = app.page.locator(".latest")
    assert "E1 and E6" in latest.inner_text()
    assert latest.bounding_box()["y"] == pytest.approx(listed.bounding_box()["y"], abs=1)
    app.press("Reverse")
    fitted(app)
    assert "E2 and E3\nTogether" in latest.inner_text()

    app.click_nodes(EVELYN, NORA)
    app.see(f"Pins are in the way: {EVELYN} in <i>Spring, {NORA} in Fall.")
    assert listed.evaluate("e => e.scrollTop") == 0 and in_view(app, ".question")
    assert app.page.get_by_test_id("stMain").evaluate("e => e.scrollHeight <= e.clientHeight")
    assert not app.page.locator(".conflict").get_by_text("Soften").count()
    assert not app.page.get_by_role("button", name="k = 1", exact=True).count()
    app.press("Remove these pins")
    fitted(app)
    assert app.communities(EVELYN) & app.communities(NORA)


def test_split_and_merge_are_seen_first_and_undone_in_one_step(app):
    app.page.locator(".side .row").first.click()
    app.press("Split")
    app.see("Its two halves:")
    colours = app.stage("stage.proposal.groups.map(group => group.colour)")
    assert len(set(colours)) == app.page.locator(".proposed").count() == 2
    assert all(app.page.locator(f".picture [fill='{colour}']").count() for colour in colours)
    app.press("Cancel")
    assert not app.page.locator(f".picture [fill='{colours[1]}']").count()
    app.press("Split")
    app.press("Split it")
    fitted(app)
    assert app.page.locator(".constraint.pin").count() == 2
    app.press("Undo")
    app.see("Constraints (0)")

    app.page.locator(".side .row").first.click()
    app.type("Name", "<b>All")
    app.page.get_by_label("Merge with").select_option(index=1)
    app.press("Merge them")
    app.see("Pinned to <b>All")
    app.press("Undo")
    app.see("Constraints (0)")
