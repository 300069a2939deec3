"""Cytoscape's SIF: on each line a node, a relation, then one or more other nodes."""

from contextlib import suppress
from dataclasses import replace

from wsbmf_core.building.from_links import network_from_pairs
from wsbmf_core.building.record import Reading
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.formats import tokens
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.guessing.words import names_nodes
from wsbmf_core.reading.tables.shared_names import settle_shared_names
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.wording import counted


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    # The format's rule: if there is a tab anywhere, spaces are part of the names.
    lines = tokens.tabbed_lines(text if "\t" in text else text.replace(" ", "\t"))
    rows = {number: [cell for cell in cells if cell] for number, cells in lines}
    if short := [number for number, row in rows.items() if len(row) == 2]:
        raise reading.error("a link needs a node, a relation and another node.", short[0])
    first = next(iter(rows), 0)
    if len(rows.get(first, ())) == 3 and all(map(_is_title, rows[first][::2])):
        reading.note(f"Line {first} is a header.")
        del rows[first]
    targets = {name for row in rows.values() for name in row[2:]}
    sources = dict.fromkeys(row[0] for row in rows.values() if row[1:] or row[0] not in targets)
    if n_lone := len(sources.keys() - {row[0] for row in rows.values() if row[1:]}):
        reading.note(f"Put {counted(n_lone, 'node')} without links on the first side.")
    triples = ((row[0], name, 1.0) for row in rows.values() for name in row[2:])
    relations = [row[1] for row in rows.values() for _ in row[2:]]
    network = network_from_pairs(triples, reading, ("sources", "targets"), (sources, ()), relations)
    if reading.options.side_by is None and not targets.isdisjoint(sources):
        # The links may only be written in either direction.
        trial = replace(reading, options=replace(reading.options, side_by="links"))
        with suppress(InputError):
            network, reading.tagged = settle_shared_names(network, trial), trial.tagged
            return network
    return settle_shared_names(network, reading)


def _is_title(cell: str) -> bool:
    return cell.lower().startswith("participant_") or (names_nodes(cell) and not cell.isupper())
