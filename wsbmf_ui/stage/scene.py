"""What the browser draws: the nodes and links, and the communities that were found among them."""

from __future__ import annotations

import secrets

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.matching import positions_in
from wsbmf_core.analysis.change.moves import origins
from wsbmf_core.analysis.description.labels import (
    community_titles,
    core_members,
    most_divided,
)
from wsbmf_core.analysis.description.part_view import PartView
from wsbmf_core.analysis.description.sizes import GENERALIST, are_generalists
from wsbmf_core.analysis.trust.stability import Stability
from wsbmf_core.analysis.trust.unsure import community_stability
from wsbmf_core.figures import style
from wsbmf_core.figures.community_map import community_discs
from wsbmf_core.figures.placement import drawn_links, relative_sizes, unknown_cells
from wsbmf_core.multipartite import symmetric_matrix
from wsbmf_core.result import Result, set_names
from wsbmf_ui.stage.colourings import by_label, by_stability
from wsbmf_ui.stage.packing import Data, packed
from wsbmf_ui.state.view import View, is_large

_MOST_BARS = 30
_MOST_SHARES = 6
_MOST_DESCRIBED = 4
_MOST_LEADERS = 12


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
        "names": [network.shown_names[p] for p in positions],
        "partNames": network.part_names,
        "allNodes": network.n_nodes,
        "style": placement.style,
        "layout": view.layout,
        "large": is_large(view.frame[0].network),
        "frame": _frame(view),
        "periods": periods,
        "labels": [
            by_label(title, known, positions) for title, known in network.attributes.items()
        ],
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


def found(view: View, part: int, stability: Stability | None = None) -> Data:
    """Each drawn node's communities, the strongest first, and what each community goes by.

    The counts and the entropy bars are of the studied `part`.
    """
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
        "generalists": np.flatnonzero(are_generalists(result, positions)),
    }
    sizes = np.array([result.membership[part].sum(axis=0) for part in result.network.slices])
    described = zip(result.communities, view.titles, view.colours, sizes.T.tolist(), strict=True)
    communities = [
        {"number": c.number, "name": c.name, "title": title, "colour": colour, "sizes": counts}
        for c, title, colour, counts in described
    ]
    main_sizes = PartView(result, part).sizes.tolist()
    kept = community_stability(result, part, stability)["stability"].dropna() if stability else {}
    for column, community in enumerate(communities):
        community["size"] = main_sizes[column]
        community["stability"] = kept.get(result.numbers[column])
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
        "studied": part,
        "roles": _roles(result, part),
        "divided": _divided(view, part),
        "spreads": [_shares(result, node) for node in positions[arrays["generalists"]]],
        "stability": stability and by_stability(view, stability),
    }


def _roles(result: Result, part: int) -> dict[str, tuple[int, int]]:
    """For each role that some node has, how many of `part` have it, and how many in all."""
    everyone = np.arange(result.network.n_nodes)
    marked = {role: result.roles == role for role in ("overlap", "outlier")}
    marked[GENERALIST] = are_generalists(result, everyone)
    nodes = result.network.slices[part]
    return {
        role: (int(own[nodes].sum()), int(own.sum())) for role, own in marked.items() if own.any()
    }


def _leaders(result: Result, column: int) -> list[list[str]]:
    network, members = result.network, core_members(result, column)
    parts = (members[network.node_parts[members] == p] for p in range(len(network.shape)))
    return [[network.shown_names[node] for node in part[:_MOST_LEADERS]] for part in parts]


def _divided(view: View, part: int) -> list[Data]:
    """The entropy bars: the ends of the latest constraint, and then the most divided nodes."""
    result, network = view.result, view.result.network
    ends = [node for pair in result.pairs[-1:] for node in pair[:2]]
    return [
        {
            "position": position,
            "name": network.shown_names[position],
            "entropy": round(float(result.entropy[position]), 3),
            "shares": _shares(result, position),
        }
        for position in dict.fromkeys([*ends, *most_divided(result, part, _MOST_BARS).tolist()])
    ]


def _shares(result: Result, position: int) -> list[tuple[int, float]]:
    """A node's strongest columns, each with its strength."""
    strength = result.strength[position]
    columns = sorted(np.argsort(-strength, kind="stable")[:_MOST_SHARES].tolist())
    return [(c, round(float(strength[c]), 3)) for c in columns if strength[c] >= 0.005]
