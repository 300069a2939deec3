"""A corner of the network, as it was read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.network import Network

_ROWS, _COLUMNS = 6, 8


def network_corner(network: Network, as_links: bool) -> pd.DataFrame:
    """The first links, or the first rows and columns with ? for unknown."""
    rows, columns = network.names[:2]
    if as_links:
        weights = network.weights[0]
        at = np.arange(min(_ROWS, weights.nnz))
        sources = np.searchsorted(weights.indptr, at, side="right") - 1
        links = zip(sources, weights.indices[at], weights.data[at], strict=True)
        titles = [*network.part_names[:2], "weight of the link"]
        return pd.DataFrame([(rows[a], columns[b], f"{w:g}") for a, b, w in links], columns=titles)
    block = np.s_[:_ROWS, :_COLUMNS]
    cells = np.char.mod("%g", network.weights[0][block].toarray())
    cells[network.unknown[0][block].toarray()] = "?"
    return pd.DataFrame(cells, index=list(rows[:_ROWS]), columns=list(columns[:_COLUMNS]))
