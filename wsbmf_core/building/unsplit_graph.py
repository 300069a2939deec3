"""A graph as a file gives it: nodes with attributes, not yet split into sides."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wsbmf_core import limits
from wsbmf_core.building.from_links import chosen_meanings, with_named_kinds
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import factorized, tidy
from wsbmf_core.building.record import Reading
from wsbmf_core.wording import counted, quoted

Record = Mapping[str, str]
Edge = tuple[str, str, Record]


@dataclass(frozen=True)
class UnsplitGraph:
    """Nodes, and links between their positions.

    Attributes:
        names: Each node's name.
        attributes: By title, a value for each node; ``""`` where it has none.
        first_side: How many nodes the file declares to be its first side, if it does.
        is_from_lines: Whether the nodes stand in the order in which a table's lines name them.
    """

    names: Sequence[str]
    links: Links
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    first_side: int | None = None
    is_from_lines: bool = False


def graph_from_records(
    nodes: Sequence[tuple[str, Record]],
    edges: Sequence[Edge],
    reading: Reading,
    has_arrows: bool = True,
) -> UnsplitGraph:
    """Build a graph from (id, attributes) and (source id, target id, attributes)."""
    limits.check_counts(reading.name, nodes=len(nodes), links=len(edges))
    if reading.options.directed and not has_arrows:
        raise reading.error(f"the graph is undirected. Leave out {hint('directed', True)}.")
    records = dict(nodes)
    if len(records) < len(nodes):
        twice = next(key for key, record in nodes if records[key] is not record)
        raise reading.error(f"two nodes have the id {quoted(twice)}. Give each its own.")
    if undeclared := dict.fromkeys(end for edge in edges for end in edge[:2] if end not in records):
        records.update((key, {}) for key in undeclared)
        reading.note(f"Added {counted(len(undeclared), 'node')} that only the links mention.")
    titles = dict.fromkeys(title for record in records.values() for title in record)
    limits.check_counts(reading.name, cells=len(titles) * len(records))
    attributes = {t: [tidy(record.get(t, "")) for record in records.values()] for t in titles}
    position = {key: i for i, key in enumerate(records)}
    sources = np.array([position[source] for source, _, _ in edges], dtype=np.int64)
    targets = np.array([position[target] for _, target, _ in edges], dtype=np.int64)
    names = _names(list(records), attributes, reading)
    return UnsplitGraph(names, _links(sources, targets, edges, reading), attributes)


def _names(ids: list[str], attributes: dict[str, list[str]], reading: Reading) -> list[str]:
    """The names, whose attribute is taken out of `attributes`."""
    titles = reading.choices["names"] = list(dict.fromkeys(["id", *attributes]))
    usual = [t for word in ("label", "name") for t in titles if t.lower() == word]
    # A label that many nodes share is a class, and one that repeats the id adds nothing.
    sides = attributes.get("bipartite", [""] * len(ids))
    usual = [title for title in usual if _tells_apart(attributes[title], sides)]
    guess = next((title for title in usual if attributes[title] != ids), "id")
    title = titles[reading.pick("names", reading.settle("names", guess), titles, "node attribute")]
    if title != "id":
        reading.note(f"Names come from {quoted(title)}.", "names", f"If not, use {hint('names')}.")
    given = attributes.pop(title, ids)
    return [name or tidy(key) for name, key in zip(given, ids, strict=True)]


def _tells_apart(labels: list[str], sides: list[str]) -> bool:
    named = [pair for pair in zip(labels, sides, strict=True) if pair[0]]
    return len(set(named)) * 2 > len(named)


def _links(
    sources: np.ndarray, targets: np.ndarray, edges: Sequence[Edge], reading: Reading
) -> Links:
    titles = list(dict.fromkeys(title for edge in edges for title in edge[2]))
    if titles:
        reading.offer("kind", list(titles))
    if not titles or isinstance(wanted := reading.options.kind, bool | None):
        return Links(sources, targets, _weights(edges, titles, reading))
    title = titles.pop(reading.pick("kind", wanted, titles, "link attribute"))
    links = Links(sources, targets, _weights(edges, titles, reading))
    reading.settled["kind"] = title
    kinds = [tidy(edge[2].get(title, "")) or "other" for edge in edges]
    meanings = {word.casefold(): meaning for word, meaning in chosen_meanings(reading)}
    links = replace(links, weights=links.weights * [meanings.get(k.casefold(), 1) for k in kinds])
    return with_named_kinds(links, *factorized(kinds), reading)


def _weights(edges: Sequence[Edge], titles: list[str], reading: Reading) -> np.ndarray:
    if not titles:
        return np.ones(len(edges))
    reading.choices["weight"] = titles
    guess = next((t for word in ("weight", "value") for t in titles if t.lower() == word), False)
    chosen = reading.settle("weight", guess)
    if (chosen := guess if chosen is True else chosen) is False:
        return np.ones(len(edges))
    title = titles[reading.pick("weight", chosen, titles, "link attribute")]
    otherwise = f"To count every link alike, use {hint('weight', False)}."
    reading.note(f"The weights are in {quoted(title)}.", "weight", otherwise)
    return np.array([_weight(edge, title, reading) for edge in edges])


def _weight(edge: Edge, title: str, reading: Reading) -> float:
    text = edge[2].get(title, "").strip() or "1"
    try:
        return float(text)
    except ValueError:
        raise reading.error(
            f"the link from {quoted(edge[0])} to {quoted(edge[1])} has the weight {quoted(text)}, "
            f"which is not a number. Mend it, or use {hint('weight', False)}."
        ) from None
