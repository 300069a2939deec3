"""The server's workspaces, by the token in each one's address."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from wsbmf_ui.state.workspace import Workspace

MAX_WORKSPACES = 300
MAX_BYTES = 4 * 2**30
MAX_IDLE_SECONDS = 12 * 3600


class Store:
    """Bounded in number, size and age. The workspace used longest ago goes first."""

    def __init__(
        self,
        most: int = MAX_WORKSPACES,
        most_bytes: int = MAX_BYTES,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._most, self._most_bytes, self._clock = most, most_bytes, clock
        self._entries: dict[str, tuple[Workspace, float, int]] = {}
        self._lock = threading.Lock()

    def open(self, token: str, browser: str) -> Workspace | None:
        """The workspace itself for the browser that owns it, and a copy for any other."""
        with self._lock:
            if token not in self._entries:
                return None
            workspace = self._entries[token][0]
        return workspace if workspace.owner == browser else workspace.copy_for(browser)

    def keep(self, workspace: Workspace) -> None:
        """Note that `workspace` is in use, and drop others until the bounds hold."""
        now, size = self._clock(), workspace.size()
        with self._lock:
            self._entries.pop(workspace.token, None)
            self._entries[workspace.token] = workspace, now, size
            while len(self._entries) > 1:
                oldest, used, _ = next(iter(self._entries.values()))
                total = sum(size for _, _, size in self._entries.values())
                fits = len(self._entries) <= self._most and total <= self._most_bytes
                if fits and now - used <= MAX_IDLE_SECONDS:
                    break
                oldest.stop(*oldest.jobs)
                del self._entries[oldest.token]
