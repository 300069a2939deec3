"""What the browser shows of the choice of k: the curves, and a line on why this k."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wsbmf_core.pins import pinned_names
from wsbmf_core.project.work import STOPPED_EARLY, Project
from wsbmf_core.result import CHANCE
from wsbmf_ui.stage.scene import Data
from wsbmf_ui.state.view import View

_EVIDENCE = "Evidence, how well the communities foretell links,"
_SCORE = "The score, evidence less a price for more communities,"


def choice(
    project: Project,
    view: View,
    selection: pd.DataFrame,
    pending: bool,
    levels: tuple[int, ...] = (),
) -> Data:
    """`selection` is the table over k, to which the density will be added if it is `pending`.

    Coarser and Finer lead to the nearest of the `levels`.
    """
    k, searched = view.result.k, project.choice
    # A search that an earlier release stored has no score, and a k that was given needs none.
    deciding = "score" if "score" in selection else "evidence"
    curves = selection.filter(["density", "evidence"]).to_numpy(float)
    # JSON has no infinity.
    shown = selection[np.isfinite(curves).all(axis=1)]
    columns = {"density": _values(shown, "density"), "deciding": _values(shown, deciding)}
    searching = view.early or (project.outdated and not project.series and not project.wanted_k)
    note, offers = ("k has yet to be chosen.", []) if searching else _why(project, selection)
    current = searched and (searched.pairs, searched.pins) == (project.pairs, project.pins)
    if project.series:
        current = not project.k
    least = least_k(project)
    if any(offer < least for offer in offers):
        note += f" The pins need at least {least}."
    stamp = "No better than chance" * (view.result.verdict == CHANCE and k > 1)
    return columns | {
        "k": k,
        "ks": shown.index.tolist(),
        "criterion": deciding,
        "note": note,
        "offers": [offer for offer in dict.fromkeys(offers) if offer >= least and offer != k],
        "least": least,
        "coarser": max((level for level in levels if max(least, 2) <= level < k), default=None),
        "finer": min((level for level in levels if level > k), default=None),
        "searchable": not searching and (not current or project.reason == STOPPED_EARLY),
        "pending": pending,
        "stamp": "Best split only" if is_split_anyway(project) else stamp,
    }


def _values(selection: pd.DataFrame, name: str) -> list[float | None] | None:
    """A column, if it is there. A k that is out of the running has no score."""
    if name not in selection or (name == "score" and selection[name].count() < 2):
        return None
    return [float(value) if np.isfinite(value) else None for value in selection[name]]


def least_k(project: Project) -> int:
    """The fewest communities that can be shown: one for each name that nodes are pinned to."""
    pins = project.knowledge.on(project.roster)[1] if project.series else project.pins
    return max(len(pinned_names(pins)), 1)


def is_split_anyway(project: Project) -> bool:
    """Whether the published method answered k = 1, and its best split is shown instead."""
    if project.result is None or project.result.method != "paper" or project.choice is None:
        return False
    return project.k is None and project.choice.is_split_anyway


def _why(project: Project, selection: pd.DataFrame) -> tuple[str, list[int]]:
    """Which criterion chose k and why the density differs; and the other values worth seeing."""
    result, searched = project.fitted, project.choice
    peaks = [int(selection["density"].idxmax())] if "density" in selection else []
    by = "Density" if result.method == "paper" else "The score"
    if project.k and searched is None:
        rest = " for every period" if project.series else ", and no other was tried"
        if result.k < project.k and not project.outdated:
            rest += f". This one fills {result.k}"
        return f"You set k = {project.k}{rest}.", []
    if result.k_changes and not project.k:
        return " ".join([f"The links alone give k = {result.k_of_links}.", *result.k_changes]), []
    if searched is None:
        answers = ", and from your answers" if result.pairs or result.pins else ""
        said = f"k = {result.k} follows from this period and those beside it{answers}."
        said = said if project.series else result.reason
    elif searched.reason == STOPPED_EARLY:
        return STOPPED_EARLY, []
    elif is_split_anyway(project):
        said = "Density chose k = 1: no split is clearly denser than the whole."
        return f"{said} The best, k = {result.k}, is drawn.", [1]
    elif project.k and project.k != searched.k:
        # With constraints or pins, it may be they that called for the other k.
        steered = project.pairs or project.pins or searched.pairs or searched.pins
        chose = "Left open, it was" if steered else f"{by} chose"
        return f"You set k = {project.k}. {chose} {searched.k}.", [searched.k]
    elif "evidence" not in selection or result.method == "paper":
        return searched.reason, peaks
    elif result.verdict == CHANCE:
        said = "Whatever the score, no k beats chance: shuffled links split as well."
    elif "score" in selection and selection["score"].count() < 2:
        said = searched.reason
    elif "score" in selection and selection["score"].idxmax() == searched.k:
        said = f"{_SCORE} chose k = {searched.k}."
    else:
        said = f"{_EVIDENCE} chose k = {searched.k}."
    return " ".join([said, *(_peak(peak, result.k) for peak in peaks)]), peaks


def _peak(peak: int, k: int) -> str:
    if peak == k:
        return f"Density peaks at {k}."
    if peak == 1:
        return "Density peaks at 1, as the whole is dense."
    if peak > k:
        return f"Density peaks at {peak}: it favours small, tight groups."
    return f"Density peaks at {peak}: it rates only how full groups are."
