"""What the browser draws: the nodes and links, and the communities that were found among them."""

from __future__ import annotations

import base64
import secrets
from typing import Any

import numpy as np

from wsbmf_core.analysis.changes import origins
from wsbmf_core.analysis.labels import community_titles
from wsbmf_core.figures.community_map import community_discs
from wsbmf_core.figures.placement import drawn_links, relative_sizes
from wsbmf_core.network import symmetric_matrix
from wsbmf_core.result import CHANCE
from wsbmf_ui.state.view import View

Data = dict[str, Any]


def packed(values: np.ndarray) -> list[str]:
    """The name of a JavaScript array type that holds `values`, and their bytes as text."""
    if values.dtype.kind == "f":
        dtype = np.dtype(np.float32)
    else:
        dtype = np.min_scalar_type(int(values.max(initial=0)))
    data = values.astype(dtype.newbyteorder("<")).tobytes()
    return [f"{dtype.name.capitalize()}Array", base64.b64encode(data).decode()]


def graph(view: View) -> Data:
    network, placement = view.result.network, view.placement
    positions = placement.positions
    links = drawn_links(network, positions)
    arrays = {
        "positions": positions,
        "x": placement.x,
        "y": placement.y,
        "sizes": placement.radii if view.layout == "map" else relative_sizes(network, positions),
        "parts": network.node_parts[positions],
        "degrees": network.degrees[positions],
        "linkStarts": links.indptr,
        "linkEnds": links.indices,
    }
    if network.has_weights and links.nnz:
        rows, columns = (positions[end] for end in links.tocoo().coords)
        arrays["weights"] = symmetric_matrix(network.link_weights)[rows, columns].astype(float)
        arrays["widths"] = ((links.data - 1) * 255).astype(int)
    return {
        "arrays": {name: packed(values) for name, values in arrays.items()},
        "names": [network.node_names[p] for p in positions],
        "partNames": network.part_names,
        "allNodes": network.n_nodes,
        "style": placement.style,
        "layout": view.layout,
    }


def found(view: View) -> Data:
    """Each drawn node's communities, the strongest first, and what each community goes by."""
    result, positions = view.result, view.placement.positions
    nodes, columns = np.nonzero(result.membership[positions])
    strengths = result.strength[positions[nodes], columns]
    order = np.lexsort((-strengths, nodes))
    moved = np.zeros(0, int) if view.moved is None else np.flatnonzero(view.moved[positions])
    arrays = {
        "counts": np.bincount(nodes, minlength=len(positions)),
        "columns": columns[order],
        "percents": (100 * strengths[order]).round().astype(int),
        "moved": moved,
    }
    sizes = np.array([result.membership[part].sum(axis=0) for part in result.network.slices])
    described = zip(result.communities, view.titles, view.colours, sizes.T.tolist(), strict=True)
    communities = [
        {"number": c.number, "name": c.name, "title": title, "colour": colour, "sizes": counts}
        for c, title, colour, counts in described
    ]
    if (before := view.before) and before.k < result.k and before.method == result.method:
        titles = [*community_titles(before), "no community"]
        for community, origin in zip(communities, origins(before, result), strict=True):
            community["origin"] = titles[origin]
    is_map = view.layout == "map"
    return {
        "key": secrets.token_hex(8),
        "arrays": {name: packed(values) for name, values in arrays.items()},
        "communities": communities,
        "discs": community_discs(result, view.placement).round(4).tolist() if is_map else [],
        "roles": {role: int((result.roles == role).sum()) for role in ("overlap", "outlier")},
        "chance": result.verdict == CHANCE,
    }
