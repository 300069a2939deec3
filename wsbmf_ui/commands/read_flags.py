"""The command line's flags for reading a network: one for each option of ``read_network``."""

from __future__ import annotations

import argparse
import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from wsbmf_core.building.hints import Wording, worded_as
from wsbmf_core.building.options import ABOUT
from wsbmf_core.errors import AmbiguousInputWarning, InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.periods import read_periods

# How argparse takes each kind of value. A list is repeated rather than spread over several words,
# so that FILE may come after the flag.
_TAKING: dict[str, dict[str, Any]] = {
    "text": {"metavar": "TEXT"},
    "choice": {},
    "switch": {"action": argparse.BooleanOptionalAction},
    "on": {"action": "store_const", "const": True},
    "pick": {"metavar": "NAME"},
    "column": {"nargs": "?", "const": True, "metavar": "COLUMN"},
    "list": {"action": "append", "metavar": "VALUE"},
    "number": {"type": float, "metavar": "NUMBER"},
    "mapping": {"action": "append", "metavar": "WORD=WEIGHT"},
}
_EXCEPTIONS: dict[str, dict[str, Any]] = {
    "nodes": {"nargs": 2, "metavar": "COLUMN"},
    "header_rows": {"type": int, "metavar": "N"},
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
    for name, about in ABOUT.items():
        settings = dict(_EXCEPTIONS.get(name, _TAKING[about.takes]))
        if about.choices:
            settings["choices"] = tuple(about.choices)
        repeatable = "; repeatable" if settings.get("action") == "append" else ""
        group.add_argument(_flag(name), help=about.help + repeatable, **settings)
        if about.none:
            nothing: Any = [] if about.takes == "list" else False
            group.add_argument(
                _flag(f"no_{name}"), dest=name, action="store_const", const=nothing, help=about.none
            )


def read_from_flags(args: argparse.Namespace) -> Network:
    """Read ``args.files``. Notes and errors name flags, not Python's keywords."""
    with _in_flags():
        return read_network(_sources(args), **_options(args))


def periods_from_flags(args: argparse.Namespace) -> dict[str, Network]:
    """Read ``args.files`` as a series."""
    options = _options(args)
    if options["period"] is True:
        options["period"] = None
    with _in_flags():
        return read_periods(_sources(args), **options)


def wants_periods(args: argparse.Namespace) -> bool:
    return args.period is not None or args.every is not None


def _sources(args: argparse.Namespace) -> list[Any]:
    return [sys.stdin.buffer if file == "-" else file for file in args.files]


def _options(args: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(args, name) for name in ABOUT}
    sides = options["first_side"]
    if sides and len(sides) == 1 and sides[0].isdecimal() and options["side_by"] is None:
        options["first_side"] = int(sides[0])
    if options["scale"]:
        options["scale"] = dict(map(_word_and_weight, options["scale"]))
    return options


def _word_and_weight(text: str) -> tuple[str, float]:
    word, _, weight = text.rpartition("=")
    try:
        return word, float(weight)
    except ValueError:
        raise InputError(
            f"--scale takes a word and its weight, as in Weekly=2, not {text!r}."
        ) from None


@contextmanager
def _in_flags() -> Iterator[None]:
    # The notes say the same as the warnings.
    with (
        worded_as(Wording(_as_flags, "wsbmf track", "with --merge-alike")),
        warnings.catch_warnings(action="ignore", category=AmbiguousInputWarning),
    ):
        yield


def _as_flags(options: Mapping[str, Any]) -> str:
    return " ".join(_as_flag(name, value) for name, value in options.items())


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_flag(name: str, value: Any) -> str:
    if value is None or isinstance(value, bool) or value == []:
        return _flag(name if value is None or value is True else f"no_{name}")
    if isinstance(value, Mapping):
        value = [f"{word}={weight:g}" for word, weight in value.items()]
    words = [str(word) for word in (value if isinstance(value, list) else [value])]
    if name == "nodes":
        return f"{_flag(name)} {' '.join(map(_quoted, words))}"
    return " ".join(
        f"{_flag(name)}{'=' if word.startswith('-') else ' '}{_quoted(word)}" for word in words
    )


def _quoted(word: str) -> str:
    """For a shell. In a question, a bare "for" ends the flags."""
    return "'for'" if word == "for" else shlex.quote(word)
