"""Pieces of HTML, in which text stays text."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

import pandas as pd


def paragraphs(*texts: str) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def html_table(table: pd.DataFrame) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    rows = (row(cells, "td") for cells in table.itertuples(index=False))
    return f"<table>{row(table.columns, 'th')}{''.join(rows)}</table>"
