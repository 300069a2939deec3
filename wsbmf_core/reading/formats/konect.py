"""KONECT's out.* files."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from wsbmf_core import limits
from wsbmf_core.building.from_graph import network_from_graph
from wsbmf_core.building.from_links import network_from_links
from wsbmf_core.building.record import Reading
from wsbmf_core.building.unsplit_graph import UnsplitGraph
from wsbmf_core.network import Network
from wsbmf_core.reading.formats.id_pairs import read_pairs, split_numbers
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.wording import counted

_HEADER = re.compile(r"\s*% *(\w+).*(?:\n\s*%[ \t]*(\d{1,20})[ \t]+(\d{1,20})[ \t]+(\d{1,20})\b)?")


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    kind, *sizes = header.groups("0") if (header := _HEADER.match(text)) else ("bip", 0, 0, 0)
    n_links, n_rows, n_columns = map(int, sizes)
    one_mode = kind in ("sym", "asym")
    limits.check_counts(reading.name, nodes=n_rows + n_columns * (not one_mode), links=n_links)
    links = read_pairs(split_numbers(text, reading), reading)
    if n_links > len(links):
        reading.note(
            f"The header promises {counted(n_links, 'link')}; the file has {len(links):,}."
        )
    if one_mode:
        ends, names = _nodes(np.concatenate([links.sources, links.targets]), n_rows)
        links = replace(links, sources=ends[: len(links)], targets=ends[len(links) :])
        return network_from_graph(UnsplitGraph(names, links), reading)
    sources, rows = _nodes(links.sources, n_rows)
    targets, columns = _nodes(links.targets, n_columns)
    return network_from_links(
        replace(links, sources=sources, targets=targets), rows, columns, reading
    )


def _nodes(ids: np.ndarray, declared: int) -> tuple[np.ndarray, list[str]]:
    """The position of each id, and the names. Without a fitting size, only ids in use count."""
    if ids.min() >= 1 and ids.max() <= declared:
        return ids - 1, [str(i) for i in range(1, declared + 1)]
    used, positions = np.unique(ids, return_inverse=True)
    return positions, [str(i) for i in used.tolist()]
