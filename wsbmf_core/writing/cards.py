"""Each community at a glance: as a card in HTML, and as a row of a table."""

from __future__ import annotations

from collections import Counter, defaultdict
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.label_tables import are_codes, label_frame, labels_in
from wsbmf_core.analysis.description.labels import community_titles, core_members, with_shown_names
from wsbmf_core.analysis.description.markers import marker_frame
from wsbmf_core.analysis.description.part_view import PartView
from wsbmf_core.analysis.description.sizes import GENERALIST, community_frame
from wsbmf_core.analysis.description.subject import are_words
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.analysis.trust.unsure import community_stability
from wsbmf_core.figures.style import GREY, community_colours
from wsbmf_core.result import Result
from wsbmf_core.wording import amount, some_of

_TELLING = 6
_MARKERS, _EXAMPLES, _VALUES, _MOST_LABELS, _MOST_CARDS = 4, 3, 3, 6, 60
# A category is worth a line if its share differs by this much from that elsewhere.
_LEAST_GAP = 0.1
CARD_STYLE = """
.wsbmf-cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(250px, 1fr));
  gap: 1rem; margin-bottom: 1rem; }
.wsbmf-card { border: 1px solid rgba(138, 145, 156, 0.3); border-top-width: 5px;
  border-radius: 8px; padding: 0.7rem 1rem 0; overflow-wrap: anywhere; }
.wsbmf-card h5 { margin: 0; padding: 0; font-size: 1.05rem; line-height: 1.25; }
.wsbmf-card p, .wsbmf-card small { margin: 0 0 0.6rem; font-size: 0.875rem; line-height: 1.3; }
.wsbmf-card small { display: block; opacity: 0.8; }
.wsbmf-card .bar { display: block; position: relative; height: 5px; margin-top: 2px;
  background: rgba(138, 145, 156, 0.2); print-color-adjust: exact; }
.wsbmf-card .bar i { position: absolute; inset: 0 auto 0 0; }
.wsbmf-card { break-inside: avoid; }
"""


def cards_html(result: Result, part: int, stability: Stability | None = None) -> str:
    """A card for each community, about its members in `part`, and what sets them apart."""
    sizes, colours = community_frame(result, part), community_colours(result)
    columns = PartView(result, part).largest(_MOST_CARDS)
    markers = with_shown_names(marker_frame(result, _MARKERS, part), result.network, "node")
    labels, by_weight = _label_lines(result, part), PartView(result, part).is_full
    kept = None if stability is None else community_stability(result, part, stability)
    cards = []
    for column in columns:
        number, row = int(result.numbers[column]), sizes.iloc[column]
        body = f"<h5>{escape(row['name'])}</h5><small>{escape(_size(result, part, number, row))}"
        if kept is not None and row["size"]:
            body += f" · stability {kept['stability'][number]:.0%}"
        body += "</small>" + _examples(result, part, column)
        for marker in markers[markers["community"] == number].itertuples():
            # One member's link is no trait of a group.
            if round(marker.share * row["size"]) > 1 or row["size"] <= 2:
                body += _marker(marker, colours[column], by_weight)
        body += "".join(labels[number])
        style = f"border-top-color: {escape(colours[column])}"
        cards.append(f'<div class="wsbmf-card" style="{style}">{body}</div>')
    more = ""
    if result.k > len(columns):
        more = f"<p>These are the {len(columns)} largest of {result.k:,} communities.</p>"
    return f'<div class="wsbmf-cards">{"".join(cards)}</div>{more}'


def in_none(table: pd.DataFrame, part_name: str) -> str:
    """A part's table of outliers in words: how many they are, and why; "" if it is empty."""
    if table.empty:
        return ""
    reasons = ", ".join(f"{why} ({n:,})" for why, n in Counter(table["why"]).most_common())
    said = f"In no community: {len(table):,} of the {part_name}. Why: {reasons}."
    if generalists := table["node"][table["why"] == GENERALIST].tolist():
        said += (
            f" A generalist's many links spread over the communities: {some_of(generalists, 3)}."
        )
    return said


def community_table(result: Result) -> pd.DataFrame:
    """A row for each community: number, name, colour, sizes and its most telling members."""
    network, colours = result.network, community_colours(result)
    telling = (core_members(result, c)[:_TELLING] for c in range(result.k))
    sizes = {
        f"size: {name}": result.membership[part].sum(axis=0)
        for name, part in zip(network.part_names, network.slices, strict=True)
    }
    columns = {"community": result.numbers, "name": community_titles(result), "colour": colours}
    members = ["; ".join(network.shown_names[node] for node in nodes) for nodes in telling]
    return pd.DataFrame(columns | sizes | {"most telling": members}).sort_values("community")


def _size(result: Result, part: int, number: int, row: pd.Series) -> str:
    network = result.network
    said = f"Community {number} · {network.part_names[part]}: {row['size']:,}"
    if row["size"]:
        total = "weight" if network.has_weights else "links"
        said += f", with {row['weight_share']:.0%} of the {total}"
    return said


def _examples(result: Result, part: int, column: int) -> str:
    """A few typical members, unless they are only ids."""
    network = result.network
    if not are_words(network.names[part]):
        return ""
    core = core_members(result, column)
    core = core[(network.node_parts[core] == part) & (result.labels[core] == column)]
    names = "; ".join(network.shown_names[node] for node in core[:_EXAMPLES])
    return f"<p>Such as {escape(names)}</p>" if names else ""


def _marker(marker: Any, colour: str, by_weight: bool) -> str:
    """Its name, its figures, and a bar with the part that others reach in grey."""
    if by_weight:
        said = f"mean {amount(marker.weight)} here, {amount(marker.weight_elsewhere)} elsewhere"
        here, elsewhere = 1.0, marker.weight_elsewhere / marker.weight
    else:
        said = f"{marker.share:.0%} of these, {marker.share_elsewhere:.0%} elsewhere"
        here, elsewhere = marker.share, marker.share_elsewhere
    bars = "".join(
        f'<i style="width: {width:.1%}; background: {escape(fill)}"></i>'
        for width, fill in ((here, colour), (elsewhere, GREY))
    )
    return f'<p><b>{escape(marker.node)}</b><br>{said}<span class="bar">{bars}</span></p>'


def _label_lines(result: Result, part: int) -> dict[int, list[str]]:
    """For each community's number, a line for each known label that has something to say."""
    lines = defaultdict(list)
    sizes = dict(zip(result.numbers.tolist(), PartView(result, part).sizes.tolist(), strict=True))
    for title in labels_in(result.network, part)[:_MOST_LABELS]:
        table = label_frame(result, title, part, are_codes(result.network.attributes[title]))
        known = table.groupby("community")["count"].sum()
        if "value" in table:
            gap = table["share"] - table["share_elsewhere"]
            table = table.assign(gap=gap.abs())[gap.abs() >= _LEAST_GAP]
            table = table.sort_values("gap", ascending=False).groupby("community").head(_VALUES)
        for number, rows in table.sort_index().groupby("community"):
            said = "; ".join(map(_label, rows.itertuples()))
            if known[number] < sizes[number]:
                said += f" ({known[number]:,} of {sizes[number]:,} have it)"
            lines[number].append(f"<p><i>{escape(title)}</i>: {escape(said)}</p>")
    return lines


def _label(row: Any) -> str:
    if hasattr(row, "value"):
        return f"{row.value} {row.share:.0%}, against {row.share_elsewhere:.0%} elsewhere"
    total = "" if np.isnan(row.sum_share) else f", {row.sum_share:.0%} of the sum"
    return f"median {amount(row.median)}{total}"
