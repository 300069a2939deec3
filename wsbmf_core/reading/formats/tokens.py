"""Words and numbers on the lines of the older plain-text formats."""

from __future__ import annotations

import re
from collections.abc import Iterator

from wsbmf_core.building.names import tidy
from wsbmf_core.building.record import Reading
from wsbmf_core.wording import quoted

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
# The name ends at the first quote after which the rest of the line is whole words.
_VERTEX = re.compile(r'(\d+)\s+"(.{0,1000}?)"(?=(?:\s++(?:"[^"]*+"|[^\s"]++))*+\s*$)')


def words(line: str) -> list[str]:
    """Split at spaces and commas, except within quotes.

    >>> words('1 "Ann Lee",0.5')
    ['1', 'Ann Lee', '0.5']
    """
    if '"' not in line:
        return line.replace(",", " ").split()
    return [inner or bare for inner, bare in _WORD.findall(line)]


def vertex(line: str) -> tuple[str, str]:
    """The number and the name on a line of *Vertices. The name may have quotes inside.

    >>> vertex('7 "The "Big" Band" 0.1 0.2 ic "Red"')
    ('7', 'The "Big" Band')
    """
    if not (found := _VERTEX.match(line)):
        first, name, *_ = *(words(line) if '"' in line else line.split()), "", ""
        return first, tidy(name)
    return found[1], tidy(found[2].replace('\\"', '"'))


def tabbed_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that is neither blank nor a comment, by its number."""
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.startswith(("#", "```")):
            yield number, [tidy(cell).strip('"') for cell in line.strip().split("\t")]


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
