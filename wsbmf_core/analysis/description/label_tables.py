"""A known label against the communities: categories as shares, and numbers as sums and medians."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wsbmf_core.analysis.description.part_view import share
from wsbmf_core.network import Network
from wsbmf_core.result import Result
from wsbmf_core.wording import amount

_MOST_CODES = 12
_MOSTLY_POSITIVE = 0.8
# A code such as 007 is no number.
_NUMBER = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")


def labels_in(network: Network, part: int) -> list[str]:
    """The titles of the known labels that some node of `part` has."""
    nodes = network.slices[part]
    return [title for title, labels in network.attributes.items() if any(labels[nodes])]


def are_codes(labels: Sequence[str]) -> bool:
    """Whether these are a few whole numbers, which pages and reports show as categories.

    >>> are_codes(["1", "2", "", "1"]), are_codes(["1.5", "2"])
    (True, False)
    """
    values = set(labels) - {""}
    return len(values) <= _MOST_CODES and all(value.lstrip("-").isdecimal() for value in values)


def are_numbers(labels: Sequence[str]) -> bool:
    """Whether every label that is not empty is a plain number.

    >>> are_numbers(["12.5", "", "-3"]), are_numbers(["12", "007"])
    (True, False)
    """
    return any(labels) and all(_NUMBER.fullmatch(text.strip()) for text in set(labels) if text)


def label_frame(
    result: Result, title: str, part: int | None = None, categories: bool = False
) -> pd.DataFrame:
    """The label with this title in each community. See ``WSBMF.label_frame``."""
    labels, network = result.network.known_label(title), result.network
    values = np.array(labels, dtype=object)
    counted = values != ""
    if part is not None:
        counted &= network.node_parts == part
    nodes = pd.DataFrame(
        {
            "community": np.r_[result.numbers, -1][result.labels[counted]],
            "value": pd.Series(values[counted], dtype=object),
        }
    )
    return _categories(nodes) if categories or not are_numbers(labels) else _numbers(nodes)


def _categories(nodes: pd.DataFrame) -> pd.DataFrame:
    """In each community, the value whose share most exceeds that elsewhere comes first."""
    table = nodes[nodes["community"] >= 0].groupby(["community", "value"]).size()
    table = table.reset_index(name="count")
    inside = table["community"].map(nodes["community"].value_counts()).to_numpy(float)
    everywhere = table["value"].map(nodes["value"].value_counts()).to_numpy(float)
    counts = table["count"].to_numpy()
    table["share"] = share(counts, inside)
    table["share_elsewhere"] = share(everywhere - counts, len(nodes) - inside)
    order = np.lexsort((table["share_elsewhere"] - table["share"], table["community"]))
    return table.iloc[order].reset_index(drop=True)


def _numbers(nodes: pd.DataFrame) -> pd.DataFrame:
    values = nodes["value"].astype(float)
    table = values.groupby(nodes["community"]).agg(["count", "sum", "mean", "median"])
    # A few refunds leave shares of the sum meaningful. Values on both sides of zero do not.
    is_amount = values.sum() > _MOSTLY_POSITIVE * values.abs().sum()
    # Nor do values that all lie far from zero, as years do.
    is_amount &= values.min() <= values.max() / 2
    table["sum_share"] = table["sum"] / values.sum() if is_amount else np.nan
    return table.drop(index=-1, errors="ignore").reset_index()


def banded(labels: Sequence[str], most: int) -> tuple[list[str], np.ndarray]:
    """Numbers in up to `most` bands with about as many nodes each, the lowest first.

    Returns each band's range, and each node's band; -1 for a node without the label.

    >>> banded(["5", "", "1.5", "2", "900"], 2)
    (['1.5 to 2', '5 to 900'], array([ 1, -1,  0,  0,  1]))
    """
    known = np.array([bool(label) for label in labels])
    values = np.array([float(label) for label in labels if label])
    # Equal values share a band, however many they are.
    below = np.searchsorted(np.sort(values), values)
    bands = np.full(len(labels), -1)
    bands[known] = np.unique(below * most // len(values), return_inverse=True)[1]
    ranges = pd.Series(values).groupby(bands[known]).agg(["min", "max"]).to_numpy()
    return [" to ".join(dict.fromkeys(map(amount, ends))) for ends in ranges], bands
