"""Put new nodes into the communities of a result, and move nobody else."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from wsbmf_core.analysis.labels import community_titles
from wsbmf_core.analysis.profiles import (
    Profiles,
    ProfilesForNew,
    Scale,
    neighbours_of,
    role_rates,
    rows_of,
)
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.network import Network
from wsbmf_core.reading.newcomers import newcomers
from wsbmf_core.result import Result
from wsbmf_core.wording import counted, some_of


def placed(result: Result, data: Any, part: int | str = 0) -> Result:
    """The new nodes in `data` as a result of their own, with the communities of `result`."""
    part = result.network.part_index(part)
    new, profiles, links, scores = _scored(result, data, part)
    order, taken = _taken(result, part, profiles, links, scores)
    inside, linked = taken[:, 0], np.diff(links.indptr) > 0
    membership = np.zeros(scores.shape, dtype=bool)
    np.put_along_axis(membership, order[:, :2], taken, axis=1)

    alone = [new.names[0][node] for node in np.flatnonzero(~linked)]
    note = (
        f"No known link, and so no community, for {counted(len(alone), 'node')}: {some_of(alone)}."
    )
    return replace(
        result,
        network=Network(new.names[:1], (), (), new.part_names[:1], notes=new.notes),
        membership=membership,
        strength=following(profiles.shares(order, links), membership, order[:, 0]),
        reason=(
            f"Placed {counted(len(inside), 'new node')}, with "
            f"{counted(taken[:, 1:].sum(), 'overlapping node')} and "
            f"{counted((~inside).sum(), 'outlier')}."
        ),
        pairs=(),
        gammas=np.zeros(0),
        pins=(),
        certainty=None,
        unsteered=None,
        notes=(*new.notes, *[note] * bool(alone)),
    )


def placed_frame(result: Result, data: Any, part: int | str = 0) -> pd.DataFrame:
    """The table of the new nodes, with its notes in ``attrs``. Names left out give a warning."""
    found = placed(result, data, part)
    _warn(found.network)
    table = found.to_frame()
    table.attrs["notes"] = [*found.notes]
    return table


def predicted(result: Result, data: Any, part: int | str = 0) -> np.ndarray:
    """The column `community` of that table, without the work on the others."""
    part = result.network.part_index(part)
    new, profiles, links, scores = _scored(result, data, part)
    order, taken = _taken(result, part, profiles, links, scores)
    _warn(new)
    return np.where(taken[:, 0], result.numbers[order[:, 0]], -1)


def named_frame(found: Result, result: Result) -> pd.DataFrame:
    """The table of what `placed` found, with the titles that its communities have in `result`."""
    titles = np.array([*community_titles(result), ""], dtype=object)
    return found.to_frame().assign(community_name=titles[found.labels])


def mean_evidence(result: Result, data: Any, part: int | str = 0) -> float:
    """How much likelier the communities make a new node's links than degrees alone, in nats."""
    return float(
        logsumexp(_scored(result, data, result.network.part_index(part))[-1], axis=1).mean()
    )


def _scored(result: Result, data: Any, part: int) -> tuple[Network, Profiles, Any, np.ndarray]:
    network = result.network
    new, weights = newcomers(data, network, part), rows_of(network.link_weights, part)
    scale = Scale.of(weights, result.weighted)
    own, theirs = result.labels[network.slices[part]], result.labels[neighbours_of(network, part)]
    profiles = ProfilesForNew(scale(weights), own, theirs, result.k)
    links = scale(new.link_weights[0])
    if not (seen := weights.sum(axis=0) > 0).all():
        # A neighbour that had no link says nothing of any community.
        links = links.multiply(seen).tocsr()
        links.eliminate_zeros()
    scores = profiles.scores(links) + np.log(profiles.sizes)
    if new.n_unknown:
        scores += profiles.unseen(links, new.unknown[0])
    return new, profiles, links, scores


def _taken(
    result: Result, part: int, profiles: Profiles, links: Any, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's communities from the likeliest, and whether it is in the first and the second.

    One community, the best two and none compete for it, as often as `result` has such nodes.
    """
    one, two, none = np.log(role_rates(result.membership[result.network.slices[part]]))
    order = np.argsort(-scores, axis=1, kind="stable")
    single = scores.max(axis=1) + one
    double = profiles.mixed(order, links) + np.log(profiles.pair_prior(order)) + two
    inside = (np.diff(links.indptr) > 0) & ((np.maximum(single, double) > none) | (result.k == 1))
    return order, np.c_[inside, inside & (double > single)][:, : result.k]


def _warn(new: Network) -> None:
    for note in new.notes:
        warnings.warn(note, stacklevel=4)
