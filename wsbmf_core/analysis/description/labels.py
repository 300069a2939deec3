"""Read a result's communities: their core and divided members, and their known labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.scores import nmi
from wsbmf_core.analysis.description.markers import places_within, ranked_markers
from wsbmf_core.analysis.description.part_view import PartView
from wsbmf_core.analysis.description.subject import naming_part, studied_part
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.result import Result
from wsbmf_core.wording import joined_names

_SMALL_PART = 45
# Finding them takes a pass over the links, and every figure and table of a result asks for them.
_NAMESAKES: WeakKeyDictionary[Result, tuple[tuple[str, ...], ...]] = WeakKeyDictionary()


def core_members(result: Result, community: int) -> np.ndarray:
    """A community's members, the most typical first: its own nodes, with many links into it."""
    inside = result.membership[:, community]
    members = np.flatnonzero(inside)
    links = result.network.adjacency[members] @ inside.astype(np.float32)
    typical = links * result.strength[members, community]
    return members[np.lexsort((-typical, result.roles[members] == "overlap"))]


def most_divided(result: Result, part: int, most: int) -> np.ndarray:
    """A part's nodes of highest entropy.

    Any node with two links can be split evenly, and a large part has many. So there, those with
    many links to split come first.
    """
    network = result.network
    positions = np.flatnonzero(network.node_parts == part)
    split = result.entropy[positions] - 1
    if len(positions) > _SMALL_PART:
        split = split * network.degrees[positions]
    return positions[np.argsort(-split, kind="stable")[:most]]


def label_agreement(result: Result, title: str, part: int | None = None) -> tuple[int, float]:
    """How many nodes have this known label, and its NMI with their main communities."""
    known = np.array(result.network.known_label(title), dtype=object)
    counted = known != ""
    if part is not None:
        counted &= result.network.node_parts == part
    return int(counted.sum()), nmi(known[counted], result.labels[counted]) if counted.any() else 0.0


def coded(labels: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The different labels, the commonest first, and each node's place among them; -1 for none.

    >>> coded(["b", "", "a", "a"])
    (['a', 'b'], array([ 1, -1,  0,  0]))
    """
    values = [label for label, _ in Counter(labels).most_common() if label]
    places = {label: place for place, label in enumerate(values)}
    return values, np.array([places.get(label, -1) for label in labels])


def with_known_labels(table: pd.DataFrame, network: Network) -> pd.DataFrame:
    """A table with a row for each node, and then a column for each known label."""
    table = table.copy(deep=False)
    for title, labels in network.attributes.items():
        while title in table:
            title += " (label)"
        table[title] = labels
    return table


def namesakes(result: Result) -> Sequence[tuple[str, ...]]:
    """The members that each community goes by: those that it has so far, or else two new ones.

    Those are its best markers in the part that has words for names. Where nothing sets it apart,
    they are its best linked members, of that part if it has any there.
    """
    if result not in _NAMESAKES:
        _NAMESAKES[result] = tuple(_find_namesakes(result))
    return _NAMESAKES[result]


def _find_namesakes(result: Result) -> list[tuple[str, ...]]:
    found = [community.namesakes for community in result.communities]
    if all(found):
        return found
    network = result.network
    nodes, columns = np.divmod(np.flatnonzero(result.membership), result.k)
    if network.weights:
        part = naming_part(network)
        ranked = np.lexsort((-network.degrees[nodes], network.node_parts[nodes] != part, columns))
        first = ranked[places_within(columns[ranked]) < 4]
        marked, markers = _marking_members(result, part)
        nodes, columns = np.r_[markers, nodes[first]], np.r_[marked, columns[first]]
    else:
        order = np.argsort(columns, kind="stable")
        first = order[places_within(columns[order]) < 2]
        nodes, columns = nodes[first], columns[first]
    candidates: list[list[int]] = [[] for _ in found]
    # A pin keeps a title as a name, and may take it to where its namesakes no longer are.
    taken = {word for community in result.communities for word in community.name.split(" · ")}
    for node, column in zip(nodes.tolist(), columns.tolist(), strict=True):
        if result.communities[column].name or network.node_names[node] not in taken:
            candidates[column].append(node)
    return [
        own or tuple(network.node_names[node] for node in [*dict.fromkeys(new)][:2])
        for own, new in zip(found, candidates, strict=True)
    ]


def _marking_members(result: Result, part: int) -> tuple[np.ndarray, np.ndarray]:
    """The column and position of each community's two best markers that are its own, in `part`."""
    network = result.network
    studied = studied_part(network)
    if abs(studied - part) != 1:
        studied = part - 1 if part else 1
    view = PartView(result, studied)
    columns, others = ranked_markers(view)
    nodes = view.neighbours[others]
    own = (network.node_parts[nodes] == part) & result.membership[nodes, columns]
    best = places_within(columns[own]) < 2
    return columns[own][best], nodes[own][best]


def community_titles(result: Result) -> list[str]:
    """Each community's name; until it has one, its namesakes. No two are equal."""
    titles = [community.name for community in result.communities]
    if all(titles):
        return titles
    for column, members in enumerate(namesakes(result)):
        if titles[column]:
            continue
        title = joined_names(members) or "Empty"
        while title in titles:
            title += f" ({result.numbers[column]})"
        titles[column] = title
    return titles


def numbered_titles(result: Result) -> dict[int, str]:
    """By its number, each community's title with that number in front, as "2: Old guard"."""
    titles = zip(result.numbers.tolist(), community_titles(result), strict=True)
    return {number: f"{number}: {title}" for number, title in titles}


def column_of(result: Result, number: int) -> int:
    """The column of the community with this number. Raises InputError if there is none."""
    numbers = result.numbers.tolist()
    if isinstance(number, bool) or number not in numbers:
        raise InputError(
            f"There is no community {number!r}. Give one of {', '.join(map(str, numbers))}."
        )
    return numbers.index(number)


def with_shown_names(table: pd.DataFrame, network: Network, *columns: str) -> pd.DataFrame:
    """A table for reading, in which these columns have the nodes' names as they are shown."""
    if network.shown_names == network.node_names:
        return table
    shown = dict(zip(network.node_names, network.shown_names, strict=True))
    return table.assign(**{column: table[column].map(shown) for column in columns})
