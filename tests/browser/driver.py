"""Use the app in Chromium. The tests and the benchmarks share this."""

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


class App:
    """One browser's page on the app."""

    def __init__(self, browser, url, size=(1440, 900), scheme="light", **context):
        viewport = {"width": size[0], "height": size[1]}
        self.page = browser.new_context(
            viewport=viewport, color_scheme=scheme, **context
        ).new_page()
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
            self.page.wait_for_function("!document.querySelector('.stage')?.stage.outbox.length")
            self.page.locator("[data-test-script-state=notRunning]").wait_for(state="attached")

    def until(self, holds, seconds=30):
        """A chart is redrawn a moment after the script has ended."""
        deadline = time.monotonic() + seconds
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
        """A Plotly chart; or for "network", Explore's drawing with its buttons."""
        selector = f".st-key-chart_{name} .chart[data-drawn]"
        chart = self.page.locator(
            ".stage .main:has([data-drawn])" if name == "network" else selector
        )
        chart.wait_for()
        return chart

    def plot(self, name, expression):
        """The value of a JavaScript expression in `plot`, the chart's Plotly element."""
        return self.chart(name).locator(".chart-plot").evaluate(f"plot => {expression}")

    def stage(self, expression, argument=None):
        """The value of a JavaScript expression in `stage`, Explore's component, and `argument`."""
        self.chart("network")
        code = f"({{stage}}, argument) => {expression}"
        return self.page.locator(".stage").evaluate(code, argument)

    def nodes(self):
        return self.stage("({names: stage.graph.names, y: [...stage.drawing.camera.y]})")

    def node_point(self, name):
        return self.stage(
            """{ const {camera, root} = stage.drawing, box = root.getBoundingClientRect();
            const i = stage.graph.names.indexOf(argument);
            return [box.x + camera.x[i], box.y + camera.y[i]] }""",
            name,
        )

    def cell_point(self, row, column):
        return self.stage(
            """{ const {weights} = stage, box = weights.square.getBoundingClientRect();
            const [y, x] = argument.map(name => weights.nodes.find(node => node.name === name))
                .map(node => node.corner + weights.step / 2);
            return [box.x + x, box.y + y] }""",
            [row, column],
        )

    def click_at(self, point):
        self.page.mouse.move(*point)
        self.page.wait_for_timeout(80)
        self.page.mouse.click(*point)

    def click_nodes(self, *names):
        """Two nodes make a constraint: Together, unless another tool has been chosen."""
        if len(names) > 1 and self.page.get_by_role("radio", name="Look").is_checked():
            self.page.get_by_role("radio", name="Together").click()
        for name in names:
            self.click_at(self.node_point(name))
        self.settle()

    def drag(self, *points):
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point, steps=3)
        self.page.mouse.up()

    def find(self, name):
        box = self.page.get_by_role("combobox", name="Find a node")
        box.fill(name)
        box.press("Enter")

    def communities(self, name):
        """The numbers of a node's communities."""
        numbers = self.stage(
            "[...stage.found.of(stage.graph.names.indexOf(argument))]"
            ".map(column => stage.found.communities[column].number)",
            name,
        )
        return set(numbers)

    def problems(self):
        return self.script_errors + self.page.get_by_test_id("stException").all_inner_texts()
