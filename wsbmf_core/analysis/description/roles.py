"""What each node does for its own community, and between communities."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.result import Result

CONNECTOR_C = 0.62
HUB_Z = 2.5
ROLES = ("peripheral", "connector", "module hub", "network hub")


def node_roles(result: Result) -> pd.DataFrame:
    """A row for each node, with its c and z (Guimerà and Amaral 2005; Olesen et al. 2007).

    Among-module connectivity is c = 1 − Σ_t (k_it / k_i)², where k_it of the node's k_i links go
    to main community t; the outliers count as one more. Within-module degree z is k_is, for its own
    community s, in sample standard deviations above the mean of that community's nodes of the
    same part. It is 0 where those are all alike, and for an outlier.
    """
    network, n = result.network, result.network.n_nodes
    groups = result.labels % (result.k + 1)
    members = sparse.csr_array((np.ones(n), groups, np.arange(n + 1)), shape=(n, result.k + 1))
    links = network.adjacency @ members
    squares = np.square(network.degrees, dtype=float)
    c = (squares - links.power(2).sum(axis=1)) / np.maximum(squares, 1)
    inside = pd.Series(links.multiply(members).sum(axis=1) * (result.labels >= 0))
    peers = inside.groupby([groups, network.node_parts])
    z = ((inside - peers.transform("mean")) / peers.transform("std")).fillna(0.0).to_numpy()
    roles = np.array(ROLES)[(c > CONNECTOR_C) + 2 * (z > HUB_Z)]
    return pd.DataFrame(
        {
            "node": network.node_names,
            "part": np.array(network.part_names, dtype=object)[network.node_parts],
            "community": np.r_[result.numbers, -1][result.labels],
            "c": c,
            "z": z,
            "role": np.where(result.labels < 0, "outlier", roles),
        }
    )
