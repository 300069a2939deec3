"""Thirty students on one real server, each answering questions about Southern Women.

They speak Streamlit's own protocol, since thirty browsers would take the processor from the server.
"""

from __future__ import annotations

import argparse
import json
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import psutil
from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.common import header, row, timed
from tests.browser.server import Server
from wsbmf_ui.state.store import MAX_WORKSPACES

_POLL_SECONDS = 0.25


class Student:
    """One session: what its page says, its buttons, and the data of Explore's stage."""

    def __init__(self, url: str, page: str = "") -> None:
        address = f"ws{url.removeprefix('http')}/_stcore/stream"
        self.open = ExitStack()
        self.socket = self.open.enter_context(connect(address, max_size=None, proxy=None))
        self.page, self.text = page, ""
        self.buttons: dict[str, str] = {}
        self.stage_id = ""
        self.stage: dict[str, Any] = {}
        self.known: dict[str, ForwardMsg] = {}
        self.rerun()

    def close(self) -> None:
        self.open.close()

    def rerun(self, button: str = "", event: dict[str, Any] | None = None) -> None:
        request = BackMsg()
        request.rerun_script.page_name = self.page
        request.rerun_script.cached_message_hashes.extend(self.known)
        if button:
            request.rerun_script.widget_states.widgets.add(id=button, trigger_value=True)
        if event:
            request.rerun_script.widget_states.widgets.add(id=self.stage_id, json_value="{}")
            request.rerun_script.widget_states.widgets.add(
                id=_make_trigger_id(self.stage_id, "events"),
                json_trigger_value=json.dumps([{"event": "events", "value": [event]}]),
            )
        self.socket.send(request.SerializeToString())
        self.text = ""
        while True:
            message = ForwardMsg.FromString(self.socket.recv(120, decode=False))
            if message.metadata.cacheable:
                self.known[message.hash] = message
            if message.WhichOneof("type") == "script_finished":
                if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return
                self.text = ""
            element = self.known.get(message.ref_hash, message).delta.new_element
            if element.HasField("exception"):
                raise RuntimeError(element.exception.message)
            self.text += f"{element.markdown.body}\n"
            self.buttons[element.button.label] = element.button.id
            if element.bidi_component.component_name == "wsbmf_stage":
                self.stage_id = element.bidi_component.id
                self.stage = json.loads(element.bidi_component.json)

    def answer(self, kind: str) -> None:
        """Answer the question, and wait for the result as the page's progress bar would."""
        asked = self.stage["steering"]["question"]
        pair = {"do": "pair", "a": asked["a"], "b": asked["b"], "kind": kind}
        self.rerun(event={"id": self.stage["done"] + 1} | pair)
        while self.stage["steering"]["waiting"]:
            time.sleep(_POLL_SECONDS)
            self.rerun()


def attend(student: Student, number: int, answers: int, pause: float) -> list[float]:
    """Each student gives answers of their own, and must see just those."""
    rng, seconds, given = random.Random(number), [], []
    for _ in range(answers):
        time.sleep(rng.uniform(0, 2 * pause))
        given.append(rng.choice(["existence", "absence"]))
        seconds.append(timed(lambda: student.answer(given[-1]))[0])
        listed = [pair["kind"] for pair in student.stage["steering"]["pairs"]]
        if listed != given:
            raise RuntimeError(f"Student {number} answered {given}, but sees {listed}.")
    return seconds


def lesson(url: str, size: int, answers: int, pause: float) -> list[float]:
    students = [Student(url) for _ in range(size)]
    with ThreadPoolExecutor(size) as pool:
        runs = [pool.submit(attend, s, n, answers, pause) for n, s in enumerate(students)]
        seconds = [value for run in runs for value in run.result()]
    for student in students:
        student.close()
    return seconds


@contextmanager
def long_run(url: str) -> Iterator[None]:
    """Someone keeps the Benchmarks page busy."""
    with closing(Student(url, "benchmarks")) as hog, ThreadPoolExecutor(1) as pool:
        wanted = True

        def keep_busy() -> None:
            while wanted:
                if "Finished" in hog.text or "Cancel" not in hog.buttons:
                    hog.rerun(next(id for label, id in hog.buttons.items() if "fits" in label))
                time.sleep(1)
                hog.rerun()

        running = pool.submit(keep_busy)
        yield
        wanted = False
        running.result()
        hog.rerun(hog.buttons["Cancel"])


def memory(server: Server) -> None:
    header("Further workspaces opened and left", "The server's memory", "Saved on disk")
    for opened in range(1, 2 * MAX_WORKSPACES + 1):
        with closing(Student(server.url)) as student:
            student.answer("absence")
        if opened % MAX_WORKSPACES == 0:
            held = psutil.Process(server.process.pid).memory_info().rss
            time.sleep(1)  # for the last save to end
            files = {(s := path.stat()).st_ino: s for path in Path(server.work_dir).glob("*/*")}
            saved = sum(status.st_size for status in files.values())
            row(opened, f"{held / 2**20:.0f} MB", f"{saved / 2**20:.1f} MB")


def compare(title: str, servers: list[Server], run: Callable[[str], list[float]]) -> None:
    cells = []
    for server in servers:
        seconds = run(server.url)
        cells += [f"{median(seconds):.2f} s", f"{max(seconds):.2f} s"]
    row(title, len(seconds), *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--skip-memory", action="store_true", help="which takes several minutes")
    args = parser.parse_args()
    at_once = partial(lesson, size=args.students, answers=1, pause=0)
    spread = partial(lesson, size=args.students, answers=4, pause=15)

    def beside_a_long_run(url: str) -> list[float]:
        with long_run(url):
            return spread(url)

    with Server() as saving, Server("--no-autosave") as forgetting:
        servers = [saving, forgetting]
        for server in servers:
            lesson(server.url, 1, 1, 0)  # The first fit of a process also loads code.
        columns = "Median response", "Slowest", "Median, autosave off", "Slowest, autosave off"
        header(f"{args.students} students", "Answers", *columns)
        compare("One answer, all in the same instant", servers, at_once)
        compare("An answer every 15 s on average", servers, spread)
        compare("The same, beside a long benchmark", servers, beside_a_long_run)
        if not args.skip_memory:
            memory(saving)


if __name__ == "__main__":
    main()
