"""The network with its communities, as GraphML for igraph and as GEXF for Gephi.

Ids are positions, since two parts may share a name. The XML is written as text: a tree of it
would take many times the time and the memory.
"""

from __future__ import annotations

from collections.abc import Iterator
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.figures.community_map import on_map
from wsbmf_core.figures.drawing import default_placement
from wsbmf_core.figures.placement import relative_sizes
from wsbmf_core.figures.style import GREY, community_colours
from wsbmf_core.project.account import Account
from wsbmf_core.project.release import __version__
from wsbmf_core.result import Result
from wsbmf_core.writing.spreadsheets import xml_text

_HEAD = '<?xml version="1.0" encoding="UTF-8"?>'
_TYPES = {"b": "boolean", "i": "long", "f": "double"}
_IN_QUOTES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
# Above this many strengths, those that round to 0 are left to the attribute's default.
_ALL_STRENGTHS_UP_TO = 250_000
_DECIMALS = 4
# In Gephi's units, where a new node has a radius of 10.
_LAYER_SPACING = 24
_SMALLEST_ON_MAP = 4


def graphml_bytes(result: Result, subject: str, account: Account) -> bytes:
    """igraph takes `name` for a node's name, `type` for its side, and draws by `color`, x and y."""
    network, picture = result.network, _picture(result)
    table = _attributes(
        result,
        label=network.node_names,
        name=[network.label(position) for position in range(network.n_nodes)],
        type=network.node_parts % 2 == 1,
        **picture[["color", "x", "y"]],
    )
    about = {
        "name": account.summary,
        "subject": subject,
        "verdict": account.verdict or result.verdict,
        "weights": _weights(result),
    }
    lines = [_HEAD, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    lines += [
        f'<key id="d{i}" for="node" attr.name="{title}" attr.type="{kind}">{default}</key>'
        for i, title, kind, default in _declared(table)
    ]
    lines += [
        f'<key id="{key}" for="graph" attr.name="{key}" attr.type="string"/>' for key in about
    ]
    lines.append('<key id="weight" for="edge" attr.name="weight" attr.type="double"/>')
    lines.append('<graph edgedefault="undirected">')
    lines += [f'<data key="{key}">{_text(text)}</data>' for key, text in about.items()]
    values = _values(table, '<data key="d{}">{}</data>')
    lines += [f'<node id="{position}">{data}</node>' for position, data in enumerate(values)]
    lines += [
        f'<edge source="{a}" target="{b}"><data key="weight">{weight}</data></edge>'
        for a, b, weight in _links(result)
    ]
    return "\n".join([*lines, "</graph></graphml>\n"]).encode()


def gexf_bytes(result: Result, subject: str, account: Account) -> bytes:
    """Version 1.2, which both Gephi and NetworkX read."""
    table, space = _attributes(result), "http://www.gexf.net/1.2draft"
    about = f"{subject}: {account.summary} Weights: {_weights(result)}."
    lines = [
        _HEAD,
        f'<gexf xmlns="{space}" xmlns:viz="{space}/viz" version="1.2">',
        f"<meta><creator>wSBMF {__version__}</creator>",
        f"<description>{_text(about)}</description></meta>",
        '<graph defaultedgetype="undirected" mode="static">',
        '<attributes class="node" mode="static">',
    ]
    lines += [
        f'<attribute id="{i}" title="{title}" type="{kind}">{default}</attribute>'
        for i, title, kind, default in _declared(table)
    ]
    lines.append("</attributes><nodes>")
    values = _values(table, '<attvalue for="{}" value="{}"/>')
    for position, colour, x, y, size in _picture(result).itertuples():
        red, green, blue = bytes.fromhex(colour[1:])
        lines.append(
            f'<node id="{position}" label="{_text(result.network.node_names[position])}">'
            f"<attvalues>{values[position]}</attvalues>"
            f'<viz:color r="{red}" g="{green}" b="{blue}"/>'
            f'<viz:position x="{x}" y="{y}" z="0.0"/><viz:size value="{size}"/></node>'
        )
    lines.append("</nodes><edges>")
    lines += [
        f'<edge id="{number}" source="{a}" target="{b}" weight="{weight}"/>'
        for number, (a, b, weight) in enumerate(_links(result))
    ]
    return "\n".join([*lines, "</edges></graph></gexf>\n"]).encode()


def _attributes(result: Result, **first: object) -> pd.DataFrame:
    """The table of nodes with the communities' names, and the known labels under free titles."""
    network = result.network
    table = result.to_frame().drop(columns="node")
    # A projection's result has no links by which to find its most telling members.
    titles = community_titles(result) if network.weights else [""] * result.k
    names = np.array([*titles, ""], dtype=object)[result.labels]
    more = pd.DataFrame({"community_name": names, "bipartite": network.node_parts})
    table = pd.concat([pd.DataFrame(first, table.index), table, more], axis=1)
    for title, labels in network.attributes.items():
        # Gephi ignores case, and has columns of its own.
        while title.lower() in {"id", "label", "timeset", *table.columns.str.lower()}:
            title += " (known)"
        table = table.join(pd.Series(labels, name=title))
    return table


def _picture(result: Result) -> pd.DataFrame:
    """Each node's colour, place and radius in the drawing."""
    network, everyone = result.network, np.arange(result.network.n_nodes)
    colours = np.array([*community_colours(result), GREY])[result.labels]
    if not network.weights:
        # A projection's result has no links to go by: a ring, in the order of the communities.
        angle = 2 * np.pi * result.labels.argsort(kind="stable").argsort() / len(everyone)
        x, y = (
            _LAYER_SPACING * len(everyone) / (2 * np.pi) * np.array([np.cos(angle), np.sin(angle)])
        )
        return pd.DataFrame({"color": colours, "x": x, "y": y, "size": 10.0}).round(2)
    placed = default_placement(result)
    if len(placed.positions) < len(everyone):
        placed = on_map(result, everyone)
    if placed.style == "map":
        scale = np.full(2, _SMALLEST_ON_MAP / placed.radii.min())
        sizes = 0.85 * placed.radii * scale[0]
    else:
        scale = _LAYER_SPACING * max(network.shape) * np.array([0.6, 1])
        scale = scale if placed.style == "columns" else scale[::-1]
        sizes = relative_sizes(network, placed.positions)
        sizes *= 0.5 * _LAYER_SPACING / sizes.max()
    x, y = (placed.x - 0.5) * scale[0], (placed.y - 0.5) * scale[1]
    columns = {"color": colours[placed.positions], "x": x, "y": y, "size": sizes}
    return pd.DataFrame(columns, placed.positions).sort_index().round(2)


def _declared(table: pd.DataFrame) -> Iterator[tuple[int, str, str, str]]:
    """Each attribute's number, title, type and default."""
    thinned = _thinned(table)
    for i, (title, column) in enumerate(table.items()):
        default = "<default>0.0</default>" * (title in thinned)
        yield i, _text(str(title)), _TYPES.get(column.dtype.kind, "string"), default


def _values(table: pd.DataFrame, template: str) -> np.ndarray:
    """Each node's attributes as XML; `template` takes an attribute's number and a value."""
    nodes, thinned = np.full(len(table), "", dtype=object), _thinned(table)
    for i, (title, column) in enumerate(table.items()):
        if title in thinned:
            column = column.astype(float).round(_DECIMALS).loc[lambda values: values > 0]
        write = {"b": lambda v: str(v).lower(), "i": str, "f": str}.get(column.dtype.kind, _text)
        texts = [template.format(i, write(value)) for value in column.tolist()]
        nodes[column.index] += np.array(texts, dtype=object)
    return nodes


def _thinned(table: pd.DataFrame) -> set[str]:
    strengths = {
        title for title in table.select_dtypes("floating") if title.startswith("strength_")
    }
    return strengths if len(strengths) * len(table) > _ALL_STRENGTHS_UP_TO else set()


def _weights(result: Result) -> str:
    return "used in the fit" if result.weighted else "not used in the fit"


def _links(result: Result) -> Iterator[tuple[int, int, float]]:
    network = result.network
    for block, part in zip(network.link_weights, network.slices, strict=False):
        cells = block.tocoo()
        ends = (cells.row + part.start).tolist(), (cells.col + part.stop).tolist()
        yield from zip(*ends, cells.data.astype(float).tolist(), strict=True)


def _text(text: str) -> str:
    return escape(xml_text(text), _IN_QUOTES)
