"""Copies of work that were handed out: each has an address of its own, and never changes.

On disk a copy is a folder with a project file and `about.json`. A hidden label is only in the
latter, and never in a project that a student holds.
"""

from __future__ import annotations

import json
import os
import re
import secrets
import shutil
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from wsbmf_core.errors import InputError
from wsbmf_core.experiments.truth import Truth
from wsbmf_core.network import Network
from wsbmf_core.project.atomic import replace_file
from wsbmf_core.project.storage.file import damage_reported, project_bytes, read_project
from wsbmf_core.project.storage.hiding import without_trace_of
from wsbmf_core.project.work import Project
from wsbmf_core.reading.source import File
from wsbmf_ui.state.quota import MAX_SAVED_BYTES, MAX_UNUSED_DAYS
from wsbmf_ui.state.saves import name_for, stored_bytes

MAX_SHARES = 500
_ABOUT, _PROJECT = "about.json", "project.wsbmf"
_CALLED = "The shared copy"
_MOST_IN_MEMORY = 20


@dataclass(frozen=True)
class Handout:
    """All of a shared copy but its project.

    Attributes:
        truth: The title of the label that results are scored against, or "".
        hidden: That label for each node as it was read, if the project is without it.
    """

    token: str
    owner: str
    title: str
    made_at: float
    task: str = ""
    truth: str = ""
    hidden: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Share:
    handout: Handout
    project: Project

    def covers(self, project: Project) -> bool:
        """Whether `project` is still of the nodes that were handed out."""
        own, other = self.project.as_read.names, project.as_read.names
        return own is other or own == other

    def truth_on(self, network: Network) -> Truth:
        """The hidden label on any view of the data. A merged node has one if its nodes agree."""
        original, found = network.original, [set[str]() for _ in range(network.n_nodes)]
        parts = original.node_parts.tolist()
        for part, name, at in zip(
            parts, original.node_names, network.places_of_original, strict=True
        ):
            if at >= 0 and (label := self._labels.get((part, name))):
                found[at].add(label)
        labels = [own.pop() if len(own) == 1 else "" for own in found]
        return Truth.of_label(self.handout.truth, labels)

    @cached_property
    def _labels(self) -> dict[tuple[int, str], str]:
        whole = self.project.as_read
        nodes = zip(whole.node_parts.tolist(), whole.node_names, strict=True)
        return dict(zip(nodes, self.handout.hidden, strict=True))


class Shares:
    """Every shared copy, in `root`; or with no `root`, in memory only.

    None is cleared to make room. One goes when it is withdrawn, or has long been out of use.
    """

    def __init__(self, root: Path | None) -> None:
        self.root = root
        self._held: dict[str, Share] = {}
        self._lock = threading.RLock()

    def add(
        self, project: Project, owner: str, task: str = "", truth: str = "", hide: bool = False
    ) -> Handout:
        """With `hide`, students never get the label `truth`. Raises InputError if that fails."""
        hidden = project.as_read.known_label(truth) if hide else ()
        token, title = secrets.token_urlsafe(9), project.title
        handout = Handout(token, owner, title, time.time(), task.strip(), truth, hidden)
        share = Share(handout, without_trace_of(project, truth) if hide else project)
        with self._lock:
            if self.root:
                self._write(share)
            elif len(self._held) >= MAX_SHARES:
                raise InputError("The server has no room for more shared copies. Withdraw one.")
            self._hold(share)
        return handout

    def find(self, token: str) -> Share | None:
        """It counts as a use. None if there is no such copy; raises InputError if it is damaged."""
        with self._lock:
            share = self._held.get(token)
            if self.root is None:
                return share
            folders = [self._folder(share.handout)] if share else self._folders(name_for(token))
            if not folders or not (folders[0] / _ABOUT).exists():
                self._held.pop(token, None)
                return None
            with suppress(OSError):
                os.utime(folders[0])
            return self._hold(share or _read(folders[0]))

    def listed(self, owner: str) -> list[Handout]:
        """What this browser has shared, the latest first."""
        with self._lock:
            found = [share.handout for share in self._held.values() if self.root is None]
        for folder in self._folders(owner=name_for(owner)):
            with suppress(InputError):
                found.append(_handout(folder))
        return sorted((h for h in found if h.owner == owner), key=lambda h: -h.made_at)

    def withdraw(self, handout: Handout) -> None:
        with self._lock:
            if self.root:
                try:
                    (self._folder(handout) / _ABOUT).unlink(missing_ok=True)
                except OSError as error:
                    raise InputError(f"It could not be withdrawn ({error.strerror}).") from None
                shutil.rmtree(self._folder(handout), ignore_errors=True)
            self._held.pop(handout.token, None)

    def tidy(self) -> int:
        """Remove the copies that have long been out of use, and return the bytes of the others."""
        size = 0
        for folder in self._folders():
            with suppress(OSError):
                if time.time() - folder.stat().st_mtime > MAX_UNUSED_DAYS * 86400:
                    shutil.rmtree(folder)
                else:
                    size += sum(path.stat().st_size for path in folder.iterdir())
        return size

    def _hold(self, share: Share) -> Share:
        self._held.pop(share.handout.token, None)
        self._held[share.handout.token] = share
        if self.root and len(self._held) > _MOST_IN_MEMORY:
            del self._held[next(iter(self._held))]
        return share

    def _write(self, share: Share) -> None:
        data, folder = project_bytes(share.project), self._folder(share.handout)
        if self.tidy() + len(data) > MAX_SAVED_BYTES or len(self._folders()) >= MAX_SHARES:
            raise InputError("The server has no room for more shared copies. Withdraw one.")
        try:
            folder.parent.mkdir(0o700, parents=True, exist_ok=True)
            folder.mkdir(0o700)
            replace_file(folder / _PROJECT, data, private=True)
            replace_file(folder / _ABOUT, json.dumps(asdict(share.handout)).encode(), private=True)
        except OSError as error:
            shutil.rmtree(folder, ignore_errors=True)
            raise InputError(f"The copy could not be saved ({error.strerror}).") from None

    def _folder(self, handout: Handout) -> Path:
        assert self.root
        return self.root / f"shared-{name_for(handout.token)}-{name_for(handout.owner)}"

    def _folders(self, token: str = "*", owner: str = "*") -> list[Path]:
        """Ours only, since `root` may be a folder in which the user keeps other things."""
        with suppress(OSError):
            found = self.root.glob(f"shared-{token}-{owner}") if self.root else ()
            return [path for path in found if re.fullmatch("shared(-[0-9a-f]{24}){2}", path.name)]
        return []


def _read(folder: Path) -> Share:
    handout = _handout(folder)
    with damage_reported(_CALLED, "Ask for a new address."):
        return Share(handout, read_project(File(_CALLED, stored_bytes(folder / _PROJECT))))


def _handout(folder: Path) -> Handout:
    with damage_reported(_CALLED, "Ask for a new address."):
        about = json.loads(stored_bytes(folder / _ABOUT))
        return Handout(**about | {"hidden": tuple(about["hidden"])})
