"""Numbers, names and lists as messages show them."""

from __future__ import annotations

from collections.abc import Sequence


def counted(n: int, one: str, many: str = "") -> str:
    """A number with its noun.

    >>> counted(0, "link"), counted(1, "link"), counted(1200, "link")
    ('no links', '1 link', '1,200 links')
    """
    return f"1 {one}" if n == 1 else f"{f'{n:,}' if n else 'no'} {many or one + 's'}"


def quoted(text: str, most: int = 40) -> str:
    """A cell for a message: in quotes, on one line and cut short.

    >>> quoted("a very long name", most=6)
    '"a very…"'
    """
    shown = "".join(c if c.isprintable() else " " for c in text[:most])
    return f'"{shown}…"' if len(text) > most else f'"{shown}"'


def some_of(names: Sequence[str], most: int = 5) -> str:
    """List the first few names for a message.

    >>> some_of(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
