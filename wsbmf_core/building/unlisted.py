"""Lists in which a pair that is not mentioned is unknown, as where each saw only some items."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.hints import hint
from wsbmf_core.building.links import Links
from wsbmf_core.building.names import factorized
from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK, original_name
from wsbmf_core.network import Network

# The measured peak of reading and fitting. Each unknown pair is stored, as a link is.
_BYTES_PER_PAIR = 180


def with_unlisted_unknown(links: Links, shape: tuple[int, ...], name: str) -> Links:
    """`links`, and an unknown one for each pair that they do not mention.

    With periods, the pairs are those among the nodes that each period mentions.
    """
    if links.periods is None:
        groups = [(-1, links, np.arange(shape[0]), np.arange(shape[1]))]
    else:
        periods = [
            (p, links.take(links.periods.codes == p)) for p in pd.unique(links.periods.codes)
        ]
        groups = [(p, own, np.unique(own.sources), np.unique(own.targets)) for p, own in periods]
    n_kinds = 1 if links.kinds is None else len(links.kinds.categories)
    _check_size(sum(len(rows) * len(columns) for _, _, rows, columns in groups) * n_kinds, name)

    sources, targets, period_codes = [links.sources], [links.targets], []
    for period, own, rows, columns in groups:
        is_unlisted = np.ones((len(rows), len(columns)), dtype=bool)
        is_unlisted[rows.searchsorted(own.sources), columns.searchsorted(own.targets)] = False
        at_rows, at_columns = np.nonzero(is_unlisted)
        sources.append(rows[at_rows])
        targets.append(columns[at_columns])
        period_codes.append(np.full(len(at_rows), period, dtype=np.int16))
    added = np.concatenate(period_codes)
    return Links(
        np.concatenate(sources, dtype=np.int32),
        np.concatenate(targets, dtype=np.int32),
        np.r_[links.weights, np.full(len(added), np.nan)],
        kinds=_extended(links.kinds, np.full(len(added), -1, dtype=np.int16)),
        periods=_extended(links.periods, added),
    )


def with_unmet_pairs_unknown(pooled: Network, networks: Sequence[Network]) -> Network:
    """`pooled`, in which two nodes that none of `networks` has together are an unknown pair."""
    if len(pooled.shape) != 2:
        return pooled
    _check_size(pooled.shape[0] * pooled.shape[1], "The pooled files")
    is_unmet = np.ones(pooled.shape, dtype=bool)
    for network in networks:
        places = (pd.Index(pooled.names[p]).get_indexer(pd.Index(network.names[p])) for p in (0, 1))
        is_unmet[np.ix_(*places)] = False
    is_unknown = is_unmet | pooled.unknown[0].astype(bool).toarray()
    if KIND_OF_LINK in pooled.attributes:
        # A file lacks the copy for a kind that nobody in it chose, though it knows of the pair.
        kinds = pooled.attributes[KIND_OF_LINK][pooled.slices[1]]
        originals = factorized([*map(original_name, pooled.names[1], kinds)])[0]
        is_unknown = pd.DataFrame(is_unknown.T).groupby(originals).all().to_numpy()[originals].T
    return replace(pooled, unknown=(sparse.csr_array(is_unknown),))


def _extended(tag: pd.Categorical | None, codes: np.ndarray) -> pd.Categorical | None:
    return (
        None if tag is None else pd.Categorical.from_codes(np.r_[tag.codes, codes], tag.categories)
    )


def _check_size(n_pairs: int, name: str) -> None:
    if n_pairs > limits.MAX_LINKS:
        raise InputError(
            f"{name}: with {hint('unlisted', 'unknown')}, {n_pairs:,} pairs would have to be "
            f"stored, which needs about {n_pairs * _BYTES_PER_PAIR / 1e9:,.1f} GB to fit. "
            f"The limit is {limits.MAX_LINKS:,}. Keep only the nodes with many links in the "
            f"file, or use {hint('unlisted', 'zero')}."
        )
