"""From a grid of cells, out of a text file, a workbook or a data frame, to a Network.

There are two steps. `guessing` fills in what the options leave open, and proposes a `Plan` or asks.
`linking` follows the plan, and guesses nothing.
"""

from __future__ import annotations

from wsbmf_core.building.questions import asking
from wsbmf_core.building.record import Reading, TableRecord
from wsbmf_core.network import Network
from wsbmf_core.reading.tables.cell_range import cut_to_range
from wsbmf_core.reading.tables.guessing import propose
from wsbmf_core.reading.tables.linking import follow
from wsbmf_core.reading.tables.node_table import NodeTable, with_node_table
from wsbmf_core.reading.tables.shared_names import settle_shared_names
from wsbmf_core.reading.text.grid import Grid


def read_table(
    grid: Grid,
    reading: Reading,
    node_table: NodeTable | None = None,
    has_header: bool | None = None,
    layout: str | None = None,
) -> Network:
    """Give `has_header` and `layout` where the format tells them. The options still prevail."""
    if reading.collected is not None:
        reading.collected.append((str(reading.settled.get("sheet") or ""), grid))
        raise reading.error("the table was only collected.")

    def read(trial: Reading) -> Network:
        trial.table = TableRecord(grid)
        plan = propose(cut_to_range(grid, trial), has_header, layout, trial)
        network = follow(plan, trial)
        if node_table:
            return with_node_table(network, node_table, trial)
        return settle_shared_names(network, trial)

    return asking(read, reading)
