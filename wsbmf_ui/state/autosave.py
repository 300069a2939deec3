"""A thread that saves each workspace whenever it has changed, so that no click waits for a disk."""

from __future__ import annotations

import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from wsbmf_core.errors import InputError
from wsbmf_ui.state.saves import NewerSaveError, Recent, Saves, Snapshot
from wsbmf_ui.state.workspace import Workspace, new_token

# A page reports its workspace at once. Looking finds the rest, such as a fit that ends unwatched.
_LOOK_SECONDS = 0.5
_RETRY_SECONDS = 10
_TIDY_SECONDS = 3600
_TAKEN_UP = (
    "This work was changed on another server, and you now see that newer version. "
    "Undo brings back the one that was here."
)
_KEPT_BOTH = (
    "This work was also changed on another server, so both versions are kept. Yours goes on at a "
    "new address. The other has the old one, and is in your recent work on the Data page."
)


@dataclass
class _Record:
    """The last snapshot that was tried, and why it failed if it did.

    `saved` is the last revision that reached the disk or came from it, and `own` holds all that
    the workspace has had, so that any other is another server's.
    """

    tried: Snapshot | None = None
    problem: str = ""
    retry_at: float = 0.0
    edited: bool = False
    saved: str = ""
    own: set[str] = field(default_factory=set)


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
        workspace.error, workspace.revision = saved.loss, saved.revision
        with self._lock:
            self._records[workspace] = _Record(saved, saved=saved.revision, own={saved.revision})
        return workspace

    def reconcile(self, workspace: Workspace) -> None:
        """Take up what another server has saved; if there are edits here too, keep both."""
        with self._lock:
            record, token = self._records.get(workspace), workspace.token
        there = self.saves.revision(token, workspace.owner)
        if record is None or not there or there in record.own:
            return
        if workspace.revision != record.saved:
            self._move_aside(workspace, record, token)
            return
        with suppress(InputError):
            if newer := self.saves.read(token):
                with self._writing:
                    workspace.take(newer.project)
                    workspace.paused, workspace.error = newer.paused, newer.loss or _TAKEN_UP
                    workspace.revision = record.saved = newer.revision
                    record.own.add(newer.revision)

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
        due = snapshot != record.tried or snapshot.revision not in record.own
        if record.problem:
            due |= time.monotonic() >= record.retry_at
        elif used and not due:
            due = not self.saves.touch(workspace.token, workspace.owner)
        if not due:
            return
        record.tried = snapshot
        record.own.add(snapshot.revision)
        edited = record.edited or bool(workspace.past or workspace.future)
        try:
            self.saves.write(snapshot, edited, over=record.own)
            record.problem, record.saved = "", snapshot.revision
        except NewerSaveError:
            # Without an edit of its own, the workspace takes up the newer save with its next page.
            if snapshot.revision != record.saved:
                self._move_aside(workspace, record, snapshot.token)
                self._save(workspace, record, used)
        except Exception as error:  # Whatever it is, the others' work must still be saved.
            if not record.problem:
                logging.getLogger(__name__).warning(
                    "Work could not be saved in %s: %r", self.saves.root, error
                )
            record.problem = getattr(error, "strerror", None) or type(error).__name__
            record.retry_at = time.monotonic() + _RETRY_SECONDS

    def _move_aside(self, workspace: Workspace, record: _Record, token: str) -> None:
        with self._lock:
            if workspace.token == token:
                workspace.token, workspace.error, record.edited = new_token(), _KEPT_BOTH, True


def _snapshot(workspace: Workspace) -> Snapshot:
    revision, project = workspace.revision, workspace.latest()
    choices = workspace.choices.copy().items()
    plain = {key: value for key, value in choices if isinstance(value, str | int | float)}
    return Snapshot(
        workspace.token, workspace.owner, project, workspace.paused, plain, revision=revision
    )
