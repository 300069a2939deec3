"""Put new nodes into the communities of a result, and move nobody else."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.method.refined.fitted import fitted_model
from wsbmf_core.network import Network
from wsbmf_core.reading.newcomers import newcomers
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, some_of


def placed(result: Result, data: Any, part: int | str = 0) -> Result:
    """The new nodes in `data` as a result of their own, with the communities of `result`."""
    part = result.network.part_index(part)
    new = newcomers(data, result.network, part)
    found = fitted_model(result).place(part, new.link_weights[0], new.unknown[0])
    sizes, notes = found.membership.sum(axis=1), new.notes
    if alone := [new.names[0][node] for node in np.flatnonzero(~found.strength.any(axis=1))]:
        who = f"{counted(len(alone), 'node')}: {some_of(alone)}"
        notes += (f"No known link, and so no community, for {who}.",)
    return replace(
        result,
        network=Network(new.names[:1], (), (), new.part_names[:1], notes=new.notes),
        membership=found.membership,
        strength=found.strength,
        reason=(
            f"Placed {counted(len(sizes), 'new node')}, with "
            f"{counted(np.sum(sizes > 1), 'overlapping node')} and "
            f"{counted(np.sum(sizes == 0), 'outlier')}."
        ),
        pairs=(),
        gammas=np.zeros(0),
        pins=(),
        certainty=found.certainty,
        unsteered=None,
        notes=notes,
    )


def placed_frame(result: Result, data: Any, part: int | str = 0) -> pd.DataFrame:
    """The table of the new nodes, with its notes in ``attrs``. Names left out give a warning."""
    found = placed(result, data, part)
    _warn(found.network)
    table = found.to_frame()
    table.attrs["notes"] = [*found.notes]
    return table


def predicted(result: Result, data: Any, part: int | str = 0) -> np.ndarray:
    """The column `community` of that table."""
    found = placed(result, data, part)
    _warn(found.network)
    return np.r_[result.numbers, -1][found.labels]


def named_frame(found: Result, result: Result) -> pd.DataFrame:
    """The table of what `placed` found, with the titles that its communities have in `result`."""
    titles = np.array([*community_titles(result), ""], dtype=object)
    return found.to_frame().assign(community_name=titles[found.labels])


def mean_evidence(result: Result, data: Any, part: int | str = 0) -> float:
    """How much likelier the communities make a new node's links than degrees alone, in nats."""
    part = result.network.part_index(part)
    new = newcomers(data, result.network, part)
    fits = fitted_model(result).log_likelihood(part, new.link_weights[0], new.unknown[0])
    return float(fits.mean())


def _warn(new: Network) -> None:
    for note in new.notes:
        warnings.warn(note, stacklevel=4)
