"""What the browser draws: the nodes and links, and the communities that were found among them."""

from __future__ import annotations

import base64
import secrets
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.moves import origins
from wsbmf_core.analysis.description.labels import (
    coded,
    community_titles,
    core_members,
    most_divided,
)
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import community_discs
from wsbmf_core.figures.placement import drawn_links, relative_sizes, unknown_cells
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.result import Result, set_names
from wsbmf_ui.state.view import View, is_large

Data = dict[str, Any]

_MOST_BARS = 30
_MOST_SHARES = 6
_MOST_DESCRIBED = 4
_MOST_LEADERS = 12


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
        "unknown": unknown_cells(
            network, positions if view.layout == "matrix" else positions[:0]
        ).ravel(),
    }
    periods, arrays["paths"] = _periods(view)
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
        "large": is_large(view.frame[0].network),
        "frame": _frame(view),
        "periods": periods,
        "labels": [_label(title, known, positions) for title, known in network.attributes.items()],
    }


def _frame(view: View) -> Data:
    """What the camera goes by. It lasts while nodes stand still, through all periods too."""
    sorted_by, whole = view.frame
    parts = sorted_by.network.node_parts[whole.positions]
    return {
        "key": view.places("frame key", None, lambda: secrets.token_hex(8)),
        "extent": [float(whole.x.max()), float(whole.y.max())],
        "partSizes": np.bincount(parts, minlength=len(sorted_by.network.shape)).tolist(),
    }


def _periods(view: View) -> tuple[Data | None, np.ndarray]:
    """The periods, and for each node in each, its place in "sets" from 1; 0 if absent."""
    if not (series := view.series) or not (fit := series.fit):
        return None, np.zeros(0, int)
    paths = []
    for result in fit.results.values():
        places = positions_in(result.network, view.result.network)[view.placement.positions]
        paths.append(set_names(result.membership[places], result.numbers))
        paths[-1][places < 0] = None
    codes, sets = pd.factorize(np.column_stack(paths).ravel())
    groups = {
        str(n): {"title": fit.titles[n], "colour": community.colour or style.colour(n)}
        for n, community in fit.communities.items()
    }
    named = [[groups[number] for number in numbers.split(";") if number] for numbers in sets]
    return {"labels": [*fit.results], "shown": series.period, "sets": named}, codes + 1


def _discs(view: View) -> list[list[float]]:
    """A disc for each community of a map, and the outliers'. Through time they stand still."""
    if view.layout != "map":
        return []
    if view.series is None:
        return community_discs(view.result, view.placement).round(4).tolist()
    usual, whole = view.frame
    discs = dict(
        zip([*usual.numbers, -1], community_discs(usual, whole).round(4).tolist(), strict=True)
    )
    return [discs.get(number, [0, 0, 0]) for number in (*view.result.numbers, -1)]


def _label(title: str, labels: tuple[str, ...], positions: np.ndarray) -> Data:
    values, codes = coded([labels[position] for position in positions])
    groups = [{"title": value, "colour": style.label_colour(n)} for n, value in enumerate(values)]
    return {"title": title, "groups": groups, "codes": packed(codes + 1)}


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
    for column, community in enumerate(communities):
        community["leaders"] = _leaders(result, column) if result.k <= _MOST_DESCRIBED else []
    if (before := view.before) and before.k < result.k and before.method == result.method:
        titles = [*community_titles(before), "no community"]
        for community, origin in zip(communities, origins(before, result), strict=True):
            community["origin"] = titles[origin]
    return {
        "key": secrets.token_hex(8),
        "arrays": {name: packed(values) for name, values in arrays.items()},
        "communities": communities,
        "discs": _discs(view),
        "roles": {role: int((result.roles == role).sum()) for role in ("overlap", "outlier")},
        "divided": [_divided(view, part) for part in range(len(result.network.shape))],
    }


def _leaders(result: Result, column: int) -> list[list[str]]:
    network, members = result.network, core_members(result, column)
    parts = (members[network.node_parts[members] == p] for p in range(len(network.shape)))
    return [[network.node_names[node] for node in part[:_MOST_LEADERS]] for part in parts]


def _divided(view: View, part: int) -> list[Data]:
    """The entropy bars: the ends of the latest constraint, and then the most divided nodes."""
    result, network = view.result, view.result.network
    ends = [
        node for pair in result.pairs[-1:] for node in pair[:2] if network.node_parts[node] == part
    ]
    bars = []
    for position in dict.fromkeys([*ends, *most_divided(result, part, _MOST_BARS).tolist()]):
        strength = result.strength[position]
        columns = sorted(np.argsort(-strength, kind="stable")[:_MOST_SHARES].tolist())
        shares = [(c, round(float(strength[c]), 3)) for c in columns if strength[c] >= 0.005]
        entropy = round(float(result.entropy[position]), 3)
        name = network.node_names[position]
        bars.append({"position": position, "name": name, "entropy": entropy, "shares": shares})
    return bars
