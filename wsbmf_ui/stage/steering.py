"""What the browser shows of the user's knowledge: constraints, pins, L, and the next question."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from wsbmf_core.analysis.description.asking import (
    another_example,
    telling_neighbours,
)
from wsbmf_core.analysis.description.subject import part_with_words
from wsbmf_core.constraints import Pair
from wsbmf_core.figures.matrices import WINDOW, window_of
from wsbmf_core.memo import Memo
from wsbmf_core.method.matrices import build_matrices, initial_gammas
from wsbmf_core.method.steering.conflicts import (
    Diagnosis,
    conflicting_set,
    contradicted,
    diagnose,
    disputed,
    enough_to_soften,
)
from wsbmf_core.method.steering.questions import suggest_pairs
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.wording import some_of
from wsbmf_ui.stage.packing import Data, packed
from wsbmf_ui.state.view import View, is_large
from wsbmf_ui.state.workspace import Workspace

_MOST_SENT = 300
_SMALL_WINDOW = 16
_MOST_NEIGHBOURS = 6


@dataclass(frozen=True)
class _Trouble:
    """What the functions of `conflicts` find wrong with a result's constraints."""

    against: dict[Pair, float] = field(default_factory=dict)
    disputed: frozenset[Pair] = frozenset()
    conflict: tuple[Pair, ...] = ()
    to_soften: tuple[Pair, ...] = ()
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    @classmethod
    def of(cls, result: Result | None) -> _Trouble:
        if result is None:
            return cls()
        against, conflict = dict(contradicted(result)), conflicting_set(result)
        to_soften = enough_to_soften(result, conflict)
        return cls(against, frozenset(disputed(result)), conflict, to_soften, diagnose(result))


def steering(workspace: Workspace, view: View) -> Data:
    project, remember = workspace.project, workspace.remember
    return {
        **remember("constraints", project, partial(_constraints, workspace)),
        "pins": remember("pins", (project.network, project.pins), partial(_pins, project)),
        "question": question(workspace, view.result),
        "askAbout": asked_part(workspace),
        "skipped": len(skipped_nodes(workspace)),
        "gamma": new_gamma(workspace),
        "waiting": project.outdated,
    }


def new_gamma(workspace: Workspace) -> float | None:
    """The weight that new constraints get; None while they are firm."""
    return workspace.choices.get("gamma", 1.0) if workspace.choices.get("soft") else None


def asked_part(workspace: Workspace) -> int | None:
    """The part that the user chose, None if they chose any, and until then the one with words."""
    name, network = workspace.choices.get("ask about"), workspace.project.network
    if name in network.part_names:
        return network.part_names.index(name)
    if name == "":
        return None
    whole = workspace.project.all_nodes
    return workspace.remember("part with words", whole, partial(part_with_words, whole))


def skipped_nodes(workspace: Workspace) -> set[int]:
    """The nodes that the user does not know, which are neither asked about nor examples."""
    return workspace.remember("skipped", workspace.project.network, set[int])


def _constraints(workspace: Workspace) -> Data:
    """The latest constraints, and any other that is in trouble or has a cell in the window of L."""
    project = workspace.project
    network, result, pairs = project.network, project.result, project.pairs
    gammas = dict(zip(result.pairs, result.gammas.tolist(), strict=True)) if result else {}
    broken = set(result.broken) if result else set()
    trouble = workspace.remember("trouble", result, partial(_Trouble.of, result))
    against, pinned = trouble.against, {pin.node for pin in project.pins}
    # A conflict was found under the result's constraints and pins, and goes with any of them.
    stands = result and set(trouble.conflict) <= set(pairs) and result.pins == project.pins
    conflict = set(trouble.conflict) if stands else set()
    window = window_of(
        network, pairs, project.pins, _SMALL_WINDOW if is_large(project.all_nodes) else WINDOW
    )
    inside = set(window.tolist())
    wanted = {*pairs[-_MOST_SENT:], *against}
    for troubled in (conflict, broken, trouble.disputed):
        wanted.update(sorted(troubled, key=str)[:_MOST_SENT])

    def row(pair: Pair) -> Data:
        return pair._asdict() | {
            "names": [network.label(pair.a, shown=True), network.label(pair.b, shown=True)],
            "L": gammas.get(pair, initial_gammas([pair])[0].item()),
            "holds": pair not in broken if pair in gammas else None,
            "against": round(against.get(pair, 0)),
            "conflicts": pair in conflict,
            "disputed": pair in trouble.disputed,
            "pinned": {pair.a, pair.b} <= pinned,
        }

    plain = workspace.remember(
        "plain matrices",
        (network, project.pins, project.uses_weights),
        lambda: build_matrices(network, (), project.pins, project.uses_weights),
    )
    A, L = plain.window(window)
    return {
        "pairs": [row(p) for p in pairs if p in wanted or {p.a, p.b} <= inside],
        "allPairs": len(pairs),
        "conflict": _conflict(project, trouble) if conflict else None,
        "window": {
            "positions": window.tolist(),
            "names": [network.label(position, shown=True) for position in window],
            "parts": network.node_parts[window].tolist(),
            "A": packed(A.astype(float).ravel()),
            "L": packed(L.astype(float).ravel()),
        },
    }


def _conflict(project: Project, trouble: _Trouble) -> Data:
    """The pins that cause a conflict, and those remedies that end every conflict."""
    found = trouble.diagnosis
    return {
        "size": len(trouble.conflict),
        "pins": [
            {"node": node, "name": project.network.label(node, shown=True), "names": names}
            for node, names in found.pins
        ],
        "unpin": found.unpinning_works,
        # One k is set for all periods, and a period may leave some of it unused.
        "k": None if project.series else found.larger_k,
        "soften": [[pair.a, pair.b] for pair in trouble.to_soften],
    }


def _pins(project: Project) -> list[Data]:
    groups: dict[str, list[int]] = {}
    for node, names in project.pins:
        for name in names:
            groups.setdefault(name, []).append(node)
    every_name = project.network.shown_names
    return [
        {"name": name, "nodes": packed(np.array(nodes))}
        | {"who": some_of([every_name[node] for node in nodes], 3)}
        for name, nodes in groups.items()
    ]


def question(workspace: Workspace, result: Result) -> Data | None:
    """The node `a` whose answer would help the most, the example `b`, and what each of them is."""
    skipped, part = frozenset(skipped_nodes(workspace)), asked_part(workspace)

    def described() -> Data | None:
        # An old result may be of other links, and must not displace what the refit remembers.
        memo = Memo() if workspace.project.outdated else workspace.project.scope.memo
        pair = _next_pair(result, part, skipped, memo)
        if pair is None:
            return None
        names = result.network.shown_names
        telling = [telling_neighbours(result, node, _MOST_NEIGHBOURS) for node in pair]
        return {
            "a": pair[0],
            "b": pair[1],
            "names": [result.network.label(node, shown=True) for node in pair],
            "neighbours": [[names[other] for other in neighbours] for neighbours in telling],
            "degrees": result.network.degrees[[*pair]].tolist(),
        }

    return workspace.remember("question", (result, skipped, part), described)


def _next_pair(
    result: Result, part: int | None, skipped: frozenset[int], memo: Memo
) -> tuple[int, int] | None:
    """The first question about a node that was not skipped, with an example that was not."""
    # A node may be held against an example of each community, so a skip can use up k questions.
    for n in (len(skipped) + 1, 2 * (len(skipped) + 1) * (result.k + 1)):
        for node, suggested in suggest_pairs(result, n, part, memo):
            if node in skipped:
                continue
            if suggested not in skipped:
                return node, suggested
            example = another_example(result, node, suggested, skipped)
            if example is not None:
                return node, example
    return None
