"""The server's workspaces, by the token in each one's address."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from weakref import WeakSet

from wsbmf_core.errors import InputError
from wsbmf_core.project.work import Project
from wsbmf_ui.state.autosave import Autosave
from wsbmf_ui.state.saves import Recent
from wsbmf_ui.state.workspace import Workspace

MAX_WORKSPACES = 300
MAX_BYTES = 4 * 2**30
# Without autosave this is all the life that an address has, and a lesson may be a week away.
MAX_IDLE_SECONDS = 8 * 86400


class Store:
    """Bounded in number, size and age. The workspace used longest ago leaves memory first.

    With `autosave`, it comes back from the disk when its address is next opened.
    """

    def __init__(
        self,
        most: int = MAX_WORKSPACES,
        most_bytes: int = MAX_BYTES,
        clock: Callable[[], float] = time.monotonic,
        autosave: Autosave | None = None,
    ) -> None:
        self._most, self._most_bytes, self._clock = most, most_bytes, clock
        self._autosave = autosave
        self._entries: dict[str, tuple[Workspace, float, int]] = {}
        self._deleted: WeakSet[Workspace] = WeakSet()
        self._set_aside: WeakSet[Project] = WeakSet()
        self._lock, self._restoring = threading.Lock(), threading.Lock()

    def open(self, token: str, browser: str) -> Workspace | None:
        """The workspace itself for the browser that owns it, and a copy for any other.

        Either counts as a use of it. Raises InputError if its save is damaged.
        """
        workspace = self._entries.get(token, [None])[0]
        if workspace and workspace.token != token:
            workspace = None
        if workspace is None and token and self._autosave:
            # A class opens one address at once, and it is read only once.
            with self._restoring:
                workspace = self._autosave.find(token)
        if workspace is None:
            return None
        self.keep(workspace)
        return workspace if workspace.owner == browser else workspace.copy_for(browser)

    def keep(self, workspace: Workspace) -> None:
        """Note that `workspace` is in use, and drop others until the bounds hold."""
        if self._autosave:
            self._autosave.reconcile(workspace)
        now, size = self._clock(), workspace.size()
        with self._lock:
            if workspace in self._deleted:
                return
            if self._autosave:
                self._autosave.note(workspace)
            # It may be listed under an address that it has left to another server's version.
            self._entries = {t: e for t, e in self._entries.items() if e[0] is not workspace}
            self._entries.pop(workspace.token, None)
            self._entries[workspace.token] = workspace, now, size
            while len(self._entries) > 1:
                token, (oldest, used, _) = next(iter(self._entries.items()))
                total = sum(size for _, _, size in self._entries.values())
                fits = len(self._entries) <= self._most and total <= self._most_bytes
                if fits and now - used <= MAX_IDLE_SECONDS:
                    break
                oldest.stop(*oldest.jobs)
                del self._entries[token]

    def set_aside(self, workspace: Workspace) -> None:
        """Save the project as recent work of its own, since another is about to replace it."""
        if self._autosave and workspace.project not in self._set_aside:
            self._set_aside.add(workspace.project)
            self._autosave.note(workspace.copy_for(workspace.owner), edited=True)

    def recent(self, browser: str) -> list[Recent]:
        return self._autosave.saves.recent(browser) if self._autosave else []

    def delete(self, recent: Recent) -> None:
        """Remove the work from the disk and from memory, so that its address leads nowhere."""
        assert self._autosave
        workspace = self._autosave.held(recent.token)
        with self._lock:
            self._deleted.update(filter(None, [workspace]))
        try:
            self._autosave.delete(recent)
        except OSError as error:
            self._deleted.difference_update(filter(None, [workspace]))
            raise InputError(f"The work could not be deleted ({error.strerror}).") from None
        with self._lock:
            self._entries.pop(recent.token, None)
        if workspace:
            workspace.stop(*workspace.jobs)

    def was_deleted(self, workspace: Workspace) -> bool:
        return workspace in self._deleted

    def problem(self, workspace: Workspace) -> str:
        """Why `workspace` is not being saved, or ""."""
        return self._autosave.problem(workspace) if self._autosave else ""
