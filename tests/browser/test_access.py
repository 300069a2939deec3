"""The app by keyboard alone, under axe-core, and with nothing floating over its controls."""

import os
from pathlib import Path

import pytest

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
PAGES = ("Explore", "Communities", "Compare", "Data", "Save", "Method", "Benchmarks")
FOCUSED = """() => { const at = document.activeElement; window.stops ??= [];
    if (!stops.includes(at)) stops.push(at);
    return [stops.indexOf(at), at === document.body ? "" : at.ariaLabel ?? at.textContent] }"""
COVERED = """selector => {
    const page = document.querySelector("[data-testid=stMain]");
    const seen = page.getBoundingClientRect();
    const covers = [...document.querySelectorAll(selector)].map(one => one.getBoundingClientRect());
    return [...page.querySelectorAll("a, button, input, select")].filter(control => {
        const box = control.getBoundingClientRect();
        return control.checkVisibility() && covers.some(cover =>
            Math.max(box.left, cover.left) < Math.min(box.right, cover.right) &&
            Math.max(box.top, cover.top) < Math.min(box.bottom, cover.bottom, seen.bottom));
    }).map(control => control.textContent) }"""


def focused(app):
    return app.page.evaluate(FOCUSED)[1]


def tab_to(app, name, key="Tab"):
    for _ in range(100):
        app.page.keyboard.press(key)
        if focused(app).startswith(name):
            return
    raise AssertionError(f"{key} never reached {name}")


def test_tab_goes_through_the_whole_page_both_ways(app):
    app.until(lambda: app.stage("!stage.choice.pending"))
    app.settle()

    def walk(key):
        stops = []
        while len(stops) < 200:
            app.page.keyboard.press(key)
            stop = tuple(app.page.evaluate(FOCUSED))
            if stop in stops:
                return [stop for stop in stops if stop[1]]
            stops.append(stop)
        raise AssertionError("the walk has no end")

    forwards, backwards = walk("Tab"), walk("Shift+Tab")
    assert set(forwards) == set(backwards)
    assert {"Find a node", "k = 2", "Ask about", "Settings"} <= {
        name.removesuffix("expand_more") for _, name in forwards
    }


def test_the_main_job_by_keyboard(app):
    keyboard = app.page.keyboard
    keyboard.press("/")
    for name in ("ruth", "verne"):
        keyboard.type(name)
        keyboard.press("Enter")
    tab_to(app, "Put together")
    keyboard.press("Enter")
    app.see("Constraints (1)")
    app.settle()
    assert focused(app)

    tab_to(app, "Yes")
    for count in (2, 3):
        keyboard.press("Enter")
        app.see(f"Constraints ({count})")
        app.settle()
        assert focused(app).startswith("Yes")

    tab_to(app, "k = ")
    k = app.stage("stage.choice.k")
    keyboard.press("ArrowRight")
    keyboard.press("Enter")
    app.see(f"{k + 1} communities of")
    app.settle()
    assert focused(app) == f"k = {k + 1}"

    keyboard.press("/")
    keyboard.type("flora")
    keyboard.press("Enter")
    tab_to(app, "Put in")
    keyboard.press("ArrowDown")
    keyboard.press("ArrowDown")
    app.settle()
    assert app.stage("stage.pinned.size") == 0
    keyboard.press("Enter")
    app.until(lambda: app.stage("stage.pinned.size"))
    assert focused(app)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    if not AXE.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("axe-core comes with: npm ci")
    app = visit(scheme=scheme)
    app.chart("network")
    app.go("Data")
    app.page.locator(".st-key-sample_planted button").click()
    app.press("Answer 10")
    app.see("Constraints (10)")
    app.page.evaluate(AXE.read_text("utf-8"))
    serious = []
    for page in PAGES:
        app.go(page)
        app.page.mouse.move(0, 0)
        app.page.wait_for_timeout(500)
        serious += [
            (page, found["id"], node["html"][:200], node["failureSummary"])
            for found in app.page.evaluate("axe.run()")["violations"]
            if found["impact"] in ("serious", "critical")
            for node in found["nodes"]
        ]
    assert not serious


@pytest.mark.parametrize("size", [(1280, 720), (390, 780)])
def test_a_message_and_the_menu_cover_no_control(visit, url, size):
    for page in ("", "data"):
        app = visit(f"{url}/{page}?w=gone", size=size)
        app.see("has expired")
        app.settle()
        for scrolled in (0, 150):
            app.page.get_by_test_id("stMain").evaluate("(page, y) => page.scrollTo(0, y)", scrolled)
            floating = "[data-testid=stToast], [data-testid=stHeader] button"
            assert app.page.get_by_test_id("stToast").is_visible()
            assert app.page.evaluate(COVERED, floating) == []
