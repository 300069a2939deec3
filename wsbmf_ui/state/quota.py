"""Keep the saved work within its bounds of number, size and age."""

from __future__ import annotations

import re
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

MAX_SAVES = 2000
MAX_SAVED_BYTES = 2 * 2**30
MAX_UNUSED_DAYS = 180
EDITED = "edited"
"""An empty file, which marks the folder of work that someone has changed."""

# Clearing a little more than is needed spares the next saves a walk through every folder.
_CLEARED_TO = 0.9


def work_folders(root: Path, pattern: str = "*") -> list[Path]:
    """Ours only, since `root` may be a folder in which the user keeps other things."""
    with suppress(OSError):
        found = root.glob(f"work-{pattern}")
        return [path for path in found if re.fullmatch("work(-[0-9a-f]{24}){2}", path.name)]
    return []


@dataclass
class Quota:
    """The bounds, and a count of what is used that errs on the high side."""

    most: int = MAX_SAVES
    most_bytes: int = MAX_SAVED_BYTES
    _saves: int = 0
    _bytes: int = 0

    def add(self, size: int, is_new: bool) -> bool:
        """Count a save, and say whether a bound may now be broken."""
        self._saves, self._bytes = self._saves + is_new, self._bytes + size
        return self._saves > self.most or self._bytes > self.most_bytes

    def enforce(self, root: Path, spare: Path | None = None) -> None:
        """Keep what fits: `spare`, then edited work, then the rest, each by its last use."""
        found = []
        for folder in work_folders(root):
            with suppress(OSError):
                files = {path.name: path.stat() for path in folder.iterdir()}
                sizes = {file.st_ino or (folder, n): file.st_size for n, file in files.items()}
                found.append(
                    (folder == spare, EDITED in files, folder.stat().st_mtime, folder, sizes)
                )

        self._saves = self._bytes = 0
        counted: set[object] = set()
        for spared, _, used, folder, sizes in sorted(found, key=lambda f: f[:3], reverse=True):
            size = sum(size for file, size in sizes.items() if file not in counted)
            fits = self._saves + 1 <= _CLEARED_TO * self.most
            fits &= self._bytes + size <= _CLEARED_TO * self.most_bytes
            if spared or (fits and time.time() - used <= MAX_UNUSED_DAYS * 86400):
                counted.update(sizes)
                self.add(size, True)
            else:
                shutil.rmtree(folder, ignore_errors=True)
