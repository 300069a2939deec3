"""Where a command's words and tables go."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from wsbmf_core.errors import InputError
from wsbmf_core.project.atomic import write_atomically
from wsbmf_core.writing.spreadsheets import csv_bytes, csv_text, excel_bytes
from wsbmf_ui.text import terminal_text

TABLES = (".csv", ".xlsx")


def say(*lines: str) -> None:
    clear = "\r\x1b[K" * sys.stderr.isatty()
    for line in lines:
        print(clear + terminal_text(line), file=sys.stderr)


def show_progress(share: float, text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{share:4.0%} {text}", end="", file=sys.stderr, flush=True)


def check_output(output: str | None, inputs: Iterable[str], suffixes: Iterable[str] = ()) -> None:
    """Refuse, before any work, a file that cannot be written or would replace an input."""
    if not output:
        return
    if suffixes and Path(output).suffix.lower() not in suffixes:
        raise InputError(f"{output}: this command writes {', '.join(suffixes)}.")
    if not Path(output).expanduser().parent.is_dir():
        raise InputError(f"{output}: its folder does not exist. Create it first.")
    if Path(output).resolve() in {Path(file).resolve() for file in inputs}:
        raise InputError(f"{output} is also the input. Give the output another name.")


def write_table(table: pd.DataFrame, output: str | None, title: str) -> None:
    """To one of TABLES, or as CSV to standard output."""
    if not output:
        sys.stdout.buffer.write(csv_text(table).encode())
    elif output.lower().endswith(".xlsx"):
        write_atomically(output, excel_bytes({title: table}))
    else:
        write_atomically(output, csv_bytes(table))
