"""The network as a still figure, coloured by community."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import plotly.graph_objects as go

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.analysis.description.sizes import GENERALIST, are_generalists
from wsbmf_core.figures import marks, style
from wsbmf_core.figures.community_map import community_discs, on_map
from wsbmf_core.figures.names import NameSetter, sides, text_width
from wsbmf_core.figures.placement import (
    Placement,
    by_importance,
    drawn_nodes,
    in_layers,
    relative_sizes,
)
from wsbmf_core.figures.style import GREY, PAPER, Spec, plotly_text
from wsbmf_core.result import Result
from wsbmf_core.wording import shortened

_MAX_IN_A_LAYER = 90
_MAX_NAMES_ON_MAP = 40
_MAX_NAMES_IN_A_CROWD = 24
_MAX_LEGEND_COMMUNITIES = 16
_ALWAYS_NAMED = 12
_LONGEST_NAME = 40
_TIGHT = 0.75
_AROUND = "right", "left", "above", "below"


def default_placement(result: Result) -> Placement:
    """Layers while most names fit beside them, and then the map."""
    place = in_layers if max(result.network.shape) <= _MAX_IN_A_LAYER else on_map
    return place(result, drawn_nodes(result))


def network_figure(
    result: Result,
    placement: Placement | None = None,
    *,
    part: int = 0,
    width: int = 900,
    height: int = 600,
    font_size: float = 13,
    italic: bool = False,
    moved: np.ndarray | None = None,
) -> go.Figure:
    """Colour is community, shape is part, size is a node's links, and width a link's weight.

    The names that fit in `width` × `height` pixels are shown, on a map those of `part` first.
    Constraints are arcs, and the `moved` nodes get a ring.
    """
    placement = placement or default_placement(result)
    colours, positions = style.community_colours(result), placement.positions
    keys = _legend(result, placement, colours, int((width - 50) / (0.6 * font_size)))
    key_width = 50 + max(text_width(key["name"], font_size) for key in keys)
    arcs = marks.constraint_arcs(result, placement)
    rings = [] if moved is None or not moved[positions].any() else [moved[positions]]
    margin = _margins(result, placement, font_size)
    # Plotly wraps the legend at the width of the plot, wherever it stands.
    per_row = max((width - margin["l"] - margin["r"]) // key_width, 1)
    legend_rows = -(-(len(keys) + len(arcs) + len(rings)) // per_row)
    margin["b"] += legend_rows * (max(1.3 * font_size, 16) + 3)
    room = np.array([width - margin["l"] - margin["r"], height - margin["t"] - margin["b"]])
    room, font = room.clip(40), {"style": "italic" if italic else "normal"}
    low, high, shapes, named = np.zeros(2), np.ones(2), [], []
    if placement.style == "map":
        discs = community_discs(result, placement)
        circles = np.vstack([discs, np.column_stack([placement.x, placement.y, placement.radii])])
        low = (circles[:, :2] - circles[:, 2:]).min(axis=0)
        high = (circles[:, :2] + circles[:, 2:]).max(axis=0)
        scale, radii = np.full(2, (room / (high - low)).min()), placement.radii
        sizes = (1.7 * radii * scale[0]).clip(2, 2 * font_size * np.sqrt(radii / radii.max()))
        setter, shapes = NameSetter(scale, 0.9 * font_size), marks.disc_shapes(discs, colours)
        setter.keep_within((low + high) / 2, room + 2 * np.array([margin["l"], margin["t"]]))
        named = _name_map(setter, result, placement, discs, sizes, font, part)
    else:
        scale, sizes = room, _layer_sizes(result, placement, room, font_size)
        setter = _name_layers(result, placement, sizes, room, font_size, font)
    x_range, y_range = ((low + high)[:, None] + np.outer(room / scale, [-1, 1])) / 2
    traces = [
        *marks.link_lines(result, placement, colours),
        *arcs,
        *marks.node_markers(result, placement, sizes, colours, named),
        *(marks.moved_rings(placement, sizes, marked) for marked in rings),
        *keys,
    ]
    equal = {"scaleanchor": "x"} if placement.style == "map" else {}
    figure = style.figure(
        traces,
        height,
        width=width,
        margin=margin | {"autoexpand": False},
        xaxis={"visible": False, "range": x_range.tolist()},
        yaxis={"visible": False, "range": y_range.tolist()} | equal,
        shapes=shapes,
        annotations=setter.annotations + setter.leaders,
        legend={"orientation": "h", "x": 0, "y": 0, "xref": "container", "yref": "container"}
        | {"yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
        | {"font": {"size": font_size}},
    )
    figure.layout.font.size = font_size
    return figure


def left_out(result: Result, placement: Placement) -> str:
    """What `network_figure` does not show, or "" if it shows all."""
    network, positions = result.network, placement.positions
    n_links = network.adjacency[positions][:, positions].nnz // 2
    said = [nodes_left_out(result, placement)]
    if n_links > marks.MAX_LINES:
        said.append(f"A random {marks.MAX_LINES:,} of the {n_links:,} links are drawn.")
    if len(result.pairs) > marks.MAX_ARCS:
        said.append(f"The last {marks.MAX_ARCS} constraints are drawn.")
    return " ".join(said).strip()


def nodes_left_out(result: Result, placement: Placement) -> str:
    n, whole = len(placement.positions), result.network.n_nodes
    return f"{n:,} of the network's {whole:,} nodes are drawn." * (n < whole)


def _margins(result: Result, placement: Placement, font_size: float) -> dict[str, float]:
    margin = dict.fromkeys("lrtb", 1.4 * font_size)
    if placement.style == "map":
        return dict.fromkeys("tb", 2 * font_size) | dict.fromkeys("lr", 4 * font_size)
    edges = {"left": "l", "right": "r", "up": "t", "down": "b"}
    for position, side in zip(placement.positions, sides(placement), strict=True):
        length = text_width(
            shortened(result.network.shown_names[position], _LONGEST_NAME), font_size
        )
        margin[edges[side]] = max(margin[edges[side]], length + 1.6 * font_size)
    return margin


def _layer_sizes(
    result: Result, placement: Placement, room: np.ndarray, font_size: float
) -> np.ndarray:
    parts = result.network.node_parts[placement.positions]
    spacing = room[int(placement.style == "columns")] / np.bincount(parts)[parts]
    sizes = relative_sizes(result.network, placement.positions)
    return (spacing.clip(6, 1.5 * font_size) * (sizes / sizes.max()) ** 0.75).round(1)


def _in_turn(result: Result, placement: Placement, font: Spec) -> Iterator[tuple[int, str, Spec]]:
    """Each node's place in `placement`, its name and its font, the most important first."""
    for i in by_importance(result, placement.positions).tolist():
        position = placement.positions[i]
        name = shortened(result.network.shown_names[position], _LONGEST_NAME)
        yield (
            i,
            name,
            font | {"weight": "bold" if result.roles[position] == "overlap" else "normal"},
        )


def _name_layers(
    result: Result,
    placement: Placement,
    sizes: np.ndarray,
    room: np.ndarray,
    font_size: float,
    font: Spec,
) -> NameSetter:
    longest = np.bincount(result.network.node_parts[placement.positions]).max()
    spacing = room[int(placement.style == "columns")] / longest
    # Names are set a little smaller if that lets all of them fit.
    squeezed = _TIGHT * font_size <= spacing < font_size
    setter = NameSetter(room, spacing - 0.01 if squeezed else font_size)
    xy, side = np.column_stack([placement.x, placement.y]), sides(placement)
    for rank, (i, name, own) in enumerate(_in_turn(result, placement, font)):
        add = setter.insist if rank < _ALWAYS_NAMED else setter.add
        add(name, xy[i], side[i], sizes[i] / 2 + 3, own)
    return setter


def _name_map(
    setter: NameSetter,
    result: Result,
    placement: Placement,
    discs: np.ndarray,
    sizes: np.ndarray,
    font: Spec,
    part: int,
) -> list[int]:
    """The discs' titles, and then names; returns who has one. None covers a node.

    Where not all can be named, those of `part` are.
    """
    xy, gaps = np.column_stack([placement.x, placement.y]), sizes / 2 + 2
    nodes = setter.boxes(xy, sizes + 1)
    _title_discs(setter, result, discs, nodes)
    crowded = len(xy) > marks.CROWDED_FROM
    most = _MAX_NAMES_IN_A_CROWD if crowded else _MAX_NAMES_ON_MAP
    is_other = result.network.node_parts[placement.positions] != part
    turns = sorted(_in_turn(result, placement, font), key=lambda turn: is_other[turn[0]])
    named: list[int] = []
    for rank, (i, name, own) in enumerate(turns[: marks.CROWDED_FROM]):
        if len(named) == most or (crowded and is_other[i]):
            break
        if any(setter.add(name, xy[i], way, gaps[i], own, avoid=nodes) for way in _AROUND) or (
            rank < _MAX_NAMES_IN_A_CROWD and setter.call_out(name, xy[i], gaps[i] - 2, own, nodes)
        ):
            named.append(i)
    return named


def _title_discs(setter: NameSetter, result: Result, discs: np.ndarray, nodes: np.ndarray) -> None:
    """Each disc gets its title, or as much of that as there is room for beside it."""
    titles, colours = [*community_titles(result), "Outliers"], style.community_colours(result)
    bold: Spec = {"weight": "bold"}
    for c in np.argsort(-discs[:, 2])[: np.count_nonzero(discs[:, 2])]:
        texts = [titles[c], titles[c].split(" · ")[0], *map(str, result.numbers[c : c + 1])]
        if result.k > _MAX_LEGEND_COMMUNITIES and c < result.k:
            texts = [f"{texts[2]}: {shortened(texts[1], 20)}", texts[2]]
        box: Spec = {"bgcolor": PAPER, "bordercolor": [*colours, GREY][c]}
        middle, gap = discs[c, :2], setter.pixels(discs[c, 2])
        # A title that is cut short, or far away, still says more than a number.
        tries = [(shortened(text, 48), 3) for text in texts[:-1] or texts]
        first = tries[-1][0]
        tries += [(shortened(first, most), reach) for reach in (4, 30) for most in (22, 14)]
        tries.append((texts[-1], 30))
        for text, reach in tries:
            if any(
                setter.add(text, middle, side, gap + 2, bold, avoid=nodes, **box)
                for side in ("above", "below", "right", "left")
            ) or setter.call_out(text, middle, gap, bold, nodes, reach, **box):
                break


def _legend(
    result: Result, placement: Placement, colours: Sequence[str], letters: int
) -> list[Spec]:
    """The largest communities, unless a map has their names on it; the parts; and the roles."""

    def key(name: str, **marker: object) -> Spec:
        return style.legend_key(plotly_text(name), marker={"size": 11} | marker)

    sizes, titles = result.membership[placement.positions].sum(axis=0), community_titles(result)
    shown = sorted(c for c in np.argsort(-sizes)[:_MAX_LEGEND_COMMUNITIES] if sizes[c])
    shown = [] if placement.style == "map" else shown
    keys = [key(shortened(titles[c], max(letters, 20)), color=colours[c]) for c in shown]
    for p, name in enumerate(map(shortened, result.network.part_names)):
        keys.append(key(name, color=GREY, symbol=style.symbol(p)))
    roles = (
        key("overlap", color=colours[:2][-1], line={"color": colours[0], "width": 3}, size=9),
        key("outlier", color=PAPER, line={"color": GREY, "width": 1.8}),
    )
    keys += [role for role in roles if role["name"] in result.roles[placement.positions]]
    if are_generalists(result, placement.positions).any():
        keys.append(key(GENERALIST, **marks.STAR))
    return keys
