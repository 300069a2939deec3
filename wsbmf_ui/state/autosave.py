"""A thread that saves each workspace whenever it has changed, so that no click waits for a disk."""

from __future__ import annotations

import logging
import threading
import time
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from wsbmf_ui.state.saves import Recent, Saves, Snapshot
from wsbmf_ui.state.workspace import Workspace

# A page reports its workspace at once. Looking finds the rest, such as a fit that ends unwatched.
_LOOK_SECONDS = 0.5
_RETRY_SECONDS = 10
_TIDY_SECONDS = 3600


@dataclass
class _Record:
    """The last snapshot that was tried, and why it failed if it did."""

    tried: Snapshot | None = None
    problem: str = ""
    retry_at: float = 0.0
    edited: bool = False


class Autosave:
    """Watches every workspace that it is told of, for as long as anything else holds that."""

    def __init__(self, saves: Saves) -> None:
        self.saves = saves
        self._records: WeakKeyDictionary[Workspace, _Record] = WeakKeyDictionary()
        self._used: dict[Workspace, None] = {}
        self._lock, self._writing = threading.Lock(), threading.Lock()
        self._wake, self._closed = threading.Event(), False
        threading.Thread(target=self._run, name="autosave", daemon=True).start()

    def note(self, workspace: Workspace, edited: bool = False) -> None:
        """`workspace` is in use, and may have changed."""
        with self._lock:
            self._records.setdefault(workspace, _Record()).edited |= edited
            self._used[workspace] = None
        self._wake.set()

    def find(self, token: str) -> Workspace | None:
        """The workspace that a tab still holds, or else the saved one. Raises InputError."""
        if held := self.held(token):
            return held
        if (saved := self.saves.read(token)) is None:
            return None
        workspace = Workspace(
            saved.project, saved.owner, token, paused=saved.paused, choices=dict(saved.choices)
        )
        workspace.error = saved.loss
        with self._lock:
            self._records[workspace] = _Record(saved)
        return workspace

    def held(self, token: str) -> Workspace | None:
        with self._lock:
            return next((held for held in self._records if held.token == token), None)

    def problem(self, workspace: Workspace) -> str:
        """Why the last save failed, or ""."""
        with self._lock:
            return self._records.get(workspace, _Record()).problem

    def delete(self, recent: Recent) -> None:
        """Raises OSError."""
        with self._writing:
            self.saves.delete(recent)
            if workspace := self.held(recent.token):
                with self._lock:
                    del self._records[workspace]

    def flush(self) -> None:
        """Save whatever has changed, and return when that is done."""
        with self._writing:
            with self._lock:
                used, self._used = self._used, {}
                records = dict(self._records.items())
            for workspace in used | records:
                if record := records.get(workspace):
                    self._save(workspace, record, workspace in used)

    def close(self) -> None:
        self._closed = True
        with self._lock:
            for record in self._records.values():
                record.retry_at = 0
        self.flush()

    def _run(self) -> None:
        tidy_at = 0.0
        while not self._closed:
            self._wake.clear()
            if time.monotonic() >= tidy_at:
                tidy_at = time.monotonic() + _TIDY_SECONDS
                with self._writing:
                    self.saves.tidy()
            self.flush()
            self._wake.wait(_LOOK_SECONDS)

    def _save(self, workspace: Workspace, record: _Record, used: bool) -> None:
        snapshot = _snapshot(workspace)
        due = snapshot != record.tried
        if record.problem:
            due |= time.monotonic() >= record.retry_at
        elif used and not due:
            due = not self.saves.touch(workspace.token, workspace.owner)
        if not due:
            return
        record.tried = snapshot
        try:
            self.saves.write(snapshot, record.edited or bool(workspace.past or workspace.future))
            record.problem = ""
        except Exception as error:  # Whatever it is, the others' work must still be saved.
            if not record.problem:
                logging.getLogger(__name__).warning(
                    "Work could not be saved in %s: %r", self.saves.root, error
                )
            record.problem = getattr(error, "strerror", None) or type(error).__name__
            record.retry_at = time.monotonic() + _RETRY_SECONDS


def _snapshot(workspace: Workspace) -> Snapshot:
    # The result of a long fit is saved even if its tab has been closed.
    fit = workspace.jobs.get("fit")
    project = (fit and fit.value) or workspace.project
    choices = workspace.choices.copy().items()
    plain = {key: value for key, value in choices if isinstance(value, str | int | float)}
    return Snapshot(workspace.token, workspace.owner, project, workspace.paused, plain)
