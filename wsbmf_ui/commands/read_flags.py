"""The command line's flags for reading a network: one for each option of ``read_network``."""

from __future__ import annotations

import argparse
import shlex
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from wsbmf_core.building.options import CHOICES, DELIMITERS, OPTION_NAMES, reword_hints
from wsbmf_core.errors import AmbiguousInputWarning, InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.periods import read_periods

_SWITCH: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
_ON: dict[str, Any] = {"action": "store_const", "const": True}
# Repeated rather than spread over several words, so that FILE may come after the flag.
_REPEATED: dict[str, Any] = {"action": "append", "metavar": "VALUE"}
_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "member": ("the file to read in an archive", {"metavar": "NAME"}),
    "format": ("the file's format", {}),
    "encoding": ("the text's encoding, such as cp1250", {"metavar": "NAME"}),
    "delimiter": (f"a character, or {', '.join(DELIMITERS)}", {"metavar": "CHAR"}),
    "decimal": ("the decimal mark, . or ,", {"metavar": "MARK"}),
    "sheet": ("the sheet, variable or network to read", {"metavar": "NAME"}),
    "cells": ("the range that holds the table, such as E4:AT94", {"metavar": "RANGE"}),
    "layout": ("what the table's rows hold", {}),
    "header": ("whether the first row is a header", _SWITCH),
    "row_names": ("the column that names a matrix's rows", {"metavar": "COLUMN"}),
    "nodes": (
        "an edge list's two columns of nodes; 0 is the row itself",
        {"nargs": 2, "metavar": "COLUMN"},
    ),
    "spread": (
        "one more column of the second side; repeatable",
        {**_REPEATED, "metavar": "COLUMN"},
    ),
    "split": ("what separates the names in a cell that lists several", {"metavar": "TEXT"}),
    "missing": ("a name that stands for no node; repeatable", _REPEATED),
    "weight": (
        "the column or link attribute with the weights; alone, repeated lines add up",
        {"nargs": "?", "const": True, "metavar": "COLUMN"},
    ),
    "labels": ("a column of known classes; repeatable", {**_REPEATED, "metavar": "COLUMN"}),
    "totals": ("whether a row or column of totals or effort is dropped", _SWITCH),
    "link": ("a cell that means a link; repeatable", _REPEATED),
    "no_link": ("a cell that means no link; repeatable", _REPEATED),
    "unknown": ("a cell that means unknown; repeatable", _REPEATED),
    "votes": ("whether numbers are Voteview's codes for yea and nay", _SWITCH),
    "blank": ("what blank cells mean", {}),
    "kind": (
        "the column that says which kind each link is; alone, a matrix's cells do",
        {"nargs": "?", "const": True, "metavar": "COLUMN"},
    ),
    "signed": ("a negative weight is a second kind of link", _ON),
    "directed": ("a link that runs back is a second kind of link", _ON),
    "period": (
        "the column of periods or dates; alone, it is guessed or each FILE is a period",
        {"nargs": "?", "const": True, "metavar": "COLUMN"},
    ),
    "every": ("what dates are cut into", {}),
    "pool": ("whether several files have the same sides, and are added up", _SWITCH),
    "node_table": ("the file or sheet that lists the nodes", {"metavar": "NAME"}),
    "names": ("the node attribute with the names, or id", {"metavar": "ATTRIBUTE"}),
    "side_by": ("the node attribute that gives the sides, or links", {"metavar": "ATTRIBUTE"}),
    "first_side": ("how many nodes come first, or a type on that side; repeatable", _REPEATED),
    "drop_same_side": ("drop links within a side", _ON),
    "threshold": ("the least weight that is a link", {"type": float, "metavar": "WEIGHT"}),
    "max_unknown": (
        "drop nodes with a larger share of unknown cells, such as 0.3",
        {"type": float, "metavar": "SHARE"},
    ),
}
_OPPOSITES = {
    "row_names": (False, "no column names the rows"),
    "split": (False, "each cell is one name"),
    "missing": ([], "every name is a node"),
    "node_table": (False, "no file or sheet lists the nodes"),
    "weight": (False, "count every listed pair as a link"),
    "labels": ([], "no column holds classes"),
}


def add_read_flags(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    """Add FILE, as the list ``args.files``, and the flags."""
    parser.add_argument(
        "files",
        metavar="FILE",
        nargs="+" if required else "*",
        help="a network, or - for standard input; several that share names form a chain of parts",
    )
    group = parser.add_argument_group(
        "reading", "Each of these overrides a guess. A COLUMN is a header, or a number from 1."
    )
    for name in OPTION_NAMES:
        text, settings = _FLAGS[name]
        choices: dict[str, Any] = {"choices": CHOICES[name]} if name in CHOICES else {}
        group.add_argument(_flag(name), help=text, **settings, **choices)
        if name in _OPPOSITES:
            value, text = _OPPOSITES[name]
            group.add_argument(
                _flag(f"no_{name}"), dest=name, action="store_const", const=value, help=text
            )


def read_from_flags(args: argparse.Namespace) -> Network:
    """Read ``args.files``. Notes and errors name flags, not Python's keywords."""
    with _in_flags():
        return _with_flags(read_network(_sources(args), **_options(args)))


def periods_from_flags(args: argparse.Namespace) -> dict[str, Network]:
    """Read ``args.files`` as a series."""
    options = _options(args)
    if options["period"] is True:
        options["period"] = None
    with _in_flags():
        periods = read_periods(_sources(args), **options)
    return {label: _with_flags(network) for label, network in periods.items()}


def wants_periods(args: argparse.Namespace) -> bool:
    return args.period is not None or args.every is not None


def _sources(args: argparse.Namespace) -> list[Any]:
    return [sys.stdin.buffer if file == "-" else file for file in args.files]


def _options(args: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(args, name) for name in OPTION_NAMES}
    sides = options["first_side"]
    if sides and len(sides) == 1 and sides[0].isdecimal() and options["side_by"] is None:
        options["first_side"] = int(sides[0])
    return options


@contextmanager
def _in_flags() -> Iterator[None]:
    try:
        # The notes say the same.
        with warnings.catch_warnings(action="ignore", category=AmbiguousInputWarning):
            yield
    except InputError as error:
        raise InputError(_reworded(str(error))) from error


def _with_flags(network: Network) -> Network:
    return replace(network, notes=tuple(map(_reworded, network.notes)))


def _reworded(message: str) -> str:
    return reword_hints(message, _as_flag).replace("use read_periods", "use wsbmf track")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_flag(name: str, value: Any) -> str:
    if value is None or isinstance(value, bool) or value == []:
        return _flag(name if value is None or value is True else f"no_{name}")
    words = [str(word) for word in (value if isinstance(value, list) else [value])]
    if name == "nodes":
        return f"{_flag(name)} {shlex.join(words)}"
    return " ".join(
        f"{_flag(name)}{'=' if word.startswith('-') else ' '}{shlex.quote(word)}" for word in words
    )
