"""What the analyses mean, in the same words on the Communities page and in the report."""

from __future__ import annotations

import pandas as pd

from wsbmf_core.analysis.roles import CONNECTOR_C, HUB_Z, ROLES
from wsbmf_core.analysis.significance import Significance
from wsbmf_core.wording import counted


def significance_sentences(found: Significance) -> tuple[str, str]:
    """One for the fit's own statistic, and one for modularity."""
    return (
        f"The fit has {found.summary()}.",
        f"The most modular split has Barber's {found.modularity.summary()}. "
        f"These communities have {found.own_modularity:.3f}.",
    )


def null_model_note(found: Significance) -> str:
    return (
        f"{found.null_model} p is the share that do as well as the network, counting itself, so "
        f"it cannot be below {1 / (found.n_shuffles + 1):.2g}."
    )


def roles_note(roles: pd.DataFrame) -> str:
    network_hubs, module_hubs, connectors = (
        counted(int((roles["role"] == role).sum()), role) for role in ROLES[:0:-1]
    )
    return (
        f"The network has {connectors}, {module_hubs} and {network_hubs}. c says how evenly a "
        "node's links spread over the communities, and z how many it has inside its own, against "
        f"the others of its part there. A connector has c above {CONNECTOR_C}, a module hub z "
        f"above {HUB_Z}, and a network hub both (Olesen et al. 2007). Weights do not count here. "
        "With fewer than three communities, there can hardly be a connector."
    )


def missing_links_note(table: pd.DataFrame) -> str:
    if table.empty:
        return "Every cell has a link."
    partly = " The network is so large that only its best-linked nodes were searched."
    return (
        "The cells without a link where one is likeliest, going by the nodes' numbers of links, "
        "their shared partners and their communities. The score ranks them, and is not a "
        f"probability.{partly * (not table.attrs['complete'])}"
    )
