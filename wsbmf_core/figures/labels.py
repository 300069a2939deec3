"""A known label in each community, as bars."""

from __future__ import annotations

import pandas as pd
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import numbered_titles
from wsbmf_core.figures import style
from wsbmf_core.figures.style import GREY, Spec, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import amount, shortened

_MOST_COMMUNITIES, _MOST_VALUES = 20, 8


def label_figure(result: Result, table: pd.DataFrame) -> go.Figure:
    """A bar for each community of a ``label_frame``: the categories' shares, or the median."""
    counts = table.groupby("community")["count"].sum().nlargest(_MOST_COMMUNITIES).sort_index()
    table = table[table["community"].isin(counts.index)]
    table = table.assign(row=counts.index.get_indexer(table["community"]))
    titles = numbered_titles(result)
    names = [
        plotly_text(f"{shortened(titles[number], 32)} ({n:,})") for number, n in counts.items()
    ]
    yaxis = style.axis(tickvals=[*range(len(names))], ticktext=names, showgrid=False)
    yaxis["range"] = [len(names) - 0.5, -0.5]
    if "value" in table:
        traces, xaxis = _shares(table), style.axis(tickformat=".0%", range=[0, 1])
    else:
        traces, xaxis = [_medians(result, table)], style.axis(exponentformat="none")
    bars = [{"type": "bar", "orientation": "h", "hoverinfo": "text"} | trace for trace in traces]
    figure = style.figure(bars, 100 + 24 * len(names), xaxis=xaxis, yaxis=yaxis, barmode="stack")
    return figure.update_layout(legend={"traceorder": "normal"})


def label_key(title: str, table: pd.DataFrame) -> str:
    """What the bars show, in a sentence or two."""
    said = f"The median of “{title}” among each community's labelled members."
    if "value" in table:
        said = f"The shares of “{title}” among each community's labelled members."
    if table["community"].nunique() > _MOST_COMMUNITIES:
        said += f" These are the {_MOST_COMMUNITIES} that have most."
    return said


def _shares(table: pd.DataFrame) -> list[Spec]:
    """The commonest categories, and the rest as one."""
    commonest = table.groupby("value")["count"].sum().nlargest(_MOST_VALUES).index
    traces: list[Spec] = []
    for slot, value in enumerate(commonest):
        own, name = table[table["value"] == value], plotly_text(shortened(value))
        said = [
            f"{name}: {row.share:.0%} ({row.count:,}), against {row.share_elsewhere:.0%} elsewhere"
            for row in own.itertuples()
        ]
        bar = {"y": own["row"].tolist(), "x": own["share"].tolist(), "hovertext": said}
        traces.append(bar | {"name": name, "marker": {"color": style.label_colour(slot)}})
    rest = table[~table["value"].isin(commonest)].groupby("row")["share"].sum()
    if len(rest):
        said = [f"All others: {share:.0%}" for share in rest]
        bar = {"y": rest.index.tolist(), "x": rest.tolist(), "hovertext": said}
        traces.append(bar | {"name": "all others", "marker": {"color": GREY}})
    return [trace | {"showlegend": True} for trace in traces]


def _medians(result: Result, table: pd.DataFrame) -> Spec:
    colours = dict(zip(result.numbers.tolist(), style.community_colours(result), strict=True))
    said = [
        f"median {amount(row.median)}, mean {amount(row.mean)}, sum {amount(row.sum)}"
        for row in table.itertuples()
    ]
    marker = {"color": table["community"].map(colours).tolist()}
    bar = {"y": table["row"].tolist(), "x": table["median"].tolist()}
    return bar | {"marker": marker, "hovertext": said}
