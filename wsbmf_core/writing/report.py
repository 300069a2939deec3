"""The result as one HTML file that opens without a network."""

from __future__ import annotations

from functools import partial
from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from wsbmf_core.analysis.description.label_tables import are_codes, label_frame, labels_in
from wsbmf_core.analysis.description.labels import with_known_labels, with_shown_names
from wsbmf_core.analysis.description.markers import marker_frame
from wsbmf_core.analysis.description.relations import bridge_frame
from wsbmf_core.analysis.description.roles import node_roles
from wsbmf_core.analysis.prediction.links import missing_links
from wsbmf_core.analysis.trust.significance import Significance
from wsbmf_core.analysis.trust.unsure import unsure_nodes
from wsbmf_core.figures import curves, drawing, matrices, style
from wsbmf_core.figures.analyses import roles_figure, shuffles_figure
from wsbmf_core.figures.browser import chart_script, chart_style
from wsbmf_core.figures.flow import series_figure
from wsbmf_core.figures.labels import label_figure, label_key
from wsbmf_core.figures.markers import markers_figure, markers_key
from wsbmf_core.figures.overview import overview_figure, overview_key
from wsbmf_core.project.account import Account, account_of
from wsbmf_core.project.measuring import full_selection, selection, table_by_k
from wsbmf_core.project.set_aside import set_aside
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.writing import explanations
from wsbmf_core.writing.cards import CARD_STYLE, cards_html, in_none
from wsbmf_core.writing.markup import html_table, paragraphs
from wsbmf_core.writing.methods import methods_paragraph
from wsbmf_core.writing.tables import each_period, period_table, stability_of, subject

_WIDTH, _MOST_ROWS, _MOST_LABELS = 1100, 15, 4
_STYLE = f"""
body {{ max-width: {_WIDTH}px; margin: 2rem auto; padding: 0 1rem; color: #1f2630;
  background: white; font: 16px/1.5 Helvetica, Arial, sans-serif; }}
table {{ border-collapse: collapse; }} th {{ text-align: left; }}
th, td {{ padding: 2px 16px 2px 0; border-bottom: 1px solid #e3e6ea; }}
figure {{ margin: 0; }}
"""
_DRAW = """
for (const holder of document.querySelectorAll("figure"))
  new Chart(holder).show({ json: holder.dataset.figure, name: "wsbmf-figure" });
"""


def report_html(project: Project, part: int) -> str:
    """It first explains the communities by their members in `part`, and then gives the details."""
    result, network = project.fitted, project.network
    colours, placement = style.community_colours(result), drawing.default_placement(result)
    roles, missing = node_roles(result), missing_links(result)
    account, outliers = account_of(project), explanations.titled_outliers(result, part)
    nodes = each_period(project, partial(_nodes, project))
    settings = (
        f"{network.describe()}. Method {result.method}, k = {result.k}, seed {result.seed}, "
        f"{'with' if result.weighted else 'without'} weights."
    )
    sections = {
        "What sets each apart": [*_markers(result, part), *_labels(result, part)],
        "How they relate": _overview(result, part),
        "Who bridges them": _bridges(result, part),
        "How sure is that": _how_sure(project, part),
        "The network": [
            _figure(drawing.network_figure(result, placement, part=part, width=_WIDTH, height=700)),
            paragraphs(drawing.left_out(result, placement)),
        ],
        "How many communities": [paragraphs(account.why_k, account.details), *_by_k(project)],
        "Against chance": _against_chance(project.significance, account),
        "The nodes' roles": [
            paragraphs(explanations.roles_note(roles)),
            _figure(roles_figure(result, width=_WIDTH)),
        ],
        **{
            f"The fuzziest of the {name}": [_figure(curves.entropy_figure(result, p, colours))]
            for p, name in enumerate(network.part_names)
        },
        "The links, sorted by community": [
            _figure(matrices.sorted_matrix_figure(result, block, colours))
            for block in range(len(network.links))
        ],
        "Likely missing links": [
            paragraphs(explanations.missing_links_note(missing)),
            html_table(with_shown_names(missing, network, "a", "b").iloc[:, :4].round(2))
            if len(missing)
            else "",
        ],
        "Constraints": [html_table(result.constraint_frame())] if result.pairs else [],
        "Pins": _pins(result),
        "Methods": [paragraphs(*methods_paragraph(project).splitlines())],
        "How the data was read": [paragraphs(*network.notes)] * bool(network.notes),
        "Nodes": [html_table(nodes.round(2))],
    }
    body = [
        f"<h1>{escape(subject(project))}</h1>",
        *_through_time(project),
        paragraphs(" ".join([account.summary, *account.caveats]), *set_aside(project)),
        paragraphs(f"{settings} {_about_part(result, part)}"),
        cards_html(result, part, project.stability),
        paragraphs(in_none(outliers, network.part_names[part])),
        *(f"<h2>{escape(title)}</h2>{''.join(html)}" for title, html in sections.items() if html),
    ]
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        f"<title>{escape(project.title)}</title>"
        f"<style>{_STYLE}{CARD_STYLE}{chart_style()}</style>{''.join(body)}"
        f"<script>{get_plotlyjs()}</script><script>{{{chart_script()}{_DRAW}}}</script></html>"
    )


def _about_part(result: Result, part: int) -> str:
    network = result.network
    overlap = int((result.roles[network.slices[part]] == "overlap").sum())
    return (
        f"What follows is about the {network.shape[part]:,} {network.part_names[part]}, each "
        f"counted in its main community. Of them, {overlap:,} overlap."
    )


def _markers(result: Result, part: int) -> list[str]:
    if marker_frame(result, 1, part).empty:
        return []
    return [paragraphs(markers_key(result, part)), _figure(markers_figure(result, part))]


def _labels(result: Result, part: int) -> list[str]:
    html = []
    for title in labels_in(result.network, part)[:_MOST_LABELS]:
        table = label_frame(result, title, part, are_codes(result.network.attributes[title]))
        if len(table) and result.k > 1:
            html += [paragraphs(label_key(title, table)), _figure(label_figure(result, table))]
    return html


def _overview(result: Result, part: int) -> list[str]:
    if result.k == 1:
        return []
    figure = overview_figure(result, part, width=_WIDTH)
    return [paragraphs(overview_key(result, part)), _figure(figure)]


def _bridges(result: Result, part: int) -> list[str]:
    table = explanations.titled_bridges(result, bridge_frame(result, _MOST_ROWS, part))
    return [paragraphs(explanations.BRIDGES_NOTE), html_table(table)] if len(table) else []


def _how_sure(project: Project, part: int) -> list[str]:
    if project.stability is None:
        return []
    table = unsure_nodes(project.fitted, part, project.stability, _MOST_ROWS)
    html = [paragraphs(explanations.stability_note(project))]
    if len(table):
        name = project.network.part_names[part]
        table["stability"] = table["stability"].map("{:.0%}".format)
        html += [paragraphs(f"The best linked of the unsure {name}:"), html_table(table)]
    return html


def _by_k(project: Project) -> list[str]:
    if len(selection(project)) < 2 or project.series:
        return []
    table = table_by_k(project, full_selection(project))
    titled = explanations.titled_selection(table).round(3).reset_index()
    titled = titled.astype(object).where(titled.notna(), "")
    return [_figure(curves.selection_figure(table, project.fitted.k)), html_table(titled)]


def _nodes(project: Project, result: Result) -> pd.DataFrame:
    table = result.to_frame().iloc[:, :6].join(node_roles(result)[["c", "z"]])
    if found := stability_of(project, result):
        table = found.beside_nodes(table)
    return with_known_labels(with_shown_names(table, result.network, "node"), result.network)


def _through_time(project: Project) -> list[str]:
    """The whole series, which comes before the one period that is shown in full."""
    series = project.series
    if series is None or series.fit is None:
        return []
    events = series.fit.events[["period", "event", "nodes", "description"]]
    return [
        paragraphs(series.fit.summary(), *series.notes),
        _figure(series_figure(series.fit)),
        html_table(events) if len(events) else "",
        "<h2>The periods</h2>",
        html_table(period_table(project)),
        f"<h1>Period {escape(series.period)}</h1>",
    ]


def _against_chance(found: Significance | None, account: Account) -> list[str]:
    if found is None:
        how = "on the Communities page, call significance(), or pass --shuffles"
        return [paragraphs(f"For a p-value, run the shuffles {how}, and save the report again.")]
    shown = (
        paragraphs(sentence) + _figure(shuffles_figure(comparison))
        for sentence, comparison in explanations.comparisons(found).items()
    )
    return [
        paragraphs(explanations.conclusion(found), explanations.null_model_note(found, account)),
        *shown,
    ]


def _pins(result: Result) -> list[str]:
    pinned: dict[str, list[str]] = {}
    for node, names in result.pins:
        for name in names:
            pinned.setdefault(name, []).append(result.network.label(node, shown=True))
    return [paragraphs(f"{name}: {', '.join(nodes)}") for name, nodes in pinned.items()]


def _figure(figure: go.Figure) -> str:
    return f'<figure data-figure="{escape(figure.to_json(validate=False))}"></figure>'
