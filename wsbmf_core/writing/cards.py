"""Each community with its name, sizes and members: as cards in HTML, and as a table."""

from __future__ import annotations

from collections import Counter
from html import escape

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import community_titles, core_members
from wsbmf_core.figures.style import GREY, community_colours
from wsbmf_core.network import Network
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, some_of

_TELLING = 6
CARD_STYLE = """
.wsbmf-cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(250px, 1fr));
  gap: 1rem; align-items: start; margin-bottom: 1rem; }
.wsbmf-card { border: 1px solid rgba(138, 145, 156, 0.3); border-top-width: 5px;
  border-radius: 8px; padding: 0.7rem 1rem 0; overflow-wrap: anywhere; }
.wsbmf-card h5 { margin: 0; padding: 0; font-size: 1.15rem; }
.wsbmf-card p, .wsbmf-card small, .wsbmf-card summary { margin: 0 0 0.6rem; }
.wsbmf-card small { display: block; opacity: 0.7; }
.wsbmf-card summary { cursor: pointer; }
.wsbmf-card details div { max-height: 20rem; overflow-y: auto; }
@media print { .wsbmf-card details div { max-height: none; } }
"""


def cards_html(result: Result, most_listed: int | None = None) -> str:
    """A card for each community, then for the overlapping nodes and the outliers.

    A card unfolds to its full list, or to `most_listed` nodes of each part.
    """
    network, titles, colours = result.network, community_titles(result), community_colours(result)
    communities = [
        (titles[c], f"Community {result.numbers[c]} · ", colours[c], core_members(result, c))
        for c in np.argsort(result.numbers)
    ]
    others = [
        (title, "", GREY, positions[np.argsort(-network.degrees[positions], kind="stable")])
        for title, role in (("In several communities", "overlap"), ("In none", "outlier"))
        if len(positions := np.flatnonzero(result.roles == role))
    ]
    rows = (
        "".join(_card(network, most_listed, *card) for card in row) for row in (communities, others)
    )
    return "".join(f'<div class="wsbmf-cards">{row}</div>' for row in rows if row)


def community_table(result: Result) -> pd.DataFrame:
    """A row for each community: number, name, colour, sizes and its most telling members."""
    network, colours = result.network, community_colours(result)
    telling = (core_members(result, c)[:_TELLING] for c in range(result.k))
    sizes = {
        f"size: {name}": result.membership[part].sum(axis=0)
        for name, part in zip(network.part_names, network.slices, strict=True)
    }
    columns = {"community": result.numbers, "name": community_titles(result), "colour": colours}
    members = ["; ".join(network.node_names[node] for node in nodes) for nodes in telling]
    return pd.DataFrame(columns | sizes | {"most telling": members}).sort_values("community")


def _card(
    network: Network, most: int | None, title: str, lead: str, colour: str, nodes: np.ndarray
) -> str:
    body = f"<h5>{escape(title)}</h5><small>{lead}{counted(len(nodes), 'node')}</small>"
    body += _held(network, nodes) + _members(network, nodes, _TELLING)
    longest = int(np.bincount(network.node_parts[nodes], minlength=1).max())
    if longest > _TELLING:
        label = f"The first {most:,} of each part" if most and longest > most else "Full list"
        listed = _members(network, nodes, most or longest)
        body += f"<details><summary>{label}</summary><div>{listed}</div></details>"
    return f'<div class="wsbmf-card" style="border-top-color: {escape(colour)}">{body}</div>'


def _held(network: Network, nodes: np.ndarray) -> str:
    """How many of `nodes` have each known label."""
    lines = []
    for title, labels in network.attributes.items():
        counts = Counter(labels[node] for node in nodes if labels[node]).most_common()
        if held := some_of([f"{label} ({count:,})" for label, count in counts], _TELLING):
            lines.append(f"<p><b>{escape(title)}</b><br>{escape(held)}</p>")
    return "".join(lines)


def _members(network: Network, nodes: np.ndarray, most: int) -> str:
    lines = []
    for p, part in enumerate(network.part_names):
        if len(members := nodes[network.node_parts[nodes] == p]):
            names = [network.node_names[member] for member in members[:most]]
            joint = "; " if any("," in name for name in names) else ", "
            listed = escape(joint.join(names + ["…"] * (len(members) > most)))
            lines.append(f"<p><b>{escape(part)} ({len(members):,})</b><br>{listed}</p>")
    return "".join(lines)
