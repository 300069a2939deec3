import os
import re

import pytest

from tests.browser.driver import CHROMIUM, App, launch
from tests.browser.server import serve

OUTSIDE = re.compile(r"^(https?|wss?)://(?!127\.0\.0\.1[:/])")


class Watched:
    """A browser in which every request to another host is stopped, and listed in `outside`."""

    def __init__(self, browser):
        self._browser, self.outside = browser, []

    def __getattr__(self, name):
        return getattr(self._browser, name)

    def new_context(self, **options):
        context = self._browser.new_context(**options)
        context.route(OUTSIDE, lambda route: (self._note(route.request.url), route.abort()))
        context.on("page", lambda page: page.on("websocket", lambda socket: self._note(socket.url)))
        return context

    def _note(self, url):
        self.outside += filter(OUTSIDE.match, [url])


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Chromium or Chrome is on PATH. On Debian: sudo apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield Watched(launch(playwright))


@pytest.fixture(autouse=True)
def no_outside_request(browser):
    browser.outside.clear()
    yield
    assert not browser.outside


@pytest.fixture(scope="session")
def url(browser, tmp_path_factory):
    with serve(cwd=tmp_path_factory.mktemp("elsewhere")) as url:
        yield url


@pytest.fixture
def visit(browser, request):
    """Open an address in a browser of its own. No page may end with an error."""
    apps = []

    def visit(address=None, **options):
        apps.append(App(browser, address or request.getfixturevalue("url"), **options))
        return apps[-1]

    yield visit
    problems = [problem for app in apps for problem in app.problems()]
    for app in apps:
        # A browser without a window never fetches the page's icon, so its address is checked.
        links = app.page.locator("link[href]").evaluate_all("all => all.map(link => link.href)")
        problems += filter(OUTSIDE.match, links)
        app.page.context.close()
    assert not problems


@pytest.fixture
def app(visit):
    app = visit()
    app.chart("network")
    app.settle()
    return app
