"""In Chromium: from the second click of a constraint to L, and to the refitted drawing.

The peer is a Streamlit page that holds only a button and a counter, with the app's settings.
"""

from __future__ import annotations

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.common import data_file, data_set, header, parser_with_data, row, timed
from tests.browser.driver import App, launch
from tests.browser.server import serve
from wsbmf_core import WSBMF, Constraint, Network, load_sample, write_result

CLICKS = 7
ANSWERS = 60
_SIZE = 1280, 720
_EMPTY_PAGE = """
import streamlit as st
st.session_state["runs"] = st.session_state.get("runs", -1) + 1
st.button("Again")
st.text(f"Run {st.session_state['runs']}.")
"""
# For each condition, the seconds from the next release of the mouse to the end of the first frame
# in which it holds.
_STOPWATCH = """conditions => {
  const until = (condition, click) => new Promise((resolve, fail) => {
    const holds = new Function(`return ${condition}`);
    const stop = () => resolve((performance.now() - click.timeStamp) / 1000);
    const look = () => (holds() ? setTimeout(stop) : requestAnimationFrame(look));
    setTimeout(() => fail(new Error(`Never: ${condition}`)), 60000);
    requestAnimationFrame(look);
  });
  window.stopwatch = new Promise((resolve) => addEventListener("pointerup", (click) => {
    resolve(Promise.all(conditions.map((condition) => until(condition, click))));
  }, { once: true, capture: true }));
}"""


def timed_click(app: App, point: list[float], *conditions: str) -> list[float]:
    app.page.evaluate(_STOPWATCH, conditions)
    app.click_at(point)
    seconds = app.page.evaluate("stopwatch")
    app.settle()
    return seconds


@contextmanager
def empty_page(browser: Any) -> Iterator[App]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "empty.py")).write_text(_EMPTY_PAGE)
        flags = ["--server.headless=true", "--server.address=127.0.0.1", f"--server.port={port}"]
        command = [sys.executable, "-m", "streamlit", "run", str(script), *flags]
        server = subprocess.Popen(command, cwd=Path(__file__).parents[1], stdout=subprocess.DEVNULL)
        try:
            while server.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            app = App(browser, f"http://127.0.0.1:{port}", _SIZE)
            app.see("Run 0.")
            yield app
        finally:
            server.terminate()
            server.wait()


def empty_rerun(app: App) -> float:
    box = app.page.get_by_role("button", name="Again").bounding_box()
    shown = "document.querySelector('[data-testid=stText]').textContent"
    changed = f"{shown} !== {app.page.evaluate(shown)!r}"
    return timed_click(app, [box["x"] + 10, box["y"] + 10], changed)[0]


def idle_rerun(app: App) -> float:
    """The Explore page's own rerun, for a click that changes nothing."""
    app.stage("addEventListener('pointerup', () => stage.post({do: 'nothing'}), {once: true})")
    done = "document.querySelector('.stage').stage.done"
    return timed_click(app, [5, 400], f"{done} > {app.page.evaluate(done)}")[0]


def fresh_node(app: App, used: set[str]) -> str:
    """The best linked node that has its name on the drawing, and has not been clicked."""
    names = app.stage("stage.drawing.labels.named.map(i => stage.graph.names[i])")
    used.add(name := next(name for name in names if name not in used))
    return name


def constraint(app: App, used: set[str]) -> list[float]:
    """The seconds until L names the pair, and until the drawing is of a new result."""
    app.click_nodes(a := fresh_node(app, used))
    b = fresh_node(app, used)
    drawn = "document.querySelector('.drawing').dataset.drawn"
    in_l = "document.querySelector('.weights .caption').textContent"
    refitted = f"{drawn} !== {app.page.evaluate(drawn)!r}"
    return timed_click(app, app.node_point(b), f"{in_l}.includes({f'{a} × '!r})", refitted)


def measure(browser: Any, peer: App, title: str, arguments: list[Any]) -> None:
    """Set apart pairs of the best linked nodes, turn about with reruns of the empty page."""
    with serve(*arguments) as url:
        app = App(browser, url, _SIZE)
        first = timed(lambda: app.chart("network"))[0]
        app.until(lambda: not app.stage("stage.steering.waiting"), seconds=300)
        app.press("Apart")
        used: set[str] = set()
        runs = [(*constraint(app, used), idle_rerun(app), empty_rerun(peer)) for _ in range(CLICKS)]
        in_l, refitted, idle, empty = map(median, zip(*runs, strict=True))
        seconds = (f"{value:.2f} s" for value in (in_l, refitted, idle, empty))
        row(title, f"{first:.1f} s", *seconds, f"{refitted / empty:.1f} ×")
        app.page.context.close()


def measure_steered(browser: Any, peer: App, title: str, network: Network) -> None:
    """The same after many questions, put to a user who sees two more communities than there are."""
    model = WSBMF(weighted=True).fit(network)
    classes = WSBMF(model.n_communities_ + 2, weighted=True).fit(network).labels_
    answers = []
    for _ in range(ANSWERS):
        a, b = model.suggest_pairs(1)[0]
        answers.append(Constraint(a, b, "together" if classes[a] == classes[b] else "apart"))
        model.fit(network, answers)
    with tempfile.TemporaryDirectory() as folder:
        write_result(model, saved := Path(folder, "steered.wsbmf"))
        measure(browser, peer, f"{title}, after {ANSWERS} answers", [saved])


def default_benchmark(browser: Any) -> None:
    with serve() as url:
        app = App(browser, url)
        app.page.set_default_timeout(600_000)
        app.chart("network")
        app.settle()
        app.go("Benchmarks")
        app.page.get_by_role("button", name="fits").click()
        seconds = timed(lambda: app.see("Finished"))[0]
        print(f"\nThe Benchmarks page runs its defaults in {seconds:.0f} s.")


def main() -> None:
    args = parser_with_data(__doc__).parse_args()
    medians = f"L, median of {CLICKS}", "Refitted", "Explore with no fit", "Empty rerun"
    header("Network", "First picture", *medians, "Ratio")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with empty_page(browser) as peer:
            measure(browser, peer, "Southern Women", [])
            if senate := data_file(args.data, "Senate"):
                measure(browser, peer, "Senate", [senate, "--max-unknown", "0.3"])
            if marvel := data_file(args.data, "Marvel"):
                measure(browser, peer, "Marvel", [marvel])
            measure_steered(browser, peer, "Southern Women", load_sample("southern_women"))
            for name in ("Senate", "Marvel"):
                if network := data_set(args.data, name):
                    measure_steered(browser, peer, name, network)
        default_benchmark(browser)


if __name__ == "__main__":
    main()
