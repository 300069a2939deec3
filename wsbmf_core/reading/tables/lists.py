"""Read a table in which each row names a node and then all that it is linked to."""

import numpy as np
import pandas as pd

from wsbmf_core.building.links import Links, network_from_links
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.table import Table
from wsbmf_core.reading.tables.words import names_nodes


def read_lists(table: Table, reading: Reading) -> Network:
    header = table.settle_header(names_nodes(table.first[0]), reading)
    body = table.grid.take_rows(slice(int(header), None))
    if not body.codes[:, 0].all():
        line = body.lines[np.argmin(body.codes[:, 0])]
        raise reading.error("the first cell is blank. Begin each row with its node.", line)
    owners, owner_codes = pd.factorize(body.codes[:, 0])
    rows, columns = np.nonzero(body.codes[:, 1:])
    targets, target_codes = pd.factorize(body.codes[rows, columns + 1])
    return network_from_links(
        Links(owners[rows], targets, np.ones(len(rows))),
        body.texts[owner_codes].tolist(),
        body.texts[target_codes].tolist(),
        reading,
        (table.first[0] or "rows" if header else "rows", "columns"),
    )
