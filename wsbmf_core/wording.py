"""Numbers, names and lists as messages show them."""

from __future__ import annotations

from collections.abc import Sequence

_LONGEST_NAMESAKE = 36


def counted(n: int, one: str, many: str = "") -> str:
    """A number with its noun.

    >>> counted(0, "link"), counted(1, "link"), counted(1200, "link")
    ('no links', '1 link', '1,200 links')
    """
    return f"1 {one}" if n == 1 else f"{f'{n:,}' if n else 'no'} {many or one + 's'}"


def amount(value: float) -> str:
    """A measured number, to four digits or to the unit. A year gets no comma.

    >>> amount(0.123456), amount(54321.9)
    ('0.1235', '54,322')
    """
    if abs(value) >= 10_000:
        return f"{value:,.0f}"
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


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


def shortened(text: str, most: int = 26) -> str:
    """A short ending stays, since it tells a node's copies apart.

    >>> shortened("Nuclear weapons: yea", 14), shortened("Alien: Resurrection", 14)
    ('Nuclear …: yea', 'Alien: Resurr…')
    """
    if len(text) <= most:
        return text
    ending = "".join(text.rpartition(": ")[1:])
    kept = ending if 2 * len(ending) <= most else ""
    return f"{text[: most - 1 - len(kept)]}…{kept}"


def as_shown(names: Sequence[str]) -> Sequence[str]:
    """Names for reading: ids lose the ".0" that pandas gives them. Among decimals it stays.

    >>> as_shown(["14502.0", "Acme"]), as_shown(["1.0", "1.5"]), as_shown(["7.0", "7"])
    (['14502', 'Acme'], ['1.0', '1.5'], ['7.0', '7'])
    """
    decimals = {name for name in names if "." in name and name.replace(".", "", 1).isdecimal()}
    if not decimals or not all(name.endswith(".0") for name in decimals):
        return names
    shown = [name[:-2] if name in decimals else name for name in names]
    return shown if len(set(shown)) == len(names) else names


def joined_names(names: Sequence[str]) -> str:
    """The title of a community that goes by these members.

    >>> joined_names(["Gin", "Dry Vermouth"])
    'Gin · Dry Vermouth'
    """
    return " · ".join(shortened(name, _LONGEST_NAMESAKE) for name in as_shown(names))
