"""The script and the style with which a page draws the figures."""

from __future__ import annotations

from importlib.resources import files


def chart_script() -> str:
    """JavaScript that defines the class Chart, for a plain script in a page that stands alone."""
    return _read("chart.js").replace("export class", "class")


def chart_style() -> str:
    return _read("chart.css")


def _read(name: str) -> str:
    return files("wsbmf_core.figures").joinpath(name).read_text(encoding="utf-8")
