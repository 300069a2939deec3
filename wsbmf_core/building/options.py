"""The choices that override a reader's guesses, and how messages point to them."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any

from wsbmf_core.errors import InputError

Column = str | int
"""A column's header, or its number from 1."""

_FORMATS = "text excel pajek graphml gexf gml mtx konect dl mat ods json parquet npz r gmt sif"
CHOICES = {
    "format": tuple(_FORMATS.split()),
    "layout": ("edges", "matrix", "lists", "baskets", "ticks"),
    "decimal": (".", ","),
    "blank": ("unknown", "zero", "one"),
    "every": ("year", "month"),
}
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
SEPARATORS = {**DELIMITERS, "newline": "\n"}

_LISTS = ("nodes", "spread", "missing", "labels", "link", "no_link", "unknown")
_PICKS = ("member", "sheet", "node_table", "row_names", "weight", "kind", "period")
_SWITCHES = ("header", "totals", "votes", "signed", "directed", "pool", "drop_same_side")


@dataclass(frozen=True)
class Options:
    """The keyword options of ``read_network``, which documents them. None means guess."""

    member: str | int | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    cells: str | None = None
    layout: str | None = None
    header: bool | None = None
    row_names: Column | bool | None = None
    nodes: tuple[Column, ...] | None = None
    spread: tuple[Column, ...] | None = None
    split: str | bool | None = None
    missing: tuple[Column, ...] | None = None
    weight: Column | bool | None = None
    labels: tuple[Column, ...] | None = None
    totals: bool | None = None
    link: tuple[Column, ...] | None = None
    no_link: tuple[Column, ...] | None = None
    unknown: tuple[Column, ...] | None = None
    votes: bool | None = None
    blank: str | None = None
    kind: Column | bool | None = None
    signed: bool | None = None
    directed: bool | None = None
    period: Column | bool | None = None
    every: str | None = None
    pool: bool | None = None
    node_table: str | int | None = None
    names: str | None = None
    side_by: str | None = None
    first_side: int | tuple[Column, ...] | None = None
    drop_same_side: bool | None = None
    threshold: float | None = None
    max_unknown: float | None = None

    @classmethod
    def checked(cls, **given: Any) -> Options:
        """Options from what a caller typed, where one value may stand for a list of one."""
        if unknown := [name for name in given if name not in OPTION_NAMES]:
            raise TypeError(f"{unknown[0]!r} is not an option. They are {', '.join(OPTION_NAMES)}.")
        return cls(**{name: _checked(name, v) for name, v in given.items() if v is not None})

    def with_choices(self, given: Mapping[str, Any]) -> Options:
        return replace(self, **{name: _checked(name, value) for name, value in given.items()})


OPTION_NAMES = tuple(field.name for field in fields(Options))


def _checked(name: str, value: Any) -> Any:
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = int(value)
    if name in CHOICES:
        _require(value in CHOICES[name], name, value, " or ".join(map(repr, CHOICES[name])))
    elif name in _SWITCHES:
        _require(isinstance(value, bool), name, value, "True or False")
    elif name in _LISTS or (name == "first_side" and not isinstance(value, int)):
        many = isinstance(value, Iterable) and not isinstance(value, str)
        value = tuple(v if type(v) is int else str(v) for v in (value if many else [value]))
        _require(name != "nodes" or len(value) == 2, name, value, "two columns")
    elif name == "delimiter":
        value = DELIMITERS.get(str(value), "\t" if value == r"\t" else str(value))
        fits = value == "::" or (len(value) == 1 and value.isascii() and value not in '"\r\n')
        _require(fits, name, value, f"one ASCII character, :: or one of {', '.join(DELIMITERS)}")
    elif name == "split":
        fits = value is False or (isinstance(value, str) and value != "")
        _require(fits, name, value, "the text between the names, or False")
        value = SEPARATORS.get(value, value)
    elif name in ("threshold", "max_unknown"):
        _require(isinstance(value, Real), name, value, "a number")
    elif name in _PICKS or name == "first_side":
        _require(isinstance(value, str | int), name, value, "a name or a number from 1")
    else:
        _require(isinstance(value, str), name, value, "text")
    return value


def _require(holds: bool, name: str, value: Any, wanted: str) -> None:
    if not holds:
        raise InputError(f"{hint(name)} must be {wanted}, not {value!r}.")


def hint(name: str, value: Any = None) -> str:
    """An option as a message shows it: in Python's words, which `reword_hints` can translate.

    >>> print(hint("blank", "zero"), hint("header", False), hint("sheet"))
    `blank="zero"` `header=False` `sheet`
    """
    return f"`{name}`" if value is None else hints({name: value})


def hints(options: Mapping[str, Any]) -> str:
    """Options that belong together, ready to paste into a call.

    >>> print(hints({"nodes": ["Title", 3], "split": ";"}))
    `nodes=["Title", 3], split=";"`
    """

    def shown(value: Any) -> str:
        text = repr(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)
        return text.replace("`", "\\u0060")

    return f"`{', '.join(f'{name}={shown(value)}' for name, value in options.items())}`"


_HINT = re.compile(rf"`((?:{'|'.join(OPTION_NAMES)})(?:=[^`]+)?)`")


def _parsed(text: str) -> dict[str, Any]:
    """The options in a hint; none if it is only a name in the data that looks like one."""
    if "=" not in text:
        return {text: None}
    try:
        call: Any = ast.parse(f"read({text})", mode="eval").body
        options = {word.arg: ast.literal_eval(word.value) for word in call.keywords}
    except (SyntaxError, ValueError, TypeError, AttributeError, RecursionError, MemoryError):
        return {}
    return options if set(options) <= set(OPTION_NAMES) else {}


def hinted_options(message: str) -> list[str]:
    """The options that a message points to, in its order."""
    return list(dict.fromkeys(name for text in _HINT.findall(message) for name in _parsed(text)))


def reword_hints(message: str, wording: Callable[[str, Any], str]) -> str:
    """Put the options in a message into the words of a command line or a form.

    >>> reword_hints('Use `blank="zero"`.', lambda name, value: f"--{name} {value}")
    'Use --blank zero.'
    """

    def reword(match: re.Match[str]) -> str:
        return " ".join(wording(*option) for option in _parsed(match[1]).items()) or match[0]

    return _HINT.sub(reword, message)
