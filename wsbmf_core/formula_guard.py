"""Keep a spreadsheet from running text as a formula, and undo that when reading."""

from __future__ import annotations

import re

# Apostrophes already there count too, so that removing one always undoes the guard.
_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]\d+(\.\d+)?")


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    >>> guarded("=1+1"), guarded("-3"), unguarded(guarded("'=1+1"))
    ("'=1+1", '-3', "'=1+1")
    """
    return f"'{text}" if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text
