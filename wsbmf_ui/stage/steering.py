"""What the browser shows of the user's knowledge: constraints, pins, L, and the next question."""

from __future__ import annotations

from functools import partial

import numpy as np

from wsbmf_core.constraints import Pair
from wsbmf_core.figures.matrices import WINDOW, window_of
from wsbmf_core.method.matrices import build_matrices, initial_gammas
from wsbmf_core.method.steering.conflicts import conflicting_set, contradicted
from wsbmf_core.method.steering.questions import suggest_pairs
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.wording import some_of
from wsbmf_ui.stage.scene import Data, packed
from wsbmf_ui.state.view import View, is_large
from wsbmf_ui.state.workspace import Workspace

_MOST_SENT = 300
_SMALL_WINDOW = 16


def steering(workspace: Workspace, view: View) -> Data:
    project, remember = workspace.project, workspace.remember
    return {
        **remember("constraints", project, partial(_constraints, workspace)),
        "pins": remember("pins", (project.network, project.pins), partial(_pins, project)),
        "question": _question(workspace, view.result),
        "askAbout": asked_part(workspace),
        "gamma": new_gamma(workspace),
        "waiting": project.outdated,
    }


def new_gamma(workspace: Workspace) -> float | None:
    """The weight that new constraints get; None while they are firm."""
    return workspace.choices.get("gamma", 1.0) if workspace.choices.get("soft") else None


def asked_part(workspace: Workspace) -> int | None:
    name, names = workspace.choices.get("ask about"), workspace.project.network.part_names
    return names.index(name) if name in names else None


def skipped_nodes(workspace: Workspace) -> set[int]:
    return workspace.remember("skipped", workspace.project.network, set[int])


def _constraints(workspace: Workspace) -> Data:
    """The latest constraints, and any other that is in trouble or has a cell in the window of L."""
    project = workspace.project
    network, result, pairs = project.network, project.result, project.pairs
    gammas = dict(zip(result.pairs, result.gammas.tolist(), strict=True)) if result else {}
    broken = set(result.broken) if result else set()
    against, conflict = workspace.remember("trouble", result, partial(_trouble, result))
    conflict = conflict if set(conflict) <= set(pairs) else ()
    window = window_of(
        network, pairs, project.pins, _SMALL_WINDOW if is_large(project.roster) else WINDOW
    )
    inside = set(window.tolist())
    wanted = {*pairs[-_MOST_SENT:], *against, *conflict, *sorted(broken, key=str)[:_MOST_SENT]}

    def row(pair: Pair) -> Data:
        return pair._asdict() | {
            "names": [network.label(pair.a), network.label(pair.b)],
            "L": gammas.get(pair, initial_gammas([pair])[0].item()),
            "holds": pair not in broken if pair in gammas else None,
            "against": round(against.get(pair, 0)),
            "conflicts": pair in conflict,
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
        "window": {
            "positions": window.tolist(),
            "names": [network.label(position) for position in window],
            "parts": network.node_parts[window].tolist(),
            "A": packed(A.astype(float).ravel()),
            "L": packed(L.astype(float).ravel()),
        },
    }


def _trouble(result: Result | None) -> tuple[dict[Pair, float], tuple[Pair, ...]]:
    return (dict(contradicted(result)), conflicting_set(result)) if result else ({}, ())


def _pins(project: Project) -> list[Data]:
    groups: dict[str, list[int]] = {}
    for node, names in project.pins:
        for name in names:
            groups.setdefault(name, []).append(node)
    every_name = project.network.node_names
    return [
        {"name": name, "nodes": packed(np.array(nodes))}
        | {"who": some_of([every_name[node] for node in nodes], 3)}
        for name, nodes in groups.items()
    ]


def _question(workspace: Workspace, result: Result) -> Data | None:
    """The pair whose answer would help the most."""
    if result.k == 1:
        return None
    skipped, part = skipped_nodes(workspace), asked_part(workspace)
    offered = workspace.remember(
        "questions",
        (result, len(skipped), part),
        lambda: suggest_pairs(result, len(skipped) + 1, part),
    )
    for a, b in offered:
        if a not in skipped:
            return {"a": a, "b": b, "names": [result.network.label(node) for node in (a, b)]}
    return None
