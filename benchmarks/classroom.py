"""Thirty students on one real server, each answering questions about Southern Women.

They speak Streamlit's own protocol, since thirty browsers would take the processor from the server.
"""

from __future__ import annotations

import argparse
import random
import re
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from statistics import median

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.common import header, row, timed
from tests.browser.server import serve
from wsbmf_ui.state.store import MAX_WORKSPACES

_POLL_SECONDS = 0.25


class Student:
    """One session: what its page says, and its buttons."""

    def __init__(self, url: str, page: str = "") -> None:
        address = f"ws{url.removeprefix('http')}/_stcore/stream"
        self.open = ExitStack()
        self.socket = self.open.enter_context(connect(address, max_size=None, proxy=None))
        self.page, self.text = page, ""
        self.buttons: dict[str, str] = {}
        self.known: dict[str, ForwardMsg] = {}
        self.rerun()

    def close(self) -> None:
        self.open.close()

    def rerun(self, button: str = "") -> None:
        request = BackMsg()
        request.rerun_script.page_name = self.page
        request.rerun_script.cached_message_hashes.extend(self.known)
        if button:
            request.rerun_script.widget_states.widgets.add(id=button, trigger_value=True)
        self.socket.send(request.SerializeToString())
        self.text = ""
        while True:
            message = ForwardMsg.FromString(self.socket.recv(120, decode=False))
            if message.metadata.cacheable:
                self.known[message.hash] = message
            if message.WhichOneof("type") == "script_finished":
                return
            element = self.known.get(message.ref_hash, message).delta.new_element
            if element.HasField("exception"):
                raise RuntimeError(element.exception.message)
            self.text += f"{element.markdown.body}\n"
            self.buttons[element.button.label] = element.button.id

    def answer(self, word: str) -> None:
        """Press Yes or No, and wait for the result as the page's progress bar would."""
        self.rerun(self.buttons[word])
        while "[waiting]" in self.text:
            time.sleep(_POLL_SECONDS)
            self.rerun()


def attend(student: Student, number: int, answers: int, pause: float) -> list[float]:
    """Each student gives answers of their own, and must see just those."""
    rng, seconds, given = random.Random(number), [], []
    for _ in range(answers):
        time.sleep(rng.uniform(0, 2 * pause))
        given.append(rng.choice(["Yes", "No"]))
        seconds.append(timed(lambda: student.answer(given[-1]))[0])
        listed = re.findall(r":small\[(together|apart)", student.text)
        if sorted(listed) != sorted("together" if word == "Yes" else "apart" for word in given):
            raise RuntimeError(f"Student {number} answered {given}, but sees {listed}.")
    return seconds


def lesson(title: str, url: str, size: int, answers: int, pause: float) -> None:
    students = [Student(url) for _ in range(size)]
    with ThreadPoolExecutor(size) as pool:
        runs = [pool.submit(attend, s, n, answers, pause) for n, s in enumerate(students)]
        seconds = [value for run in runs for value in run.result()]
    row(title, len(seconds), f"{median(seconds):.2f} s", f"{max(seconds):.2f} s")
    for student in students:
        student.close()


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


def memory(url: str) -> None:
    server = psutil.Process().children()[-1]
    header("Further workspaces opened and left", "The server's memory")
    for opened in range(1, 2 * MAX_WORKSPACES + 1):
        with closing(Student(url)) as student:
            student.answer("No")
        if opened % MAX_WORKSPACES == 0:
            row(opened, f"{server.memory_info().rss / 2**20:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--skip-memory", action="store_true", help="which takes several minutes")
    args = parser.parse_args()
    with serve() as url:
        header(f"{args.students} students", "Answers", "Median response", "Slowest")
        lesson("One answer, all in the same instant", url, args.students, 1, 0)
        lesson("An answer every 15 s on average", url, args.students, 4, 15)
        with long_run(url):
            lesson("The same, beside a long benchmark", url, args.students, 4, 15)
        if not args.skip_memory:
            memory(url)


if __name__ == "__main__":
    main()
