"""A series of networks: cut one into periods, put them in order, and pool them again."""

from __future__ import annotations

import calendar
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core.building.chain import has_numbered_nodes, is_titled, reversed_network
from wsbmf_core.building.from_matrix import from_matrix
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import factorized, natural_order
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network

Series = dict[str, Network | None]
"""Networks by their period's label, in order. A period without links is None."""

_MONTHS = {
    name.lower(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if name
}


def cut_into_periods(network: Network, links: Links) -> Series:
    """Each period of `links`, with those nodes of `network` that its lines mention."""
    assert links.periods is not None
    names = [np.array(part, dtype=object) for part in network.names]
    labels = {title: np.array(each, dtype=object) for title, each in network.attributes.items()}
    order = np.argsort(links.periods.codes, kind="stable")
    ends = np.searchsorted(links.periods.codes[order], np.arange(1, len(links.periods.categories)))
    series: Series = dict.fromkeys(links.periods.categories)
    for label, lines in zip(series, np.split(order, ends), strict=True):
        own = links.take(lines)
        if (own.weights > 0).any():
            rows, sources = np.unique(own.sources, return_inverse=True)
            columns, targets = np.unique(own.targets, return_inverse=True)
            matrix = Links(sources, targets, own.weights).matrix((len(rows), len(columns)))
            positions = np.r_[rows, network.shape[0] + columns]
            series[label] = replace(
                from_matrix(matrix, names[0][rows], names[1][columns]),
                part_names=network.part_names,
                notes=network.notes,
                attributes={title: tuple(each[positions]) for title, each in labels.items()},
            )
    return series


def in_time_order(labels: Sequence[str]) -> list[str]:
    """Sort labels that differ only in their numbers or months. Others keep their order.

    >>> in_time_order(["Mar 2020", "Dec 2019", "Jan 2020"]), in_time_order(["spring", "autumn"])
    (['Dec 2019', 'Jan 2020', 'Mar 2020'], ['spring', 'autumn'])
    """

    def key(label: str) -> list[str | float]:
        label = re.sub(
            r"[a-z]+",
            lambda word: f" {_MONTHS[word[0]]} " if word[0] in _MONTHS else word[0],
            label.lower(),
        )
        years = re.findall(r"(?<![0-9])(?:1[5-9]|20)[0-9]{2}(?![0-9])", label)
        return ["", float(years[0]) if years else 0.0, *natural_order(label)]

    keys = {label: key(label) for label in labels}
    is_alike = len({tuple(each[::2]) for each in keys.values()}) == 1
    return sorted(labels, key=keys.__getitem__) if is_alike else list(labels)


def have_same_sides(networks: Sequence[Network]) -> bool:
    """Whether each has the two sides of the first, where a chain's next file has only one."""
    first = networks[0]
    if len(networks) < 2 or any(len(n.shape) != 2 or has_numbered_nodes(n) for n in networks):
        return False

    def is_same(other: Network, side: int) -> bool:
        titles = first.part_names[side], other.part_names[side]
        if all(map(is_titled, titles)) and titles[0].casefold() == titles[1].casefold():
            return True
        ours, theirs = {*first.names[side]}, {*other.names[side]}
        shared = {name for name in ours & theirs if not name.isdecimal()}
        # Numbers overlap between any two parts, so they must agree, and only on their own side.
        if not all(map(is_titled, titles)) and _alike(ours, theirs):
            shared = shared if _alike(ours, {*first.names[1 - side]}) else ours & theirs
        pairs_off = any(n.degrees.max() == 1 and n.n_links > 3 for n in (first, other))
        return len(shared) * 3 >= min(first.shape[side], other.shape[side]) and not pairs_off

    return all(is_same(other, 0) and is_same(other, 1) for other in aligned(networks)[1:])


def _alike(a: set[str], b: set[str]) -> bool:
    return len(a & b) >= 0.8 * len(a | b)


def aligned(networks: Sequence[Network]) -> list[Network]:
    """Each with its sides in the order of the first."""
    first = networks[0]
    sides = [set(names) for names in first.names]

    def fit(other: Network, step: int) -> tuple[int, int]:
        titles = zip(first.part_names, other.part_names[::step], strict=False)
        names = zip(sides, other.names[::step], strict=False)
        return (
            sum(is_titled(a) and a.casefold() == b.casefold() for a, b in titles),
            sum(not name.isdecimal() for own, theirs in names for name in own.intersection(theirs)),
        )

    return [reversed_network(n) if fit(n, -1) > fit(n, 1) else n for n in networks]


def pooled(periods: Mapping[str, Network] | Sequence[Network]) -> Network:
    """One network of all the periods' nodes, with the weights of their links added up."""
    networks = list(periods.values() if isinstance(periods, Mapping) else periods)
    if len({len(network.shape) for network in networks}) > 1:
        raise InputError("These networks differ in their number of parts. Read them one by one.")
    first, sizes = networks[0], np.array([network.shape for network in networks])
    places, names = [], []
    for p in range(len(first.shape)):
        codes, distinct = factorized([name for network in networks for name in network.names[p]])
        places.append(np.split(codes, np.cumsum(sizes[:-1, p])))
        names.append(tuple(distinct))

    def added(blocks: Sequence[sparse.csr_array], p: int) -> sparse.csr_array:
        cells = [block.tocoo() for block in blocks]
        rows, columns = (
            np.concatenate(
                [at[c.coords[axis]] for at, c in zip(places[p + axis], cells, strict=True)]
            ).astype(np.int32)
            for axis in (0, 1)
        )
        shape = len(names[p]), len(names[p + 1])
        return sparse.csr_array((np.concatenate([c.data for c in cells]), (rows, columns)), shape)

    steps = range(len(names) - 1)
    weights = [added([n.link_weights[p] for n in networks], p) for p in steps]
    present = [np.zeros((len(own), len(networks)), dtype=bool) for own in names]
    for is_present, at in zip(present, places, strict=True):
        is_present[np.concatenate(at), np.repeat(range(len(at)), list(map(len, at)))] = True
    unknown = []
    for p in steps:
        # A pair is unknown if it is so in every period that has both its nodes.
        block = added([network.unknown[p].astype(np.int32) for network in networks], p)
        rows, columns = block.tocoo().coords
        block.data = block.data == (present[p][rows] & present[p + 1][columns]).sum(axis=1)
        block.eliminate_zeros()
        unknown.append(block)
    starts = np.cumsum([0, *map(len, names)])
    labels: dict[str, np.ndarray] = {}
    for i, network in enumerate(networks):
        positions = np.concatenate(
            [start + at[i] for start, at in zip(starts, places, strict=False)]
        )
        for title, own in network.attributes.items():
            known = labels.setdefault(title, np.full(starts[-1], "", dtype=object))
            known[positions] = np.where(
                known[positions] == "", np.array(own, dtype=object), known[positions]
            )
    return Network(
        tuple(names),
        tuple(weights),
        tuple(unknown),
        first.part_names,
        notes=tuple(dict.fromkeys(note for network in networks for note in network.notes)),
        attributes={title: tuple(each) for title, each in labels.items()},
    )
