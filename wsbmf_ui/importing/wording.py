"""What the form calls each option and its values."""

from __future__ import annotations

from typing import Any

from wsbmf_core.building.options import DELIMITERS, SEPARATORS, reword_hints

LABELS = {
    "member": "File in the archive",
    "format": "Format",
    "encoding": "Encoding",
    "delimiter": "Cells are separated by",
    "decimal": "Decimal mark",
    "sheet": "Sheet or matrix",
    "cells": "Cell range",
    "layout": "Layout",
    "header": "First row",
    "row_names": "Row names",
    "nodes": "Node columns",
    "spread": "More columns of the second side",
    "split": "Names in a cell are separated by",
    "missing": "Means no node",
    "weight": "Weights",
    "labels": "Label columns",
    "totals": "Totals and effort",
    "link": "Means a link",
    "no_link": "Means no link",
    "unknown": "Means unknown",
    "votes": "Numbers are",
    "blank": "Blank cells",
    "kind": "Kinds of link",
    "signed": "Negative weights",
    "directed": "Links that run back",
    "period": "Periods",
    "every": "Cut dates into",
    "pool": "Pool the files",
    "node_table": "Table of nodes",
    "names": "Names from",
    "side_by": "Sides from",
    "first_side": "First side",
    "drop_same_side": "Links within a side",
    "threshold": "Least weight of a link",
    "max_unknown": "Drop nodes with over 30% unknown",
}
MENUS: dict[str, dict[Any, str]] = {
    "format": {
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
    },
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
    "nodes": {"0": "Each row"},
    "votes": {False: "Weights", True: "Voteview's codes"},
    "kind": {False: "All alike", True: "Each value is a kind"},
    "signed": {False: "Ask", True: "A second kind of link"},
    "directed": {False: "Like any other", True: "A second kind of link"},
    "period": {False: "Pooled"},
    "every": {"year": "Years", "month": "Months"},
    "pool": {False: "No", True: "Yes"},
    "node_table": {False: "None"},
    "decimal": {".": "Point (1.5)", ",": "Comma (1,5)"},
    "layout": {
        "edges": "Edge list",
        "matrix": "Matrix",
        "lists": "A node, then its links",
        "baskets": "Baskets of items",
        "ticks": "Ticked options",
    },
    "header": {True: "Header", False: "Data"},
    "row_names": {False: "None"},
    "weight": {False: "None", True: "Guess, or count repeated lines"},
    "totals": {True: "Drop", False: "Keep as a node"},
    "blank": {"unknown": "Unknown", "zero": "No link", "one": "A link"},
    "names": {"id": "The file's ids"},
    "side_by": {"links": "The links"},
    "drop_same_side": {False: "Refuse the file", True: "Drop them"},
}


ARRANGEMENTS = {
    "labels": "A network, and known labels for its nodes",
    "chain": "A chain of parts, all of them fitted",
    "pooled": "One network, with the links pooled",
    "periods": "Periods, to follow the communities through time",
}


def in_form_words(message: str) -> str:
    """
    >>> in_form_words('Use `blank="zero"` or `cells`.')
    'Use “Blank cells: No link” or “Cell range”.'
    """
    return reword_hints(message, _name_control).replace("read_periods with ", "")


def _name_control(option: str, value: Any) -> str:
    if value is None:
        return f"“{LABELS[option]}”"
    values = value if isinstance(value, list) else [value]
    menu = MENUS.get(option, {})
    shown = ", ".join(_shown(option, each, menu) for each in values) or "none"
    return f"“{LABELS[option]}: {shown}”"


def _shown(option: str, value: Any, menu: dict[Any, str]) -> str:
    if type(value) is int and option in ("labels", "row_names", "nodes", "spread", "weight"):
        return f"column {value}"
    return menu.get(value, str(value)) if isinstance(value, str | bool) else str(value)
