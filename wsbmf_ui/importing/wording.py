"""What the form calls each option and its values."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from wsbmf_core.building.hints import Wording
from wsbmf_core.building.options import ABOUT, DELIMITERS, SEPARATORS
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.cell_range import column_letters
from wsbmf_core.wording import some_of

ROLES = {
    "first": "One side",
    "second": "Other side",
    "cells": "Cells of the matrix",
    "list": "Names in a list",
    "weight": "Weight",
    "kind": "Kind",
    "period": "Period",
    "label": "Label",
    "ignored": "Ignored",
}
CELL_MEANINGS = {
    "link": "A link",
    "no_link": "No link",
    "unknown": "Unknown",
    "weight": "A weight",
    "kind": "A kind of link",
}
ARRANGEMENTS = {
    "chain": "A chain of parts, all of them fitted",
    "pooled": "One network, with the links pooled",
    "periods": "Periods, to follow the communities through time",
}
_ROLE_OPTIONS = {
    "row_names": "first",
    "spread": "second",
    "weight": "weight",
    "kind": "kind",
    "period": "period",
    "labels": "label",
}
# The values of the options that do not list their own.
_MENUS: dict[str, dict[Any, str]] = {
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western (cp1252)",
        "mac_roman": "Western, old Mac",
        "cp850": "Western, DOS",
        "cp1250": "Central European (cp1250)",
        "iso8859-2": "Central European (Latin-2)",
        "cp1251": "Cyrillic (cp1251)",
        "koi8_r": "Cyrillic (KOI8-R)",
        "cp1253": "Greek (cp1253)",
        "cp1254": "Turkish (cp1254)",
        "cp1255": "Hebrew (cp1255)",
        "cp1256": "Arabic (cp1256)",
        "cp1257": "Baltic (cp1257)",
        "gb18030": "Chinese, simplified",
        "cp950": "Chinese, traditional (Big5)",
        "cp932": "Japanese (Shift JIS)",
        "euc_jp": "Japanese (EUC)",
        "cp949": "Korean",
    },
    "delimiter": {character: f"{word.capitalize()}s" for word, character in DELIMITERS.items()}
    | {"::": "Double colons"},
    "split": {False: "Nothing: a cell is one name"}
    | {character: f"{word.capitalize()}s" for word, character in SEPARATORS.items()},
    "votes": {False: "Weights", True: "Voteview's codes"},
    "kind": {False: "All alike", True: "Each value is a kind"},
    "signed": {False: "Ask", True: "A second kind of link"},
    "directed": {False: "Like any other", True: "A second kind of link"},
    "node_table": {False: "None"},
    "weight": {False: "None", True: "Guess, or count repeated lines"},
    "totals": {True: "Drop", False: "Keep as a node"},
    "names": {"id": "The file's ids"},
    "side_by": {"links": "The links", "direction": "Who sends more links"},
    "drop_same_side": {False: "Refuse the file", True: "Drop them"},
}


def menu_of(option: str) -> Mapping[Any, str]:
    """The values of an option, and what the form calls them."""
    return ABOUT[option].choices or _MENUS.get(option, {})


def form_wording(reading: Reading) -> Wording:
    """Messages about this file point to the controls that the form has for it."""
    return Wording(partial(_controls, reading), "", "on the Data page", lists_columns=False)


def _controls(reading: Reading, options: Mapping[str, Any]) -> str:
    if reading.table.grid is not None and options.get("split") and "nodes" in options:
        return f"the role “{ROLES['list']}”"
    name = _control if reading.table.grid is None else _table_control
    return " and ".join(name(option, value) for option, value in options.items())


def _control(option: str, value: Any) -> str:
    if value is None:
        return f"“{ABOUT[option].label}”"
    values, menu = value if isinstance(value, list) else [value], menu_of(option)
    shown = ", ".join(menu.get(v, str(v)) if isinstance(v, str | bool) else str(v) for v in values)
    return f"“{ABOUT[option].label}: {shown or 'none'}”"


def _table_control(option: str, value: Any) -> str:
    values = [] if value is None else value if isinstance(value, list) else [value]
    if option == "cells":
        return "the menus of rows and of roles"
    if option in ("header", "blank"):
        return f"the menu “{ABOUT['header'].label if option == 'header' else 'Blank'}”"
    if option in CELL_MEANINGS and option not in _ROLE_OPTIONS:
        return f"the meaning “{CELL_MEANINGS[option]}”"
    if option == "nodes":
        return f"the roles “{ROLES['first']}” and “{ROLES['second']}”"
    if option not in _ROLE_OPTIONS or value is True:
        return _control(option, value)
    if value is False:
        return f"the role “{ROLES['ignored']}” for that column"
    columns = [f"column {column_letters(v)}" if isinstance(v, int) else f"“{v}”" for v in values]
    role = f"the role “{ROLES[_ROLE_OPTIONS[option]]}”"
    return f"{role} for {some_of(columns)}" if columns else role
