"""What is really so of some nodes: it scores a result, and answers questions about pairs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.scores import nmi, overlapping_nmi
from wsbmf_core.analysis.description.label_tables import are_codes, are_numbers
from wsbmf_core.errors import InputError
from wsbmf_core.experiments.generators import PLANTED
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.network import Network
from wsbmf_core.result import Result, set_names

# A label gives another away if it leaves this share of the wrong guesses.
_GIVEN_AWAY = 0.2


@dataclass(frozen=True, eq=False)
class Truth:
    """The true classes of a network's nodes.

    Attributes:
        labels: One for each node; "" where it is not known.
        are_sets: Whether a label lists classes, as the planted ones do: "0;2", or "none".
    """

    labels: np.ndarray
    are_sets: bool = False

    @classmethod
    def of_label(cls, title: str, labels: Sequence[str]) -> Truth:
        return cls(np.array(labels, dtype=object), title == PLANTED)

    @property
    def known(self) -> np.ndarray:
        return self.labels != ""

    @property
    def overlaps(self) -> bool:
        """Whether some node is in several classes, or in none."""
        return self.are_sets and any(
            len(self._classes(label)) != 1 for label in {*self.labels} - {""}
        )

    @property
    def measure(self) -> str:
        return "overlapping NMI" if self.overlaps else "NMI"

    def score(self, result: Result) -> float:
        """The `measure` over the nodes whose class is known, from 0 to 1."""
        known = self.known
        if not self.overlaps:
            return nmi(self.labels[known], result.labels[known])
        sets = [*map(self._classes, self.labels[known])]
        names = sorted(set().union(*sets))
        truth = np.array([[name in own for name in names] for own in sets], dtype=bool)
        return overlapping_nmi(truth, result.membership[known])

    def together(self, a: int, b: int) -> bool:
        """Whether the nodes at these positions share a class."""
        return bool(self._classes(self.labels[a]) & self._classes(self.labels[b]))

    def _classes(self, label: str) -> set[str]:
        return set(label.split(";")) - {"", "none"} if self.are_sets else {label}


def possible_truths(network: Network) -> list[str]:
    """The titles of the known labels that put nodes in classes. Amounts do not."""
    return [
        title
        for title, labels in network.attributes.items()
        if title != KIND_OF_LINK
        and len(set(labels) - {""}) > 1
        and (title == PLANTED or are_codes(labels) or not are_numbers(labels))
    ]


def giving_away(network: Network, truth: str) -> list[str]:
    """The other known labels that all but tell `truth`, as a party's code or a town its region."""
    classes, found = pd.Series(network.attributes[truth]), []
    for title in set(network.attributes) - {truth}:
        values = pd.Series(network.attributes[title])[classes != ""]
        if values.nunique() * 2 > len(values):
            continue
        counts = classes.groupby(values).value_counts()
        wrong = len(values) - counts.groupby(level=0).max().sum()
        wrong_without_it = len(values) - counts.groupby(level=1).sum().max()
        if wrong <= _GIVEN_AWAY * wrong_without_it:
            found.append(title)
    return sorted(found)


def as_truth(network: Network, given: Any) -> Truth:
    """From a label's title, classes by name or in order, or a boolean table of memberships."""
    if isinstance(given, str):
        truth = Truth.of_label(given, network.known_label(given))
    elif isinstance(given, Mapping) or _is_by_name(given):
        labels = np.full(network.n_nodes, "", dtype=object)
        for name, value in given.items():
            labels[network.positions(name if isinstance(name, tuple) else str(name))] = _text(value)
        truth = Truth(labels)
    else:
        truth = _in_order(network, np.asarray(given, dtype=object))
    if truth.known.sum() < 2:
        raise InputError(
            "The truth gives a class to fewer than two nodes, so nothing can be asked."
        )
    return truth


def _is_by_name(given: Any) -> bool:
    return isinstance(given, pd.Series) and not isinstance(given.index, pd.RangeIndex)


def _in_order(network: Network, values: np.ndarray) -> Truth:
    if values.ndim not in (1, 2) or len(values) not in (network.shape[0], network.n_nodes):
        given = f"has {len(values):,} entries" if values.ndim else f"is {values.item()!r}"
        raise InputError(
            f"The truth {given}. Give a known label's title, "
            f"or a class for each of the {network.shape[0]:,} {network.part_names[0]} or of all "
            f"{network.n_nodes:,} nodes."
        )
    labels = np.full(network.n_nodes, "", dtype=object)
    if values.ndim == 2 and values.shape[1] > 1:
        labels[: len(values)] = [text or "none" for text in set_names(values.astype(bool))]
        return Truth(labels, are_sets=True)
    labels[: len(values)] = [*map(_text, values.ravel())]
    return Truth(labels)


def _text(value: Any) -> str:
    return "" if pd.isna(value) else str(value)
