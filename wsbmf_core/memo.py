"""Keep the last answer to each question."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """One value for each name, computed again only when its key changes."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[object, Any]] = {}

    def __call__(self, name: object, key: object, compute: Callable[[], T]) -> T:
        known = self._known.get(name)
        if known is None or known[0] != key:
            known = self._known[name] = key, compute()
        return known[1]
