"""Nodes' names: tidy, unique, or made up where there are none."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd


def tidy(name: str) -> str:
    """A name without padding, with spaces and accented letters stored in one way."""
    trimmed = name.strip().strip("\0\ufeff\u200b").strip()
    return unicodedata.normalize("NFC", trimmed.replace("\u00a0", " "))


def numbered(n: int, prefix: str = "") -> list[str]:
    return [f"{prefix}{i}" for i in range(1, n + 1)]


def unique_names(names: Sequence[str]) -> tuple[str, ...]:
    """Make names unique: frog, frog (2)."""
    taken = set(names)
    if len(taken) == len(names):
        return tuple(names)
    last_number: dict[str, int] = {}
    unique = []
    for name in names:
        new = name
        while name in last_number and new in taken:
            last_number[name] += 1
            new = f"{name} ({last_number[name]})"
        last_number.setdefault(name, 1)
        taken.add(new)
        unique.append(new)
    return tuple(unique)


def factorized(names: Sequence[str]) -> tuple[np.ndarray, list[str]]:
    """A number for each name, and the distinct names in their order."""
    codes, distinct = pd.factorize(np.array(names, dtype=object))
    return codes, distinct.tolist()


def natural_order(name: str) -> list[str | float]:
    """A key that sorts numbers by their value.

    >>> sorted(["wave 10", "wave 9", "1", "-2", "-1"], key=natural_order)
    ['-2', '-1', '1', 'wave 9', 'wave 10']
    """
    pieces = re.split(r"(^-?[0-9]+(?:\.[0-9]+)?$|[0-9]+)", name.casefold())
    return [float(piece) if i % 2 else piece for i, piece in enumerate(pieces)]
