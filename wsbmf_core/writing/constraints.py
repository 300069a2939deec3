"""Constraints as the CSV file that ``read_constraints`` reads."""

from __future__ import annotations

import csv
from collections.abc import Sequence

import pandas as pd

from wsbmf_core.constraints import Pair
from wsbmf_core.network import Network
from wsbmf_core.writing.spreadsheets import csv_bytes

_COLUMNS = ("a", "b", "kind", "gamma", "a_part", "b_part")


def constraints_bytes(network: Network, pairs: Sequence[Pair]) -> bytes:
    names, parts = network.node_names, [network.part_names[p] for p in network.node_parts]
    rows = [(names[a], names[b], kind, gamma, parts[a], parts[b]) for a, b, kind, gamma in pairs]
    return csv_bytes(pd.DataFrame(rows, columns=_COLUMNS), quoting=csv.QUOTE_NONNUMERIC)
