"""The account of a result: what chose k, the verdict, the caveats, and what a test was a test of.

The headline, the captions, the methods paragraph, the report and the workbook all quote it.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from wsbmf_core.method.interface import fewest_communities
from wsbmf_core.project.scope import STOPPED_EARLY, KSearch
from wsbmf_core.project.work import Project
from wsbmf_core.result import CHANCE, Result
from wsbmf_core.wording import counted

BEST_SPLIT = "best split only"
"""In place of a verdict, where the published method answers k = 1 and its best split is shown."""


@dataclass(frozen=True)
class Account:
    """What is said of one result, wherever it is shown.

    Attributes:
        summary: The communities, the method and the verdict, in one sentence.
        verdict: One of VERDICTS, or BEST_SPLIT; "" for one community, and for a baseline.
        why_k: What chose k, and why this k is shown, in a sentence or two.
        details: The search's own figures, if they add to that.
        caveats: What else a reader has to know, such as another k that is nearly as good.
        k_left_open: The k of the last search, if another one is shown.
        tested: What a test against chance is a test of, unless that is the result itself.
    """

    summary: str
    verdict: str
    why_k: str
    details: str
    caveats: tuple[str, ...]
    k_left_open: int | None
    tested: str

    @property
    def sentences(self) -> list[str]:
        """All of it but the test, for a reader who has nothing else."""
        return list(filter(None, [self.summary, self.why_k, self.details, *self.caveats]))


def account_of(project: Project) -> Account:
    """The account of the result that is shown, by the settings that it was fitted with."""
    result, search, fit = project.fitted, project.search, project.scope.fit
    assert fit
    given = fit.series.k if project.series else result.settings.k
    if fit.inputs:
        given = fit.inputs.settings.k
    verdict = result.verdict if result.k > 1 else ""
    details, k_left_open, tested = "", None, ""
    if project.series:
        why_k = _in_a_period(result, given)
        tested = (
            f"The test is of the links of {project.period}, fitted by themselves as each shuffle "
            "is. The communities that are shown also draw on the other periods."
        )
    elif given or search is None:
        why_k = _given(result, search) if given or result.settings.k else _chosen(result, None)
        if search and search.k != result.k:
            k_left_open = search.k
    elif search.is_best_split:
        why_k, k_left_open = _best_split(result), 1
        if result.method == "paper":
            verdict = BEST_SPLIT
    else:
        why_k = _chosen(result, search)
        details = _details(result, why_k)
    caveats = tuple(note for note in (*result.rivals, *result.notes) if note != why_k)
    return Account(result.summary(verdict), verdict, why_k, details, caveats, k_left_open, tested)


def density_remark(selection: pd.DataFrame, k: int) -> str:
    """Where the density is highest, beside a k that something else chose."""
    peak = int(selection["density"].idxmax())
    if peak == selection.index.max():
        return f"Density is highest at {peak}, the last k tried."
    if peak == k:
        return f"Density peaks at {k}."
    if peak == 1:
        return "Density peaks at 1, as the whole is dense."
    if peak > k:
        return f"Density peaks at {peak}: it favours small, tight groups."
    return f"Density peaks at {peak}: it rates only how full groups are."


def _in_a_period(result: Result, given: int | None) -> str:
    if given is None:
        steered = ", and from the constraints and pins" if result.pairs or result.pins else ""
        return f"k = {result.k} follows from this period and those beside it{steered}."
    said = f"k = {given} was set by hand, for every period."
    return said if result.k == given else f"{said} This one has {result.k}."


def _given(result: Result, search: KSearch | None) -> str:
    said = f"k = {result.k} was set by hand."
    if search is None or search.was_stopped:
        return said
    return f"{said} When last left open, it was {1 if search.is_best_split else search.k}."


def _best_split(result: Result) -> str:
    if result.method == "paper":
        said = "Partition density chose k = 1: no split is clearly denser than the whole."
    else:
        said = "No k beats chance: shuffled links split about as well."
    return f"{said} The best split, k = {result.k}, is shown."


def _chosen(result: Result, search: KSearch | None) -> str:
    """Why the search, or the result's own, ended with this k."""
    table = (search or result).selection
    if search and search.was_stopped:
        return STOPPED_EARLY
    if result.method == "refined" and result.verdict == CHANCE and result.k > 1:
        return f"No k beats chance, but the constraints and pins call for k = {result.k}."
    if result.k_changes:
        alone = result.k_of_links
        return f"The links alone give k = {alone}, and the constraints and pins make it {result.k}."
    if result.method == "brim":
        return f"Modularity chose k = {result.k}."
    if result.method != "refined" or "evidence" not in table:
        return _by_density(result, search)
    if result.k == 1:
        return "No k beats chance: shuffled links split about as well. So k = 1."
    if "score" not in table:
        return f"Evidence, how well the communities foretell links, chose k = {result.k}."
    if table["score"].count() > 1 and table["score"].idxmax() == result.k:
        return f"The score, evidence less a price for more communities, chose k = {result.k}."
    # Separate pieces are no matter of a curve.
    return _reason(result)


def _by_density(result: Result, search: KSearch | None) -> str:
    found = search or result
    said = f"Partition density chose k = {result.k}"
    least = fewest_communities(found.pairs, found.pins)
    peak = found.selection["density"].idxmax()
    if peak < least:
        said += f", of the k from {least} up that the constraints and pins allow"
    elif peak > result.k:
        said += f", the smallest within two standard errors of its highest, at {peak}"
    elif result.k == found.selection.index.max() > 1:
        said += ", the last k tried"
    later = len({*result.pairs, *result.pins} - {*found.pairs, *found.pins})
    if later:
        said += f", before {counted(later, 'more constraint or pin', 'more constraints or pins')}"
    return f"{said}."


def _details(result: Result, why_k: str) -> str:
    """The result's own reason, if it is of a search and says more than `why_k`."""
    if result.k_changes:
        return " ".join(result.k_changes)
    if result.method != "refined" or result.verdict == CHANCE:
        return ""
    if result.settings.k or why_k in (_reason(result), STOPPED_EARLY):
        return ""
    return _reason(result)


def _reason(result: Result) -> str:
    reason = result.reason
    for rival in result.rivals:
        reason = reason.replace(f" {rival}", "")
    return reason
