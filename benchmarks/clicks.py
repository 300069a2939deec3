"""In Chromium: the time from the second click of a constraint to the redrawn result."""

from __future__ import annotations

from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.common import data_file, header, parser_with_data, row, timed, verdict
from tests.browser.driver import App, launch
from tests.browser.server import serve

CLICKS = 5

# The clock stops at the first frame in which the drawing has the new constraint and its row in
# the list says whether it holds, which only the new result can tell.
_STOPWATCH = """n => {
  const chart = document.querySelector(".st-key-chart_network .chart");
  window.stopwatch = new Promise((resolve, fail) => addEventListener("mouseup", (click) => {
    setTimeout(() => fail(new Error("No result came.")), 30000);
    const before = chart.dataset.drawn;
    const look = () => {
      const list = document.querySelector(".st-key-constraint_list")?.textContent ?? "";
      const ready = (list.match(/held|broken/g) ?? []).length === n && chart.dataset.drawn > before;
      if (ready) setTimeout(() => resolve((performance.now() - click.timeStamp) / 1000));
      else requestAnimationFrame(look);
    };
    look();
  }, { once: true, capture: true }));
}"""


def click_seconds(app: App) -> list[float]:
    """Set apart pairs of neighbours in the first layer, which the result had together."""
    if not app.plot("network", "Boolean(plot.layout.meta?.nodes)"):
        app.open_community(0)
    app.press("Apart")
    names, seconds = app.nodes()["names"], []
    for n in range(CLICKS):
        app.click_at(app.node_point(names[2 * n]))
        app.page.evaluate(_STOPWATCH, n + 1)
        app.click_at(app.node_point(names[2 * n + 1]))
        seconds.append(app.page.evaluate("stopwatch"))
        app.settle()
    return seconds


def measure(browser: Any, title: str, arguments: list[Any], most: float) -> None:
    with serve(*arguments) as url:
        app = App(browser, url)
        first = timed(lambda: app.chart("network"))[0]
        app.settle()
        seconds = click_seconds(app)
        met = verdict(f"{most:g} s", median(seconds) <= most)
        row(title, f"{first:.1f} s", f"{median(seconds):.2f} s", f"{max(seconds):.2f} s", met)
        app.page.context.close()


def default_benchmark(browser: Any) -> None:
    with serve() as url:
        app = App(browser, url)
        app.go("Benchmarks")
        app.page.get_by_role("button", name="fits").click()
        seconds = timed(lambda: app.see("Finished"))[0]
        print(f"\nThe Benchmarks page runs its defaults in {seconds:.0f} s.")


def main() -> None:
    args = parser_with_data(__doc__).parse_args()
    header("Network", "First result", f"Median of {CLICKS} clicks", "Slowest", "Target")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        measure(browser, "Southern Women", [], 0.5)
        if senate := data_file(args.data, "Senate"):
            measure(browser, "Senate", [senate, "--max-unknown", "0.3"], 1.5)
        if marvel := data_file(args.data, "Marvel"):
            measure(browser, "Marvel", [marvel], 3)
        default_benchmark(browser)


if __name__ == "__main__":
    main()
