"""Plan a table in which each row lists names: after a node of its own, or as a basket."""

import numpy as np

from wsbmf_core.building.record import Reading
from wsbmf_core.reading.tables.guessing.missing import missing_codes
from wsbmf_core.reading.tables.guessing.table import Table
from wsbmf_core.reading.tables.guessing.words import names_nodes
from wsbmf_core.reading.tables.members import SideSpec
from wsbmf_core.reading.tables.plan import Listing, Plan
from wsbmf_core.reading.text.grid import Grid


def plan_lists(table: Table, reading: Reading) -> Plan:
    header = table.settle_header(names_nodes(table.first[0]) or table.has_numbered_titles, reading)
    body = table.grid.take_rows(slice(int(header), None))
    if not body.codes[:, 0].all():
        line = body.lines[np.argmin(body.codes[:, 0])]
        raise reading.error("the first cell is blank. Begin each row with its node.", line)
    parts = table.first[0] or "rows" if header else "rows", "columns"
    return listed_plan(
        table, body, SideSpec((0,)), SideSpec(tuple(range(1, body.width))), parts, reading
    )


def plan_baskets(table: Table, reading: Reading) -> Plan:
    top = table.grid.codes[0]
    is_unseen = not np.isin(top[top > 0], table.grid.codes[1:]).any()
    are_titles = table.has_numbered_titles or all(map(names_nodes, filter(None, table.first)))
    header = table.settle_header(is_unseen and are_titles, reading)
    body = table.grid.take_rows(slice(int(header), None))
    items = SideSpec(tuple(range(body.width)))
    return listed_plan(table, body, SideSpec(()), items, ("baskets", "items"), reading)


def listed_plan(
    table: Table,
    body: Grid,
    owners: SideSpec,
    listed: SideSpec,
    parts: tuple[str, str],
    reading: Reading,
) -> Plan:
    if not listed.columns:
        raise reading.error("there is only one column, so no row lists any links.")
    missing = missing_codes(body, (owners, listed), reading)
    return Plan(body, table.values, Listing(owners, listed, missing), parts)
