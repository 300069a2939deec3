"""Long work in a thread of its own, since a click ends whatever the page's script is doing."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Generic, TypeVar

from wsbmf_core.errors import InputError
from wsbmf_core.parallel import Progress
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result

T = TypeVar("T")

LONG_AFTER = 2.0
"""Processor seconds after which a job takes turns with the other long ones."""

_THREADS_PAY_FROM_LINKS = 10_000
_changed = threading.Condition()
_running: set[Job] = set()
_turns: deque[Job] = deque()


class _Cancelled(Exception):
    pass


class Job(Generic[T]):
    """Runs ``work(n_jobs, progress)`` at once.

    A job gets every core only if it starts alone. Long jobs run one at a time, changing over
    whenever they report progress, so that a quick refit never waits behind a crowd of them.
    """

    def __init__(self, work: Callable[[int, Progress], T]) -> None:
        self.share, self.text = 0.0, "Starting"
        self.value: T | None = None
        self.early: Result | None = None
        self.error = ""
        self.cancelled = False
        with _changed:
            self._n_jobs = 1 if _running else -1
            _running.add(self)
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive() and not self.cancelled

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def cancel(self) -> None:
        with _changed:
            self.cancelled = True
            _changed.notify_all()

    def _run(self, work: Callable[[int, Progress], T]) -> None:
        try:
            self.value = work(self._n_jobs, self._progress)
        except _Cancelled:
            pass
        except InputError as error:
            self.error = str(error)
        except MemoryError:
            self.error = "The server ran out of memory. Try a smaller k, or a smaller network."
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            self.error = f"The run failed: {error!r}. Your work is as it was."
        finally:
            with _changed:
                _running.discard(self)
                self._give_way()

    def _progress(self, share: float, text: str) -> None:
        self.share, self.text = share, text
        with _changed:
            if time.thread_time() > LONG_AFTER:
                self._give_way()
                _turns.append(self)
                _changed.wait_for(lambda: _turns[0] is self or self.cancelled)
            if self.cancelled:
                raise _Cancelled

    def _give_way(self) -> None:
        if self in _turns:
            _turns.remove(self)
            _changed.notify_all()


class Refit(Job[Project]):
    """Brings a project up to date. While it looks for new communities, `early` is the best yet."""

    def __init__(self, project: Project) -> None:
        small = project.network.n_links < _THREADS_PAY_FROM_LINKS
        # After a click, the old result is a better stand-in than a rough new one.
        steady = project.result is not None and project.result.k == project.expected_k

        def preview(result: Result) -> None:
            if result.k > 1 and not self.cancelled:
                self.early = project.with_result(result).fitted

        super().__init__(
            lambda n_jobs, progress: project.refit(
                1 if small else n_jobs,
                progress,
                preview=None if steady else preview,
                split_anyway=True,
            )
        )


def cancel_all() -> None:
    """Let every job stop before the server exits, or its workers would end in tracebacks."""
    with _changed:
        running = list(_running)
    for job in running:
        job.cancel()
    for job in running:
        job.wait(2)
