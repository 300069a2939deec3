"""Gene sets in GMT: on each line a name, a description, then the members, between tabs."""

import re

from wsbmf_core.building.from_links import network_from_pairs
from wsbmf_core.building.names import unique_names
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens
from wsbmf_core.reading.source import File
from wsbmf_core.reading.text.decoding import decode

# Enrichr writes a weight after each member.
_WEIGHTED = re.compile(r"(.+),(\d+(?:\.\d+)?)")


def read(file: File, reading: Reading) -> Network:
    sets = [cells for _, cells in tokens.tabbed_lines(decode(file.data, reading))]
    if not any(len(cells) > 2 for cells in sets):
        raise reading.error("no line has a name, a description and members, with tabs between.")
    names = unique_names([cells[0] for cells in sets])
    triples = (
        (name, *_member(cell))
        for name, cells in zip(names, sets, strict=True)
        for cell in dict.fromkeys(cells[2:])
        if cell
    )
    return network_from_pairs(triples, reading, ("sets", "members"), (names, ()))


def _member(cell: str) -> tuple[str, float]:
    weighted = _WEIGHTED.fullmatch(cell)
    return (weighted[1], float(weighted[2])) if weighted else (cell, 1.0)
