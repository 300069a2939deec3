"""Words and numbers on the lines of the older plain-text formats."""

from __future__ import annotations

import re

from wsbmf_core.building.record import Reading
from wsbmf_core.wording import quoted

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')


def words(line: str) -> list[str]:
    """Split at spaces and commas, except within quotes.

    >>> words('1 "Ann Lee",0.5')
    ['1', 'Ann Lee', '0.5']
    """
    if '"' not in line:
        return line.replace(",", " ").split()
    return [inner or bare for inner, bare in _WORD.findall(line)]


def number(word: str, line: int, reading: Reading) -> float:
    try:
        return float(word)
    except ValueError:
        raise reading.error(f"{quoted(word)} is not a number. Mend it there.", line) from None


def count(word: str, line: int, reading: Reading) -> int:
    if not (word.isdecimal() and len(word) < 30):
        raise reading.error(f"{quoted(word)} is not a whole number. Mend it there.", line)
    return int(word)


def position(word: str, n: int, line: int, reading: Reading) -> int:
    """From a node's number, 1 to `n`, to its position from 0."""
    if not 1 <= (found := count(word, line, reading)) <= n:
        raise reading.error(
            f"there is no node {found}, as the file declares 1 to {n}. Mend one or the other.", line
        )
    return found - 1
