"""Do what the user asked for in the browser. Nodes come as positions, communities as numbers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from wsbmf_core.constraints import Constraint, Pair
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project.placing import put_in
from wsbmf_core.project.work import Project
from wsbmf_ui.stage.choice import least_k
from wsbmf_ui.stage.proposal import confirm, propose
from wsbmf_ui.stage.steering import new_gamma, skipped_nodes
from wsbmf_ui.stage.worth import answer_from_truth
from wsbmf_ui.state.workspace import Workspace

_MOST_MATCHES = 30


def act(workspace: Workspace, event: dict[str, Any]) -> None:
    project, view = workspace.project, workspace.view
    match event:
        case {"do": "pair", "a": a, "b": b, "kind": kind}:
            gamma = None if kind == "ignore" else new_gamma(workspace)
            workspace.constrain([Constraint(a, b, kind, gamma)])
            workspace.view = view and view.showing([a, b])
        case {"do": "remove", "pairs": cells}:
            workspace.steer(project.without(_pairs_at(project, cells)))
        case {"do": "soften", "pairs": cells, "gamma": gamma}:
            workspace.steer(project.softened(_pairs_at(project, cells), gamma))
        case {"do": "reverse", "pairs": cells}:
            workspace.constrain(_reversed(pair) for pair in _pairs_at(project, cells))
        case {"do": "clear"}:
            workspace.steer(project.without(project.pairs, (pin.node for pin in project.pins)))
        case {"do": "pin", "nodes": nodes, "name": name}:
            pin_by_name(workspace, nodes, name)
        case {"do": "pin", "nodes": nodes, "numbers": numbers}:
            workspace.steer(put_in(_as_shown(workspace), nodes, numbers))
        case {"do": "unpin", "nodes": nodes}:
            workspace.steer(project.without(pinned=nodes))
        case {"do": "rename", "number": number, "name": name}:
            workspace.edit(_as_shown(workspace).renamed(number, name))
        case {"do": "recolour", "number": number, "colour": colour}:
            workspace.edit(_as_shown(workspace).recoloured(number, colour))
        case {"do": "propose", "number": number, "other": other}:
            propose(workspace, _as_shown(workspace), number, other)
        case {"do": "confirm", "number": number, "other": other}:
            confirm(workspace, number, other)
        case {"do": "withdraw"}:
            workspace.stop("proposal")
        case {"do": "leave out", "nodes": nodes}:
            workspace.leave_out(nodes)
        case {"do": "inside", "number": number}:
            workspace.look_inside(number)
        case {"do": "period", "label": label}:
            workspace.show_period(label)
        case {"do": "k", "k": k}:
            _show_k(workspace, k)
        case {"do": "choose k"}:
            workspace.edit(project.searching_again())
        case {"do": "undo"}:
            workspace.undo()
        case {"do": "redo"}:
            workspace.redo()
        case {"do": "skip", "node": node}:
            skipped_nodes(workspace).add(node)
        case {"do": "unskip"}:
            skipped_nodes(workspace).clear()
        case {"do": "truth", "title": title}:
            workspace.choices["truth"] = title
        case {"do": "answer"}:
            answer_from_truth(workspace)
        case {"do": "ask", "part": name}:
            workspace.choices["ask about"] = name
        case {"do": "arrange", "layout": layout} if view:
            workspace.view = replace(view.arranged(layout), overview=None)
        case {"do": "overview", "size": [width, height]} if view:
            workspace.view = replace(view, overview=(max(int(width), 100), max(int(height), 100)))
        case {"do": "nodes"} if view:
            workspace.view = replace(view, overview=None)
        case {"do": "tie", "a": a, "b": b}:
            workspace.choices["tie"] = a, b
        case {"do": "study", "part": name}:
            workspace.choices["studied"] = name
        case {"do": "search", "text": text} if view:
            workspace.view = view.showing(_matching_nodes(project.network, text))
        case {"do": "surround", "node": node} if view:
            workspace.view = view.showing([node, *project.network.adjacency[[node]].indices])


def pin_by_name(workspace: Workspace, nodes: list[int], name: str) -> None:
    """Pin `nodes` to the community that goes by `name`, or else to a new name."""
    view, name = workspace.view, name.strip()
    if view and name in view.titles:
        number = int(view.result.numbers[view.titles.index(name)])
        workspace.steer(put_in(_as_shown(workspace), nodes, [number]))
    else:
        workspace.steer(workspace.project.with_pins(dict.fromkeys(nodes, name)))


def change_settings(workspace: Workspace, **changes: Any) -> None:
    project = workspace.project
    if replace(project.scope.settings, **changes) != project.scope.settings:
        workspace.edit(project.with_settings(**changes))


def _show_k(workspace: Workspace, k: int) -> None:
    """Back at the k that the search chose, the choice is the search's again."""
    least = least_k(workspace.project)
    if k < least:
        raise InputError(f"The pins name {least} communities, so there cannot be only {k}.")
    chosen = workspace.project.with_settings(k=None).expected_k
    change_settings(workspace, k=None if k == chosen else k)


def _as_shown(workspace: Workspace) -> Project:
    if workspace.view and workspace.view.early:
        raise InputError("These communities may still change. Wait for them, or press Cancel.")
    return workspace.project


def _pairs_at(project: Project, cells: Iterable[list[int]]) -> list[Pair]:
    wanted = set(map(frozenset, cells))
    return [pair for pair in project.pairs if frozenset(pair[:2]) in wanted]


def _reversed(pair: Pair) -> Constraint:
    """Apart for a Together, and Together for an Apart, as firm or as soft as it was."""
    opposite = {"existence": "absence", "absence": "existence"}
    return Constraint(pair.a, pair.b, opposite.get(pair.kind, pair.kind), pair.gamma)


def _matching_nodes(network: Network, text: str) -> list[int]:
    """The positions whose names contain `text`: whole names first, then the best linked."""
    wanted, names = text.strip().casefold(), network.shown_names
    found = [position for position, name in enumerate(names) if wanted in name.casefold()]
    if not found:
        raise InputError(f"No name contains “{text}”.")
    found.sort(key=lambda p: (names[p].casefold() != wanted, -network.degrees[p]))
    return found[:_MOST_MATCHES]
