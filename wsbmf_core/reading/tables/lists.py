"""Read a table in which each row lists names: after a node of its own, or as a basket."""

import numpy as np

from wsbmf_core.building.from_links import network_from_links
from wsbmf_core.building.links import Links
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.tables.missing import missing_codes
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.tables.tags import with_tags
from wsbmf_core.reading.tables.words import names_nodes
from wsbmf_core.reading.text.grid import Grid


def read_lists(table: Table, reading: Reading) -> Network:
    header = table.settle_header(names_nodes(table.first[0]) or table.has_numbered_titles, reading)
    body = table.grid.take_rows(slice(int(header), None))
    if not body.codes[:, 0].all():
        line = body.lines[np.argmin(body.codes[:, 0])]
        raise reading.error("the first cell is blank. Begin each row with its node.", line)
    parts = table.first[0] or "rows" if header else "rows", "columns"
    return listed_network(
        table, body, SideSpec((0,)), SideSpec(tuple(range(1, body.width))), parts, reading
    )


def read_baskets(table: Table, reading: Reading) -> Network:
    top = table.grid.codes[0]
    is_unseen = not np.isin(top[top > 0], table.grid.codes[1:]).any()
    are_titles = table.has_numbered_titles or all(map(names_nodes, filter(None, table.first)))
    header = table.settle_header(is_unseen and are_titles, reading)
    body = table.grid.take_rows(slice(int(header), None))
    items = SideSpec(tuple(range(body.width)))
    return listed_network(table, body, SideSpec(()), items, ("baskets", "items"), reading)


def listed_network(
    table: Table,
    body: Grid,
    owners: SideSpec,
    listed: SideSpec,
    parts: tuple[str, str],
    reading: Reading,
) -> Network:
    if not listed.columns:
        raise reading.error("there is only one column, so no row lists any links.")
    missing = missing_codes(body, (owners, listed), reading)
    first, second = (side.members(body, reading.name, missing) for side in (owners, listed))
    at, sources, targets = first.paired_with(second, reading.name)
    links = with_tags(Links(sources, targets, np.ones(len(at)), body.lines[at]), table, reading)
    return network_from_links(links, first.names, second.names, reading, parts)
