"""Constraints and pins as the CSV files that ``read_constraints`` and ``read_pins`` read."""

from __future__ import annotations

import csv
from collections.abc import Sequence

import pandas as pd

from wsbmf_core.constraints import Pair
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.writing.spreadsheets import csv_bytes

_COLUMNS = ("a", "b", "kind", "gamma", "a_part", "b_part")


def constraints_bytes(network: Network, pairs: Sequence[Pair]) -> bytes:
    names, parts = network.node_names, [network.part_names[p] for p in network.node_parts]
    rows = [(names[a], names[b], kind, gamma, parts[a], parts[b]) for a, b, kind, gamma in pairs]
    return csv_bytes(pd.DataFrame(rows, columns=_COLUMNS), quoting=csv.QUOTE_NONNUMERIC)


def pins_bytes(network: Network, pins: Sequence[Pin]) -> bytes:
    rows = [
        (network.node_names[node], name, network.part_names[network.node_parts[node]])
        for node, names in pins
        for name in names
    ]
    table = pd.DataFrame(rows, columns=["node", "community", "part"])
    return csv_bytes(table, quoting=csv.QUOTE_NONNUMERIC)
