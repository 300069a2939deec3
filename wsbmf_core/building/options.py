"""The choices that override a reader's guesses.

This is their only list. The keywords and the docstring of ``read_network``, the command's flags
and the app's controls are all made from it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any, Literal

from wsbmf_core.building.hints import hint
from wsbmf_core.errors import InputError

Column = str | int
"""A column's header, or its number from 1."""

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
SEPARATORS = {**DELIMITERS, "newline": "\n"}

_FORMATS = {
    "text": "CSV or other text",
    "excel": "Excel",
    "pajek": "Pajek",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "mtx": "Matrix Market",
    "konect": "KONECT",
    "dl": "UCINET DL",
    "mat": "MATLAB",
    "ods": "OpenDocument",
    "json": "JSON",
    "parquet": "Parquet",
    "npz": "NumPy or SciPy",
    "r": "R data",
    "gmt": "GMT",
    "sif": "SIF",
    "stata": "Stata",
    "spss": "SPSS",
}
_LAYOUTS = {
    "edges": "Edge list",
    "matrix": "Matrix",
    "lists": "A node, then its links",
    "baskets": "Baskets of items",
    "ticks": "Ticked options",
}


@dataclass(frozen=True)
class About:
    """What there is to know about an option.

    Attributes:
        takes: The kind of its value. A "pick" is a name or a number from 1, and a "column" is a
            pick for which True has a meaning too. "on" is a switch that is off unless given.
        label: What the app calls it.
        help: What it does, for the docstring and the command's help.
        choices: For a "choice", the values, each with its name in the app.
        none: If False or an empty list has a meaning of its own, that meaning.
    """

    takes: Literal["text", "choice", "switch", "on", "pick", "column", "list", "number", "mapping"]
    label: str
    help: str
    choices: Mapping[str, str] = field(default_factory=dict)
    none: str = ""


def _option(*about: Any, **more: Any) -> Any:
    return field(default=None, metadata={"about": About(*about, **more)})


@dataclass(frozen=True)
class Options:
    """The keyword options of ``read_network``. None means guess."""

    member: str | int | None = _option(
        "pick", "File in the archive", "the file to read in a zip or tar archive"
    )
    format: str | None = _option("choice", "Format", "the file's format", _FORMATS)
    encoding: str | None = _option("text", "Encoding", "the text's encoding, such as cp1250")
    delimiter: str | None = _option(
        "text", "Cells are separated by", f"a character between cells, or {', '.join(DELIMITERS)}"
    )
    decimal: str | None = _option(
        "choice", "Decimal mark", "the decimal mark", {".": "Point (1.5)", ",": "Comma (1,5)"}
    )
    sheet: str | int | None = _option(
        "pick", "Sheet or matrix", "the sheet, variable or network to read, of several in the file"
    )
    cells: str | None = _option(
        "text", "Rows of the table", "the range that holds the table: E4:AT94, or A3 for all after"
    )
    layout: str | None = _option("choice", "Layout", "what the table's rows hold", _LAYOUTS)
    header: bool | None = _option("switch", "Titles are in", "whether the first row is a header")
    header_rows: int | None = _option(
        "number", "Data starts in", "how many rows stand above the data; the first has the titles"
    )
    row_names: Column | bool | None = _option(
        "pick", "One side", "the column that names a matrix's rows", none="the rows are numbered"
    )
    nodes: tuple[Column, ...] | None = _option(
        "list", "The two sides", "an edge list's two columns of nodes; 0 makes each row a node"
    )
    spread: tuple[Column, ...] | None = _option(
        "list", "The other side", "more columns of the second side; in a matrix, all of its cells"
    )
    split: str | bool | None = _option(
        "text",
        "Names in a list are separated by",
        "what separates the names in a cell that lists several",
        none="each cell is one name",
    )
    missing: tuple[Column, ...] | None = _option(
        "list", "Means no node", "names that stand for no node", none="every name is a node"
    )
    weight: Column | bool | None = _option(
        "column",
        "Weight",
        "the column or link attribute with the weights; without a name, repeated lines add up",
        none="every listed pair is a link",
    )
    labels: tuple[Column, ...] | None = _option(
        "list", "Label", "columns of known labels, which are not nodes", none="no column has labels"
    )
    totals: bool | None = _option(
        "switch", "Totals and effort", "whether a row or column of totals or effort is dropped"
    )
    link: tuple[Column, ...] | None = _option("list", "Means a link", "cells that mean a link")
    no_link: tuple[Column, ...] | None = _option("list", "Means no link", "cells that mean no link")
    unknown: tuple[Column, ...] | None = _option("list", "Means unknown", "cells that mean unknown")
    scale: Mapping[str, float] | None = _option(
        "mapping", "Means a weight", "the weight that a word stands for, such as 2 for Weekly"
    )
    votes: bool | None = _option(
        "switch", "Numbers are", "whether numbers are Voteview's codes for yea, nay and unknown"
    )
    blank: str | None = _option(
        "choice",
        "Blank cells",
        "what blank cells mean",
        {"unknown": "Unknown", "zero": "No link", "one": "A link"},
    )
    unlisted: str | None = _option(
        "choice",
        "A pair that is not listed",
        "what it means that a list does not mention a pair",
        {"zero": "No link", "unknown": "Unknown"},
    )
    kind: Column | bool | None = _option(
        "column",
        "Kind",
        "the column or link attribute that says which kind each link is; without a name, a "
        "matrix's cells do",
    )
    signed: bool | None = _option(
        "on", "Negative weights", "a negative weight is a second kind of link"
    )
    directed: bool | None = _option(
        "on", "Links that run back", "a link from the second side is a second kind of link"
    )
    period: Column | bool | None = _option(
        "column",
        "Period",
        "the column of periods or dates; without a name, it is guessed or each file is a period",
    )
    every: str | None = _option(
        "choice", "Cut dates into", "what dates are cut into", {"year": "Years", "month": "Months"}
    )
    pool: bool | None = _option(
        "switch", "Pool the files", "whether several files have the same sides, and are added up"
    )
    node_table: str | int | None = _option(
        "pick", "Table of nodes", "the file or sheet that lists the nodes", none="none lists them"
    )
    names: str | None = _option(
        "text", "Names from", "the node attribute with the names, or id for the file's own ids"
    )
    side_by: str | None = _option(
        "text", "Sides from", "the node attribute that gives the sides, or links, or direction"
    )
    first_side: int | tuple[Column, ...] | None = _option(
        "list", "First side", "how many of a graph's nodes come first, or types or names of those"
    )
    drop_same_side: bool | None = _option(
        "on", "Links within a side", "links within a side are dropped, and not an error"
    )
    threshold: float | None = _option(
        "number", "Least weight of a link", "the least weight of a link; a negative one is none"
    )
    max_unknown: float | None = _option(
        "number",
        "Drop nodes with over 30% unknown",
        "nodes with a larger share of unknown cells are dropped; the paper uses 0.3",
    )

    @classmethod
    def checked(cls, **given: Any) -> Options:
        """Options from what a caller typed, where one value may stand for a list of one."""
        if unknown := [name for name in given if name not in ABOUT]:
            raise TypeError(f"{unknown[0]!r} is not an option. They are {', '.join(ABOUT)}.")
        return cls().with_choices({name: v for name, v in given.items() if v is not None})

    def with_choices(self, given: Mapping[str, Any]) -> Options:
        return replace(self, **{name: _checked(name, value) for name, value in given.items()})

    @property
    def has_meanings(self) -> bool:
        """Whether the caller has said what any cell means."""
        return bool(self.link or self.no_link or self.unknown or self.scale)


ABOUT: dict[str, About] = {each.name: each.metadata["about"] for each in fields(Options)}
OPTION_NAMES = tuple(ABOUT)


def _checked(name: str, value: Any) -> Any:
    takes = ABOUT[name].takes
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = int(value)
    if name == "delimiter":
        value = DELIMITERS.get(str(value), "\t" if value == r"\t" else str(value))
        fits = value == "::" or (len(value) == 1 and value.isascii() and value not in '"\r\n')
        _require(fits, name, value, f"one ASCII character, :: or one of {', '.join(DELIMITERS)}")
    elif name == "split":
        fits = value is False or (isinstance(value, str) and value != "")
        _require(fits, name, value, "the text between the names, or False")
        value = SEPARATORS.get(value, value)
    elif name == "header_rows":
        _require(isinstance(value, int) and value >= 0, name, value, "a whole number from 0")
    elif name == "first_side" and isinstance(value, int):
        pass
    elif takes == "choice":
        choices = tuple(ABOUT[name].choices)
        _require(value in choices, name, value, " or ".join(map(repr, choices)))
    elif takes in ("switch", "on"):
        _require(isinstance(value, bool), name, value, "True or False")
    elif takes == "list":
        many = isinstance(value, Iterable) and not isinstance(value, str)
        value = tuple(v if type(v) is int else str(v) for v in (value if many else [value]))
        _require(name != "nodes" or len(value) == 2, name, value, "two columns")
    elif takes == "mapping":
        fits = isinstance(value, Mapping) and all(map(_is_weight, value.values()))
        _require(fits, name, value, "a weight of 0 or more for each word")
        value = {str(word): float(weight) for word, weight in value.items()}
    elif takes == "number":
        _require(isinstance(value, Real), name, value, "a number")
    elif takes in ("pick", "column"):
        _require(isinstance(value, str | int), name, value, "a name or a number from 1")
    else:
        _require(isinstance(value, str), name, value, "text")
    return value


def _is_weight(value: Any) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < float("inf")


def _require(holds: bool, name: str, value: Any, wanted: str) -> None:
    if not holds:
        raise InputError(f"{hint(name)} must be {wanted}, not {value!r}.")
