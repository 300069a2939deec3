import os

import pytest

from tests.browser.driver import CHROMIUM, App, launch, serve


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Chromium or Chrome is on PATH. On Debian: sudo apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def url(browser, tmp_path_factory):
    with serve(cwd=tmp_path_factory.mktemp("elsewhere")) as url:
        yield url


@pytest.fixture
def visit(browser, url):
    """Open an address in a browser of its own. No page may end with an error."""
    apps = []

    def visit(address=url):
        apps.append(App(browser, address))
        return apps[-1]

    yield visit
    problems = [problem for app in apps for problem in app.problems()]
    for app in apps:
        app.page.context.close()
    assert not problems


@pytest.fixture
def app(visit):
    app = visit()
    app.chart("network")
    app.settle()
    return app
