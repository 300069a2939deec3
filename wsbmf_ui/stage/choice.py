"""What the browser shows of the choice of k: the curves, and a line on why this k."""

from __future__ import annotations

import pandas as pd

from wsbmf_core.project.work import STOPPED_EARLY, Project
from wsbmf_core.result import CHANCE
from wsbmf_ui.stage.scene import Data
from wsbmf_ui.state.view import View

_EVIDENCE = "Evidence, how well the communities foretell links,"


def choice(project: Project, view: View, selection: pd.DataFrame, pending: bool) -> Data:
    """`selection` is the table over k, to which the density will be added if it is `pending`."""
    k, searched = view.result.k, project.choice
    levels = () if view.early else project.levels
    columns = {
        name: selection[name].tolist() if name in selection else None
        for name in ("density", "evidence")
    }
    note, offers = ("The search is still going on.", []) if view.early else _why(project, selection)
    current = searched and (searched.pairs, searched.pins) == (project.pairs, project.pins)
    if project.series:
        current = not project.k
    stamp = "No better than chance" * (view.result.verdict == CHANCE and k > 1)
    return columns | {
        "k": k,
        "ks": selection.index.tolist(),
        "note": note,
        "offers": [offer for offer in dict.fromkeys(offers) if offer != k],
        "coarser": max((level for level in levels if 1 < level < k), default=None),
        "finer": min((level for level in levels if level > k), default=None),
        "searchable": not view.early and (not current or project.reason == STOPPED_EARLY),
        "pending": pending,
        "stamp": "Best split only" if is_split_anyway(project) else stamp,
    }


def is_split_anyway(project: Project) -> bool:
    """Whether the published method answered k = 1, and its best split is shown instead."""
    if project.result is None or project.result.method != "paper" or project.choice is None:
        return False
    return project.k is None and project.choice.levels == (1,) and project.result.k > 1


def _why(project: Project, selection: pd.DataFrame) -> tuple[str, list[int]]:
    """Which criterion chose k and why the density differs; and the other values worth seeing."""
    result, searched = project.fitted, project.choice
    if project.series and not project.k:
        return result.reason, [*filter(None, [result.k_to_try])]
    if searched is None:
        return f"You set k = {result.k}, and no other was tried.", []
    if searched.reason == STOPPED_EARLY:
        return STOPPED_EARLY, []
    peaks = [int(selection["density"].idxmax())] if "density" in selection else []
    if is_split_anyway(project):
        said = "Density chose k = 1: no split is clearly denser than the whole."
        return f"{said} The best, k = {result.k}, is drawn.", [1]
    if project.k and project.k != searched.k:
        by = "Density" if result.method == "paper" else "Evidence"
        return f"You set k = {project.k}. {by} chose {searched.k}.", [searched.k]
    if result.method == "paper":
        return searched.reason, peaks
    said = f"{_EVIDENCE} chose k = {searched.k}."
    if result.verdict == CHANCE:
        said = f"{_EVIDENCE} shows no k to beat chance."
    for peak in peaks:
        if peak == searched.k:
            said += f" Density peaks at {peak}{' too' * (result.verdict != CHANCE)}."
        elif peak == 1:
            said += " Density peaks at 1, as the whole is dense."
        elif peak > searched.k:
            said += f" Density peaks at {peak}: it favours small, tight groups."
        else:
            said += f" Density peaks at {peak}: it rates only how full groups are."
    return said, peaks
