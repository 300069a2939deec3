"""The preview of a Merge or a Split, which changes nothing until the user confirms it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, count, islice, zip_longest

import numpy as np

from wsbmf_core.analysis.description.labels import core_members
from wsbmf_core.errors import InputError
from wsbmf_core.figures import style
from wsbmf_core.parallel import Progress, stage
from wsbmf_core.project.regrouping import (
    Halves,
    dividing_pairs,
    find_halves,
    half_names,
    heir_of,
    merge_communities,
    merged_columns,
    moved_outside,
    split_community,
)
from wsbmf_core.project.work import Project
from wsbmf_core.result import Result
from wsbmf_core.wording import counted
from wsbmf_ui.stage.packing import Data, packed
from wsbmf_ui.state.jobs import Job
from wsbmf_ui.state.view import View
from wsbmf_ui.state.workspace import Workspace

# A click waits this long for the preview, and then the page says that it is on its way.
_PATIENCE = 1.0
_MOST_LEADERS = 4
# The halves lie mixed in the drawing, so their colours differ by this much, summed over R, G and B.
_ENOUGH_CONTRAST = 150
_MOST_COLOURS = 8


@dataclass(frozen=True, eq=False)
class _Trial:
    """The result that confirming would give; and for a split, the halves that it would pin."""

    result: Result
    halves: Halves | None


class Proposal(Job[_Trial]):
    """Tries out a merge of community `number` with `other`, or with no other, its split."""

    def __init__(self, project: Project, number: int, other: int | None) -> None:
        self.number, self.other = number, other

        def work(n_jobs: int, progress: Progress) -> _Trial:
            halves = None
            if other is None:
                halves = find_halves(project, number, n_jobs, stage(progress, 0, 0.5))
                edited = split_community(project, halves)
            else:
                edited = merge_communities(project, number, other)
            refitted = edited.refit(n_jobs, stage(progress, 0.5, 1), split_anyway=True)
            return _Trial(refitted.fitted, halves)

        super().__init__(work)


def propose(workspace: Workspace, project: Project, number: int, other: int | None) -> None:
    """Start a preview, in place of any other. The workspace drops it when the result changes."""
    workspace.stop("proposal")
    if project.outdated:
        raise InputError("These communities are from before your last change. Wait, or press Run.")
    job = workspace.jobs["proposal"] = Proposal(project, number, other)
    job.wait(_PATIENCE)


def confirm(workspace: Workspace, number: int, other: int | None) -> None:
    """Make the pins of the preview, as one step that Undo takes back."""
    job = workspace.jobs.get("proposal")
    if not (isinstance(job, Proposal) and job.value and (job.number, job.other) == (number, other)):
        raise InputError("The communities have changed since that preview. Ask for it again.")
    if job.value.halves:
        workspace.edit(split_community(workspace.project, job.value.halves))
    elif other is not None:
        workspace.edit(merge_communities(workspace.project, number, other))
    workspace.stop("proposal")


def proposal(workspace: Workspace, view: View) -> Data | None:
    """What the card of the community shows: that it is on its way, why not, or the outcome."""
    job = workspace.jobs.get("proposal")
    if not isinstance(job, Proposal):
        return None
    about: Data = {
        "number": job.number,
        "other": job.other,
        "error": "",
        "groups": [],
        "remarks": [],
    }
    if job.running or job.value is None:
        return about | {"error": job.error}
    found = job.value

    def outcome() -> Data:
        if found.halves:
            shown = _split(workspace.project, view, found.halves, found.result)
        else:
            assert job.other is not None
            shown = _merged(view, job.number, job.other, found.result)
        numbers = [job.number] if job.other is None else [job.number, job.other]
        if n_moved := moved_outside(view.result, found.result, numbers):
            shown["remarks"].append(f"Elsewhere, {counted(n_moved, 'node')} would move.")
        return shown

    return about | workspace.remember("proposal", (job, view), outcome)


def _split(project: Project, view: View, halves: Halves, after: Result) -> Data:
    result, names = view.result, half_names(project, halves)
    column = result.numbers.tolist().index(halves.number)
    colours = [_new_colour(project, view, view.colours[column])] * 2
    colours[heir_of(result, halves)] = view.colours[column]
    columns = [c for name in names for c, who in enumerate(after.communities) if who.name == name]
    inside = after.membership[:, columns]
    members = [core_members(after, c) for c in columns]
    described = zip(names, colours, members, strict=True)
    remarks = []
    if halves.by_chance:
        remarks.append("This split is no better than chance.")
    if shared := int(inside.all(axis=1).sum()):
        remarks.append(f"{counted(shared, 'node')} would be in both.")
    neither = int(np.sum(result.membership[:, column] & ~inside.any(axis=1)))
    if neither:
        remarks.append(f"{counted(neither, 'node')} would be in neither.")
    return {"groups": [_group(view, *half) for half in described], "remarks": remarks}


def _merged(view: View, number: int, other: int, after: Result) -> Data:
    result = view.result
    kept, gone = merged_columns(result, number, other)
    inside = after.membership @ (after.numbers == result.numbers[kept])
    # The leaders of the two take turns, so that the preview names some of each.
    in_turns = zip_longest(*(core_members(result, column).tolist() for column in (kept, gone)))
    nodes = dict.fromkeys(chain(*in_turns, np.flatnonzero(inside).tolist()))
    members = [node for node in nodes if node is not None and inside[node]]
    remarks = []
    if left_out := int(np.sum(result.membership[:, [kept, gone]].any(axis=1) & ~inside)):
        remarks.append(f"{counted(left_out, 'node')} of the two would not be in it.")
    n_dividing = len(dividing_pairs(result, number, other))
    if n_dividing:
        remarks.append(f"This removes {counted(n_dividing, 'Apart constraint')} between the two.")
    group = _group(view, view.titles[kept], view.colours[kept], np.array(members, int))
    return {"groups": [group], "remarks": remarks}


def _group(view: View, title: str, colour: str, members: np.ndarray) -> Data:
    """A community to be. Its `members` come with the most typical first."""
    network = view.result.network
    parts = (members[network.node_parts[members] == p] for p in range(len(network.shape)))
    by_part = [part.tolist() for part in parts]
    return {
        "title": title,
        "colour": colour,
        "sizes": [len(part) for part in by_part],
        "leaders": [[network.shown_names[i] for i in part[:_MOST_LEADERS]] for part in by_part],
        "nodes": packed(np.intersect1d(members, view.placement.positions)),
    }


def _new_colour(project: Project, view: View, beside: str) -> str:
    """The colour of the next unused number, or of a later one if that is too like `beside`."""
    taken = project.scope.annotations.communities.identities
    unused = (style.colour(number) for number in count() if number not in taken)
    colours = [*islice(unused, _MOST_COLOURS)]

    def contrast(colour: str) -> int:
        channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(beside[1:]), strict=True)
        return min(sum(abs(a - b) for a, b in channels), _ENOUGH_CONTRAST)

    return max(colours, key=contrast)
