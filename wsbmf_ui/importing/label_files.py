"""Which of the uploads hold known labels, and not links."""

from __future__ import annotations

from wsbmf_core.network import Network
from wsbmf_core.reading.label_tables import LabelTable
from wsbmf_core.reading.labels import holds_labels
from wsbmf_ui.importing.draft import Attempt, Draft


def likely_labels(draft: Draft, aside: frozenset[int], known: Network) -> list[int]:
    """The places of those inputs, besides `aside`.

    They label the `known` network if they all do, and otherwise the largest one among them.
    """
    attempts = draft.attempts(aside)
    found = [attempt for attempt in attempts if _labels(attempt, known)]
    networks = [attempt.network for attempt in attempts if attempt.network]
    if len(found) < len(attempts):
        main = max(networks, key=lambda network: network.n_links, default=None)
        found = [a for a in attempts if main and a.network is not main and _labels(a, main)]
    names = {attempt.reading.name for attempt in found}
    return [
        place
        for place, (name, _) in enumerate(draft.inputs)
        if place not in aside and names & {name, name.rpartition(".")[0]}
    ]


def _labels(attempt: Attempt, network: Network) -> bool:
    grid = attempt.reading.table.grid
    if grid is None or (attempt.file and attempt.file.node_table):
        return False
    return holds_labels(LabelTable(attempt.reading.name, (grid,)), network)
