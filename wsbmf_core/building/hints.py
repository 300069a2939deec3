"""How a message points to an option: as a keyword, as a flag, or as a control in the app.

Whoever calls the reader says which with `worded_as`, and each message is written in those words
from the start.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Wording:
    """The words of one way of using the reader.

    Attributes:
        options: Writes options that belong together. A value of None names the option alone.
        periods: The function or command that keeps periods apart, if one is needed.
        merging: How nodes are merged, to follow "merge them".
        lists_columns: Whether a question lists the table's columns. The app shows them anyway.
    """

    options: Callable[[Mapping[str, Any]], str]
    periods: str
    merging: str
    lists_columns: bool = True


def _as_keywords(options: Mapping[str, Any]) -> str:
    def written(name: str, value: Any) -> str:
        if value is None:
            return name
        text = repr(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)
        return f"{name}={text}".replace("`", "\\u0060")

    return f"`{', '.join(written(*option) for option in options.items())}`"


KEYWORDS = Wording(_as_keywords, "read_periods", "with Network.merged")
_wording = ContextVar("wording", default=KEYWORDS)


@contextmanager
def worded_as(words: Wording) -> Iterator[None]:
    """Write the notes and errors that arise inside in these words.

    >>> with worded_as(Wording(lambda options: f"--{min(options)}", "", "")):
    ...     hint("sheet")
    '--sheet'
    """
    token = _wording.set(words)
    try:
        yield
    finally:
        _wording.reset(token)


def hint(name: str, value: Any = None) -> str:
    """An option as a message shows it.

    >>> print(hint("blank", "zero"), hint("header", False), hint("sheet"))
    `blank="zero"` `header=False` `sheet`
    """
    return hints({name: value})


def hints(options: Mapping[str, Any]) -> str:
    """Options that belong together, ready to paste.

    >>> print(hints({"nodes": ["Title", 3], "split": ";"}))
    `nodes=["Title", 3], split=";"`
    """
    return _wording.get().options(options)


def wording() -> Wording:
    """The words in force."""
    return _wording.get()
