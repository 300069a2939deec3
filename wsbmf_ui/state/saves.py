"""Workspaces on disk, a folder for each.

A folder holds a project file in pieces. The networks and the communities are named after their
content, and written only when that changes. The small state names them, and replacing it is the
one step that takes a folder from the last save to the next. Servers that share a folder take
turns at that by a lock.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import platformdirs
from filelock import FileLock

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project.atomic import replace_file
from wsbmf_core.project.storage.contents import (
    Contents,
    Pieces,
    joined,
    network_piece,
    project_from,
)
from wsbmf_core.project.storage.file import damage_reported, pack, unpack
from wsbmf_core.project.storage.values import require
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File
from wsbmf_ui.state.quota import EDITED, Quota, work_folders

FOLDER_VARIABLE = "WSBMF_WORK_DIR"
_STATE, _LOCK = "state.zip", "lock"
_LOCK_SECONDS = 30
_CALLED = "The saved work"
# The quickest level of zlib. A large network packs several times faster, and a little larger.
_EFFORT = 1
_Mark = tuple[int, int, int] | None


def default_folder() -> Path:
    given = os.environ.get(FOLDER_VARIABLE)
    own = platformdirs.user_data_path("wsbmf", appauthor=False) / "work"
    return Path(given).expanduser() if given else own


class NewerSaveError(Exception):
    """Another server has saved an edit of this work, which a save would overwrite."""


@dataclass(frozen=True)
class Snapshot:
    """What is saved of a workspace. `loss` says what a damaged save no longer had."""

    token: str
    owner: str
    project: Project
    paused: bool = False
    choices: dict[str, Any] = field(default_factory=dict)
    loss: str = ""
    revision: str = field(default="", compare=False)


@dataclass(frozen=True)
class Recent:
    """A line in a browser's list of its work. A damaged save has no token."""

    folder: Path
    saved_at: float
    token: str = ""
    title: str = "Damaged work"
    about: str = "It cannot be opened."


class Saves:
    """The folder of all saves. One thread at a time may write or delete, and any may read."""

    def __init__(self, root: Path, quota: Quota | None = None) -> None:
        self.root, self.quota = root, quota or Quota()
        self._network_names: WeakKeyDictionary[Network, str] = WeakKeyDictionary()
        self._sound: dict[Path, _Mark] = {}
        self._revisions: dict[Path, tuple[_Mark, str]] = {}

    def write(
        self, snapshot: Snapshot, edited: bool = True, over: Container[str] | None = None
    ) -> None:
        """Raises OSError, and then leaves the last save. Only `edited` work is listed.

        Raises NewerSaveError if the save that is there has none of the revisions in `over`.
        """
        folder = self._folder(snapshot.token, snapshot.owner)
        is_new = not folder.is_dir()
        self.root.mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(0o700, exist_ok=True)
        with FileLock(folder / _LOCK, _LOCK_SECONDS, mode=0o600):
            there = self.revision(snapshot.token, snapshot.owner)
            if there and over is not None and there not in over:
                raise NewerSaveError
            if edited:
                (folder / EDITED).touch(0o600)
            size = self._write(folder, snapshot)
        if self.quota.add(size, is_new):
            self.tidy(spare=folder)

    def read(self, token: str) -> Snapshot | None:
        """None if there is no such save. Raises InputError if it is damaged."""
        folders = work_folders(self.root, f"{name_for(token)}-*")
        folder = next((folder for folder in folders if _has_state(folder)), None)
        while folder:
            # A piece that another server has just replaced is not damaged.
            mark = _mark(folder / _STATE)
            try:
                snapshot = self._read(folder, token)
                if not snapshot.loss or mark == _mark(folder / _STATE):
                    return snapshot
            except InputError:
                if mark == _mark(folder / _STATE):
                    raise
        return None

    def revision(self, token: str, owner: str) -> str:
        """That of the save on the disk; "" if there is none, or it cannot be read."""
        state = self._folder(token, owner) / _STATE
        mark, (known, revision) = _mark(state), self._revisions.get(state, (None, ""))
        if mark != known:
            revision = ""
            with suppress(InputError), damage_reported(_CALLED):
                revision = _revision(_unpacked(state).document["workspace"])
            self._revisions[state] = mark, revision
        return revision

    def touch(self, token: str, owner: str) -> bool:
        """Count the save as used now. False if it is gone."""
        folder = self._folder(token, owner)
        with suppress(OSError):
            os.utime(folder)
        return _has_state(folder)

    def recent(self, owner: str) -> list[Recent]:
        """The work that this browser has edited, the latest first."""
        found = []
        for folder in work_folders(self.root, f"*-{name_for(owner)}"):
            with suppress(OSError):
                if (folder / EDITED).exists():
                    found.append(_listed(folder))
        return sorted(found, key=lambda recent: -recent.saved_at)

    def delete(self, recent: Recent) -> None:
        """Raises OSError."""
        with suppress(FileNotFoundError):
            # First the state, so that no half-deleted save is ever opened.
            (recent.folder / _STATE).unlink()
            shutil.rmtree(recent.folder)

    def tidy(self, spare: Path | None = None) -> None:
        self.quota.enforce(self.root, spare)
        self._sound = {path: mark for path, mark in self._sound.copy().items() if _mark(path)}
        self._revisions.clear()

    def _folder(self, token: str, owner: str) -> Path:
        return self.root / f"work-{name_for(token)}-{name_for(owner)}"

    def _write(self, folder: Path, snapshot: Snapshot) -> int:
        """Returns the bytes that it took."""
        pieces, size = Pieces(snapshot.project), 0
        names = []
        for network in pieces.networks:
            piece = partial(network_piece, network)
            if network not in self._network_names:
                self._network_names[network] = _name("network", piece())
            names.append(self._network_names[network])
            size += self._place(folder / names[-1], piece)
        # The second place, since wSBMF 1.1 saved one network and then the communities.
        names.insert(1, _name("communities", pieces.communities))
        size += self._place(folder / names[1], lambda: pieces.communities)
        fields = "token", "owner", "paused", "choices", "revision"
        about = {name: getattr(snapshot, name) for name in fields}
        about |= {"pieces": names, "about": snapshot.project.describe()}
        state = pack(pieces.edits | Contents({"workspace": about}), _EFFORT)
        replace_file(folder / _STATE, state, private=True)
        self._revisions[folder / _STATE] = _mark(folder / _STATE), _revision(about)

        _sync(folder)
        for path in folder.iterdir():
            if path.name not in (*names, _STATE, _LOCK, EDITED):
                self._sound.pop(path, None)
                with suppress(OSError):
                    path.unlink()
        return size + len(state)

    def _read(self, folder: Path, token: str) -> Snapshot:
        with damage_reported(_CALLED, "It cannot be opened."):
            state, loss = _unpacked(folder / _STATE), ""
            about = state.document["workspace"]
            paths = [folder / Path(name).name for name in about["pieces"]]
            marks, communities = {path: _mark(path) for path in paths}, paths.pop(1)
            contents = joined([*map(_unpacked, paths)]) | state
            try:
                with damage_reported(_CALLED):
                    arrays = Contents({}, _unpacked(communities).arrays)
                    # Damage to a zip's index can hide an entry and raise nothing.
                    require(_name("communities", arrays) == communities.name, "arrays are missing")
                    project = project_from(arrays | contents)
            except InputError:
                project, marks[communities] = project_from(contents, with_results=False), None
                loss = (
                    "The saved result was damaged, so the communities are found again. "
                    "Your constraints and pins are as you left them."
                )
            self._sound.update(marks)
            paused, choices = bool(about["paused"]) and not loss, dict(about["choices"])
            return Snapshot(token, about["owner"], project, paused, choices, loss, _revision(about))

    def _is_sound(self, path: Path) -> bool:
        """Whether the piece is as it was when this server wrote or read it."""
        mark = self._sound.get(path)
        return mark is not None and mark == _mark(path)

    def _place(self, path: Path, piece: Callable[[], Contents]) -> int:
        """Make sure of a piece, and return the bytes that this took."""
        if self._is_sound(path):
            return 0
        data = b""
        if not self._link(path):
            replace_file(path, data := pack(piece(), _EFFORT), private=True)
        self._sound[path] = _mark(path)
        return len(data)

    def _link(self, path: Path) -> bool:
        """Share the same piece of another save, so that a class has one copy of its network."""
        name = path.name
        for other in self._sound.copy():
            if other.name == name and self._is_sound(other):
                with suppress(OSError):
                    os.link(other, path)
                    return True
                break
        return False


def _listed(folder: Path) -> Recent:
    saved_at = (folder / _STATE).stat().st_mtime
    with suppress(InputError), damage_reported(_CALLED):
        document = _unpacked(folder / _STATE).document
        about = document["workspace"]
        return Recent(folder, saved_at, about["token"], document["title"], about["about"])
    return Recent(folder, saved_at)


def _revision(about: dict[str, Any]) -> str:
    """wSBMF 1.1 wrote none."""
    return str(about.get("revision") or name_for(repr([about["pieces"], about["about"]])))


def _has_state(folder: Path) -> bool:
    return _mark(folder / _STATE) is not None


def _unpacked(path: Path) -> Contents:
    return unpack(File(_CALLED, stored_bytes(path)))


def stored_bytes(path: Path) -> bytes:
    """Call it under `damage_reported`."""
    try:
        return path.read_bytes()
    except OSError as error:
        # The message goes to a browser, which is not told where the server keeps its files.
        raise ValueError(error.strerror or "a piece is unreadable") from None


def name_for(secret: str) -> str:
    """What stands for an address or a cookie in a folder's name, and does not give it away."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:24]


def _name(kind: str, piece: Contents) -> str:
    shapes = {name: (array.dtype.str, array.shape) for name, array in piece.arrays.items()}
    digest = hashlib.sha256(json.dumps([piece.document, shapes], default=str).encode())
    for array in piece.arrays.values():
        digest.update(np.ascontiguousarray(array).data)
    return f"{kind}-{digest.hexdigest()[:24]}.zip"


def _mark(path: Path) -> _Mark:
    with suppress(OSError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns, status.st_ino
    return None


def _sync(folder: Path) -> None:
    """Make the new names outlast a power cut before the old pieces go. Windows has no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
