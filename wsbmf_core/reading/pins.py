"""Pins from CSV: the columns node and community, and optionally part."""

from __future__ import annotations

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.constraints import named_node, records
from wsbmf_core.reading.source import Source, load_file

PIN_COLUMNS = ("node", "community")


def read_pins(source: Source, network: Network) -> dict[int, list[str]]:
    r"""Read pins from a CSV file.

    Args:
        source: A path or an open file, with the columns `node` and `community`, both names, and
            `part` for a name that is in two. A node in two communities has two lines. A line with
            no community pins nothing.
        network: The Network whose nodes are named.

    Returns:
        What ``fit`` takes as `pins`: for each position, the names of its communities.

    >>> import io
    >>> from wsbmf_core import load_sample
    >>> read_pins(io.StringIO("node,community\nE1,Old guard"), load_sample("southern_women"))
    {18: ['Old guard']}
    """
    file = load_file(source)
    pins: dict[int, list[str]] = {}
    for line, cells in records(file, PIN_COLUMNS):
        if not cells["community"]:
            continue
        try:
            position = network.position(named_node(network, cells["node"], cells.get("part", "")))
        except InputError as error:
            way_out = " Here, use the column part." * ("ambiguous" in str(error))
            raise InputError(f"{file.name}, line {line}: {error}{way_out}") from None
        pins.setdefault(position, []).append(cells["community"])
    return pins
