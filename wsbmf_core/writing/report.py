"""The result as one HTML file that opens without a network."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from wsbmf_core.figures import curves, drawing, matrices, style
from wsbmf_core.figures.browser import chart_script, chart_style
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result

_STYLE = """
body { max-width: 1100px; margin: 2rem auto; padding: 0 1rem; color: #1f2630; background: white;
  font: 16px/1.5 Helvetica, Arial, sans-serif; }
table { border-collapse: collapse; } th { text-align: left; }
th, td { padding: 2px 16px 2px 0; border-bottom: 1px solid #e3e6ea; }
"""
_DRAW = """
for (const holder of document.querySelectorAll("figure"))
  new Chart(holder).show({ json: holder.dataset.figure, name: "wsbmf-figure" });
"""


def report_html(project: Project) -> str:
    result, network = project.fitted, project.network
    colours = style.community_colours(result)
    settings = f"{network.describe()}. Method {result.method}, k = {result.k}, seed {result.seed}."
    body = [
        f"<h1>{escape(project.title)}</h1>",
        _paragraphs([result.summary(), *result.notes, settings]),
        _drawing(result),
        "<h2>How many communities</h2>",
        _paragraphs([project.reason]),
        _figure(curves.selection_figure(project.full_selection(), result.k)),
    ]
    for p, name in enumerate(network.part_names):
        body.append(f"<h2>The fuzziest of the {escape(name)}</h2>")
        body.append(_figure(curves.entropy_figure(result, p, colours)))
    body.append("<h2>The links, sorted by community</h2>")
    for block in range(len(network.links)):
        body.append(_figure(matrices.sorted_matrix_figure(result, block, colours)))
    if result.pairs:
        body += ["<h2>Constraints</h2>", _table(result.constraint_frame())]
    if network.notes:
        body += ["<h2>How the data was read</h2>", _paragraphs(network.notes)]
    body += ["<h2>Nodes</h2>", _table(result.to_frame().iloc[:, :6].round(2))]
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<title>{escape(project.title)}</title>"
        f"<style>{_STYLE}{chart_style()}figure {{ margin: 0; }}</style>{''.join(body)}"
        f"<script>{get_plotlyjs()}</script><script>{{{chart_script()}{_DRAW}}}</script></html>"
    )


def _drawing(result: Result) -> str:
    placement = drawing.default_placement(result)
    figure = drawing.network_figure(result, placement)
    return _figure(figure) + _paragraphs([drawing.left_out(result, placement)])


def _figure(figure: go.Figure) -> str:
    return f'<figure data-figure="{escape(figure.to_json(validate=False))}"></figure>'


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _table(table: pd.DataFrame) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"

    rows = (row(cells, "td") for cells in table.itertuples(index=False))
    return f"<table>{row(table.columns, 'th')}{''.join(rows)}</table>"
