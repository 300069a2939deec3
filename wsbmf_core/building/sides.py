"""Decide which part each node of a graph is in."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path

from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.questions import Offer, Undecided
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.wording import counted, quoted, some_of

_SIDE_TITLES = ("bipartite", "part", "type", "side", "mode", "node_type", "nodetype", "kind")
_UNNAMED = ("first side", "second side")
_MOST_PARTS = 12


@dataclass(frozen=True)
class GraphParts:
    """Each node's part, the parts' names, and the attribute that they came from, if any."""

    parts: np.ndarray
    names: tuple[str, ...] = _UNNAMED
    title: str | None = None


def settle_sides(graph: UnsplitGraph, reading: Reading) -> GraphParts:
    options = reading.options
    titles = _class_titles(graph)
    reading.choices["side_by"] = ["links", *(["direction"] if options.directed else []), *titles]
    reading.settle("side_by", None)
    reading.settle("first_side", None)
    if isinstance(options.first_side, int) or (
        graph.first_side and options.side_by is None and options.first_side is None
    ):
        return _by_count(graph, reading.settle("first_side", graph.first_side), reading)
    title = reading.settle("side_by", _guess_title(graph, titles, reading))
    if title == "direction" and title not in graph.attributes:
        return _by_links(graph, reading)
    if title == "links" and set(map(str, options.first_side or ())) <= set(graph.names):
        return _by_links(graph, reading)
    every = list(graph.attributes)
    if title == "links":
        raise reading.error(
            f"no node or attribute has the values given as {hint('first_side')}. "
            f"Give the number of nodes on that side, or name the attribute with {hint('side_by')}."
        )
    return _by_attribute(graph, every[reading.pick("side_by", title, every, "attribute")], reading)


def is_one_mode(graph: UnsplitGraph, reading: Reading) -> bool:
    """Whether nothing marks two sides, and the links rule them out."""
    options = reading.options
    if graph.first_side or options.first_side or options.side_by or options.drop_same_side:
        return False
    title = _guess_title(graph, _class_titles(graph), reading)
    return title.lower() != "bipartite" and bool(_colours(graph.links, len(graph.names))[1].any())


def describe_links(graph: UnsplitGraph, faulty: np.ndarray) -> str:
    shown = graph.links.take(np.flatnonzero(faulty)[:3])
    ends = zip(shown.sources, shown.targets, strict=True)
    pairs = ", ".join(f"{quoted(graph.names[a])} – {quoted(graph.names[b])}" for a, b in ends)
    return f"{pairs}, …" if faulty.sum() > 3 else pairs


def _class_titles(graph: UnsplitGraph) -> list[str]:
    return [t for t, v in graph.attributes.items() if 2 <= len(set(v) - {""}) <= _MOST_PARTS]


def _guess_title(graph: UnsplitGraph, titles: list[str], reading: Reading) -> str:
    """An attribute with a telling title, or else one whose two values every link joins."""
    titles = sorted(titles, key=lambda t: (*_SIDE_TITLES, t.lower()).index(t.lower()))
    if isinstance(wanted := reading.options.first_side, tuple):
        return next(
            (t for t in titles if set(map(str, wanted)) <= set(graph.attributes[t])), "links"
        )
    crossing = {}
    for title in titles:
        codes, values = pd.factorize(np.array(graph.attributes[title], dtype=object))
        share = np.mean(codes[graph.links.sources] != codes[graph.links.targets])
        if title.lower() in _SIDE_TITLES or (len(values) == 2 and share == 1 and "" not in values):
            crossing[title] = share
    if clean := [title for title, share in crossing.items() if share == 1]:
        return clean[0]
    declared = [title for title in crossing if title.lower() == "bipartite"]
    if declared or (crossing and _colours(graph.links, len(graph.names))[1].any()):
        return (declared or list(crossing))[0]
    return "links"


def _by_count(graph: UnsplitGraph, count: int, reading: Reading) -> GraphParts:
    n = len(graph.names)
    if not 0 < count < n:
        raise reading.error(
            f"the first side cannot have {count:,} of the {n:,} nodes. "
            f"Give a number from 1 to {n - 1:,} as {hint('first_side')}."
        )
    reading.note(f"The first {count:,} nodes are one side.", "first_side")
    return GraphParts((np.arange(n) >= count).astype(int))


def _by_attribute(graph: UnsplitGraph, title: str, reading: Reading) -> GraphParts:
    labels = np.array(graph.attributes[title], dtype=object)
    values = [value for value in dict.fromkeys(labels) if value]
    if all(v.isdecimal() or v.lower() in ("true", "false") for v in values):
        values.sort(key=lambda value: (value.lower() == "true", len(value), value))
    reading.choices["first_side"] = values[:_MOST_PARTS]
    groups = _groups(graph, labels, values, title, reading)
    part_of = {value: p for p, group in enumerate(groups) for value in group}
    parts = np.array([part_of.get(label, -1) for label in labels])
    shown = ", ".join(" or ".join(map(quoted, group)) for group in groups)
    text = f"The attribute {quoted(title)} gives {len(groups)} parts: {shown}."
    if len(groups) > 2:
        merge = hint("first_side", [group[0] for group in groups[1::2]])
        rest = [group[0] for group in groups[::2]]
        reading.note(text, "first_side", f"To make one side of {some_of(rest)}, use {merge}.")
    else:
        reading.note(text, "side_by", f"If not, use {hint('side_by')}.")
    parts = _place_unlabelled(graph, parts, len(groups), title, reading)
    return GraphParts(parts, _part_names(graph, parts, groups), title)


def _groups(
    graph: UnsplitGraph, labels: np.ndarray, values: list[str], title: str, reading: Reading
) -> list[list[str]]:
    """The values that make up each part, in the order of the chain."""
    if isinstance(wanted := reading.options.first_side, tuple):
        first = list(map(str, wanted))
        if first and set(first) < set(values):
            return [first, [value for value in values if value not in first]]
    elif len(values) == 2:
        return [values[:1], values[1:]]
    elif 2 < len(values) <= _MOST_PARTS and (groups := _arrange(graph, labels, values)):
        return groups
    raise reading.error(
        f"{quoted(title)} has the values {some_of(values, 8) or 'none'}, which do not settle two "
        f"sides. List those of one side as {hint('first_side')}, or use {hint('side_by')}."
    )


def _arrange(graph: UnsplitGraph, labels: np.ndarray, values: list[str]) -> list[list[str]] | None:
    """A chain if each kind of node is linked only to the next; otherwise two sides, if any."""
    codes = pd.Index(values).get_indexer(pd.Index(labels))
    a, b = codes[graph.links.sources], codes[graph.links.targets]
    between = (a >= 0) & (b >= 0) & (a != b)
    linked = np.zeros((len(values), len(values)), dtype=bool)
    linked[a[between], b[between]] = linked[b[between], a[between]] = True
    steps = shortest_path(linked, unweighted=True, indices=int(np.argmin(linked.sum(axis=0))))
    if sorted(steps) == list(range(len(values))):
        return [[values[v]] for v in np.argsort(steps)]
    if np.isinf(steps).any() or (linked & (steps[:, None] == steps)).any():
        return None
    return [[v for v, step in zip(values, steps, strict=True) if step % 2 == s] for s in (0, 1)]


def _place_unlabelled(
    graph: UnsplitGraph, parts: np.ndarray, n_parts: int, title: str, reading: Reading
) -> np.ndarray:
    """Put nodes without the attribute opposite their neighbours."""
    if not (missing := parts < 0).any():
        return parts
    placed, a, b = parts.copy(), graph.links.sources, graph.links.targets
    for ours, theirs in ((a, b), (b, a)) if n_parts == 2 else ():
        known = missing[ours] & ~missing[theirs]
        placed[ours[known]] = 1 - parts[theirs[known]]
    if (placed < 0).any():
        names = some_of([quoted(graph.names[i]) for i in np.flatnonzero(placed < 0).tolist()])
        raise reading.error(
            f"{quoted(title)} gives no side for {names}. Add it, or use {hint('side_by')}."
        )
    reading.note(f"{counted(int(missing.sum()), 'node')} without a side got one from the links.")
    return placed


def _part_names(graph: UnsplitGraph, parts: np.ndarray, groups: list[list[str]]) -> tuple[str, ...]:
    for title in _SIDE_TITLES[1:]:
        labels = np.array(graph.attributes.get(title, [""] * len(parts)), dtype=object)
        found = [set(labels[parts == p]) for p in range(len(groups))]
        names = [min(each) for each in found if len(each) == 1]
        if len(set(names)) == len(groups) and all(
            _is_word(n) or (n and title == "part") for n in names
        ):
            return tuple(names)
    if all(_is_word(value) for group in groups for value in group):
        return tuple(" or ".join(group) for group in groups)
    return _UNNAMED if len(groups) == 2 else tuple(f"part {p + 1}" for p in range(len(groups)))


def _is_word(value: str) -> bool:
    return any(map(str.isalpha, value)) and value.lower() not in ("true", "false")


def _by_links(graph: UnsplitGraph, reading: Reading) -> GraphParts:
    links, n = graph.links, len(graph.names)
    parts, clashes, pieces = _colours(links, n)
    ways_out = f"Say which nodes form a side with {hint('first_side')} or {hint('side_by')}"
    if clashes.any():
        reading.settle("drop_same_side", False)
        if not reading.options.drop_same_side:
            raise reading.error(
                f"the graph is not bipartite: these links close a cycle of odd length: "
                f"{describe_links(graph, clashes)}. {ways_out}, and drop the links within a side "
                f"with {hint('drop_same_side', True)}."
            )
    if isinstance(wanted := reading.options.first_side, tuple):
        given = np.isin(graph.names, list(map(str, wanted)))
        parts = parts ^ np.isin(pieces, pieces[given & (parts == 1)])
    elif reading.options.side_by == "direction":
        parts = _senders_first(graph, parts, pieces)[0]
        reading.note("In each piece, the side that sends more links is the first.", "side_by")
        return GraphParts(parts)
    elif pieces.max() > 0:
        parts = _orient_pieces(graph, parts, pieces, ways_out, reading)
    reading.note(
        "The file does not mark the sides, so they were deduced from the links.",
        "side_by",
        f"To give them yourself, use {hint('first_side')} or {hint('side_by')}.",
    )
    return GraphParts(parts)


def _colours(links: Links, n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each node's side, the links that contradict it, and each node's connected piece."""
    adjacency = sparse.csr_array(
        (np.ones(len(links)), (links.sources, links.targets)), (n + 1,) * 2
    )
    pieces = connected_components(adjacency, directed=False)[1][:n]
    # One extra node, linked to the first node of each piece, lets one search colour them all.
    firsts = np.unique(pieces, return_index=True)[1]
    roots = sparse.csr_array(
        (np.ones(len(firsts)), (np.full(len(firsts), n), firsts)), (n + 1,) * 2
    )
    steps = shortest_path(adjacency + roots, "D", directed=False, unweighted=True, indices=n)
    parts = (steps[:n].astype(int) + 1) % 2
    return parts, parts[links.sources] == parts[links.targets], pieces


def _senders_first(
    graph: UnsplitGraph, parts: np.ndarray, pieces: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Turn each piece so that its first side sends more links, and tell whether any had a tie.

    A tie goes to the name that sorts first, so that the order of the nodes never counts.
    """
    sources, n_pieces = graph.links.sources, pieces.max() + 1
    lead = np.bincount(pieces[sources], 1 - 2 * parts[sources], n_pieces)
    by_name = np.argsort(np.array(graph.names, dtype=object), kind="stable")
    firsts = by_name[np.unique(pieces[by_name], return_index=True)[1]]
    is_turned = np.where(lead == 0, parts[firsts] == 1, lead < 0)
    return parts ^ is_turned[pieces], bool((lead[pieces[sources]] == 0).any())


def _orient_pieces(
    graph: UnsplitGraph, parts: np.ndarray, pieces: np.ndarray, ways_out: str, reading: Reading
) -> np.ndarray:
    """Either way round would do for each piece, unless the file's order or arrows agree on one."""
    links, n = graph.links, len(parts)
    low = int(np.minimum(links.sources, links.targets).max()) + 1
    high = int(np.maximum(links.sources, links.targets).min())
    by_direction, is_tie = _senders_first(graph, parts, pieces)
    # In a table, which nodes come first depends on the order of its lines.
    is_by_chance = (
        graph.is_from_lines
        and reading.options.directed
        and reading.options.side_by is None
        and (is_tie or not np.array_equal(by_direction, np.arange(n) >= low))
    )
    if low == high and not is_by_chance:
        reading.note(
            f"All links join the first {low:,} nodes to the others, so those are one side, "
            "with or without links of their own.",
            "first_side",
            f"If the sides split elsewhere, use {hint('first_side')}.",
        )
        return (np.arange(n) >= low).astype(int)
    is_source, is_target = (np.isin(np.arange(n), ends) for ends in (links.sources, links.targets))
    if (is_source ^ is_target).all():
        reading.note(
            "Each node only begins links or only ends them, which gives its side.", "side_by"
        )
        return is_target.astype(int)
    if reading.options.side_by == "links":
        reading.note("The graph is in pieces. The first node of each was put on the first side.")
        return parts
    if reading.options.directed:
        sizes = np.bincount(pieces)
        if np.count_nonzero(sizes > 1) == 1:
            reading.note("Nodes without links were put on the first side.")
            return parts
        offers: list[Offer] = [
            (
                "in each piece, those who send more links on the first side",
                {"side_by": "direction"},
            ),
            ("the first name of each piece on the first side", {"side_by": "links"}),
        ]
        problem = (
            f"the graph is in {len(sizes):,} pieces, and nothing says which side of one goes with "
            f"which of another. To say so, name a node of each piece with {hint('first_side')}."
        )
        raise Undecided(reading, problem, offers)
    outside = np.flatnonzero(pieces != np.argmax(np.bincount(pieces))).tolist()
    loose = [quoted(graph.names[i]) for i in outside]
    cut = f" The first side seems to have from {low:,} to {high:,} nodes." if low < high else ""
    raise reading.error(
        f"the file does not mark the sides, and the links do not settle them for "
        f"{counted(len(loose), 'node')} outside the main piece: "
        f"{some_of(loose, 3)}.{cut} {ways_out}, or accept an "
        f"arbitrary side for those nodes with {hint('side_by', 'links')}."
    )
