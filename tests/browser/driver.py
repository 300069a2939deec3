"""Use the app in Chromium. The tests and the benchmarks share this."""

import math
import re
import shutil
import time

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def launch(playwright):
    return playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


from tests.browser.server import serve  # noqa: E402, F401


class App:
    """One browser's page on the app."""

    def __init__(self, browser, url, size=(1440, 900), scheme="light"):
        viewport = {"width": size[0], "height": size[1]}
        self.page = browser.new_context(viewport=viewport, color_scheme=scheme).new_page()
        self.page.set_default_timeout(60_000)
        self.script_errors = []
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.page.goto(url)

    def see(self, text):
        self.page.get_by_text(text).locator("visible=true").first.wait_for()

    def settle(self):
        """Wait until the page's script has ended, and stayed so for a moment."""
        for _ in range(2):
            self.page.wait_for_timeout(200)
            self.page.locator("[data-test-script-state=notRunning]").wait_for(state="attached")

    def until(self, holds):
        """A chart is redrawn a moment after the script has ended."""
        deadline = time.monotonic() + 30
        while not holds():
            assert time.monotonic() < deadline, "the page did not get there"
            self.page.wait_for_timeout(100)

    def go(self, name):
        self.page.locator(".st-key-menu").get_by_role("link", name=name).click()
        self.page.wait_for_function("name => document.title.startsWith(name)", arg=name)
        self.settle()

    def press(self, name):
        name = re.compile(rf"(^|\s)({name})(\s|$)")
        button = self.page.get_by_role("button", name=name).or_(
            self.page.get_by_role("radio", name=name)
        )
        button.locator("visible=true").first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")
        self.settle()

    def upload(self, *paths):
        self.go("Data")
        self.page.locator("input[type=file]").set_input_files(paths)
        self.settle()

    def open_files(self, *paths):
        self.upload(*paths)
        self.press("Use this network|Open this project")
        self.chart("network")
        self.settle()

    def download(self, name, folder, within=None):
        with self.page.expect_download() as started:
            (within or self.page).get_by_role("button", name=name).first.click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def chart(self, name):
        chart = self.page.locator(f".st-key-chart_{name} .chart[data-drawn]")
        chart.wait_for()
        return chart

    def plot(self, name, expression):
        """The value of a JavaScript expression in `plot`, the chart's Plotly element."""
        return self.chart(name).locator(".chart-plot").evaluate(f"plot => {expression}")

    def point(self, name, x, y):
        """Where the data point x, y of a chart is on the screen."""
        self.chart(name).scroll_into_view_if_needed()
        return self.plot(
            name,
            f"""{{ const box = plot.getBoundingClientRect(), {{xaxis, yaxis}} = plot._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p({x}),
                    box.y + yaxis._offset + yaxis.l2p({y})] }}""",
        )

    def nodes(self):
        return self.plot("network", "(({names, x, y}) => ({names, x, y}))(plot.layout.meta.nodes)")

    def node_point(self, name):
        nodes = self.nodes()
        i = nodes["names"].index(name)
        return self.point("network", nodes["x"][i], nodes["y"][i])

    def click_at(self, point):
        self.page.mouse.move(*point)
        self.page.wait_for_timeout(80)
        self.page.mouse.click(*point)

    def click_nodes(self, *names):
        for name in names:
            self.click_at(self.node_point(name))
        self.settle()

    def open_community(self, number):
        discs = self.plot("network", "(({x, y}) => [[...x], [...y]])(plot._fullData.at(-1))")
        self.click_at(self.point("network", discs[0][number], discs[1][number]))
        self.see(f"nodes of community {number}")
        self.settle()

    def cell(self, name, row, column):
        return self.plot(
            name,
            f"(({{x, y, z}}) => z[y.indexOf({row!r})][x.indexOf({column!r})])(plot._fullData[0])",
        )

    def colours(self, node):
        """All of them: an overlapping node has a marker for each."""
        nodes = self.nodes()
        i = nodes["names"].index(node)
        markers = self.plot(
            "network",
            "plot._fullData.filter(t => Array.isArray(t.marker?.color))"
            ".flatMap(t => t.marker.color.map((colour, i) => [colour, t.x[i], t.y[i]]))",
        )
        place = nodes["x"][i], nodes["y"][i]
        return {colour for colour, *at in markers if math.dist(at, place) < 1e-4}

    def problems(self):
        return self.script_errors + self.page.get_by_test_id("stException").all_inner_texts()
