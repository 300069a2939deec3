"""Run independent tasks through joblib, with progress, and with one BLAS thread each."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from joblib import Parallel, delayed
from threadpoolctl import ThreadpoolController

T = TypeVar("T")

Progress = Callable[[float, str], object]
"""Called with the share done and a few words. An exception that it raises stops the work."""

_lock = threading.Lock()
_limit = ExitStack()
_holders = 0
_controller = cache(ThreadpoolController)


def no_progress(share: float, text: str) -> None:
    """The Progress that tells nobody."""


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS from competing with our own workers, and its sums in one order.

    The limit is the whole process's, so only the last thread to leave lifts it.
    """
    global _holders
    with _lock:
        if not _holders:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limit.close()


def run_tasks(
    tasks: Sequence[Callable[[], T]], n_jobs: int | None, prefer: str = "threads"
) -> Generator[T, None, None]:
    """Yield each task's result, in order. ``joblib.parallel_config`` can name another back end.

    When the caller stops early, the tasks under way finish and no more start. Joblib's own way
    to stop would kill workers that other callers share.
    """
    stopped = threading.Event()
    wanted = (delayed(_run)(task) for task in tasks if not stopped.is_set())
    with one_blas_thread():
        results = Parallel(n_jobs, prefer=prefer, return_as="generator", batch_size=1)(wanted)
        try:
            for result in results:  # noqa: UP028 (`yield from` would close it when we are closed)
                yield result
        finally:
            stopped.set()
            deque(results, maxlen=0)


def _run(task: Callable[[], T]) -> T:
    with one_blas_thread():
        return task()


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The Progress of a step that takes up the shares from `start` to `end` of the whole."""
    return lambda share, text: progress(start + share * (end - start), text)


def never_falling(progress: Progress) -> Progress:
    """Hold the share where it is, when steps come in another order than their stages."""
    reached = 0.0

    def report(share: float, text: str) -> None:
        nonlocal reached
        progress(reached := max(reached, share), text)

    return report
