"""Give a network the labels of a table: ``Network.with_labels``."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wsbmf_core.building.questions import warn_of_ambiguity
from wsbmf_core.network import Network, Shaping
from wsbmf_core.reading.label_tables import LabelTable, label_table
from wsbmf_core.reading.labels import Labels, Matched, NoNamesMatch, match_labels


def labelled_network(network: Network, source: Any, part: int | str | None) -> Network:
    """`network` with the labels, and with notes on how they matched.

    If it was filtered or merged, the table may use the names from before or after, and the
    original gets the labels too, so that they outlast those steps.
    """
    table, original = label_table(source), network.original
    if not network.shaping:
        matched = match_labels(table, network, part)
        return _told(_with(network, matched.labels), matched, network)

    new, old = _tried(table, network, part), _tried(table, original, part)
    if new and new.is_by_order:
        old = None
    shown = new.labels if new else {}
    before = {title: _at(own, network.places_of_original) for title, own in shown.items()}
    if old:
        before = _joined(before, old.labels)
        shown = _joined(_of_members(before, network), shown)
    shaping = Shaping(_with(original, before), network.steps)
    labelled = replace(_with(network, shown), shaping=shaping)
    if old and not (new and len(new.unmatched) <= len(old.unmatched)):
        return _told(labelled, old, original)
    return _told(labelled, new or match_labels(table, network, part), network)


def _tried(table: LabelTable, network: Network, part: int | str | None) -> Matched | None:
    try:
        return match_labels(table, network, part)
    except NoNamesMatch:
        return None


def _with(network: Network, labels: Labels) -> Network:
    return replace(network, attributes=_joined(network.attributes, labels))


def _told(network: Network, matched: Matched, matched_to: Network) -> Network:
    sentences = matched.sentences(matched_to)
    if matched.rivals:
        warn_of_ambiguity(f"{sentences[0]} {sentences[1]} To choose, give `part`.")
    return network.with_notes(*sentences)


def _at(labels: Sequence[str], places: np.ndarray) -> tuple[str, ...]:
    return tuple(labels[place] if place >= 0 else "" for place in places.tolist())


def _of_members(labels: Labels, network: Network) -> Labels:
    """For each node, the label on which the nodes of the original that it stands for agree."""
    found = {}
    for title, own in labels.items():
        given = defaultdict(set)
        for label, place in zip(own, network.places_of_original.tolist(), strict=True):
            if label:
                given[place].add(label)
        agreed = (given[node] for node in range(network.n_nodes))
        found[title] = tuple(min(each) if len(each) == 1 else "" for each in agreed)
    return found


def _joined(old: Mapping[str, tuple[str, ...]], new: Labels) -> Labels:
    """`old` and `new` together. An empty new label erases none."""
    joined = dict(old)
    for title, own in new.items():
        joined[title] = tuple(a or b for a, b in zip(own, old.get(title, own), strict=True))
    return joined
