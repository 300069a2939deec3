"""The refined method from end to end: how many communities, and in which components."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.refined.allotment import allotted, one_each, splitting
from wsbmf_core.method.refined.assembly import Assembly
from wsbmf_core.method.refined.choice import NEARLY, Curve, curve_of
from wsbmf_core.method.refined.finer import with_finer_level
from wsbmf_core.method.refined.starts import ShortRun, Starts
from wsbmf_core.method.structure.chance import BEYOND_CHANCE
from wsbmf_core.method.structure.components import Component, Components
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, stage
from wsbmf_core.result import main_communities
from wsbmf_core.settings import most_communities
from wsbmf_core.wording import counted

_NO_STRUCTURE = (
    "No community structure was found: shuffles that keep every node's number of links split "
    "about as well."
)


def find(network: Network, components: Components, request: Request) -> Answer:
    """The communities that the links alone show. Constraints and pins are left to steering."""
    assembly = Assembly(network, components, request)
    if not len(components) or request.k == 1:
        return assembly.all_in_one(request.k or 1)
    tree = components[0].trees(stage(request.progress, 0, 0.25))[-1]
    if request.k is None:
        k = min(max(tree.peak, 2), tree.size)
        assembly.preview(tree.cut(k), k)
        return _chosen(assembly)
    found = _given(assembly, request.k)
    return _checked(assembly, found) if request.judge else found


def supported_levels(
    network: Network, components: Components, progress: Progress = no_progress
) -> tuple[int, ...]:
    """The search's levels, and the finer one that a look inside its communities finds.

    That look costs as much as the search or more, so it is left until it is wanted.
    """

    def look() -> tuple[int, ...]:
        request = Request(k=None, largest=most_communities(network), seed=0, progress=progress)
        found = find(network, components, request)
        if found.levels in ((), (1,)):
            return (1,)
        labels = main_communities(found.membership, found.strength)
        levels = with_finer_level(found.levels, components, labels, progress)
        return tuple(level for level in levels if level <= request.largest)

    return components.memo("levels", None, look)


def weak_support(k: int) -> str:
    """How the note begins that a given k is too large."""
    return f"The support for {k:,} communities is weak"


def _given(assembly: Assembly, k: int) -> Answer:
    wanted = one_each(assembly.components)
    if wanted.sum() > 1:
        wanted = _wanted(assembly)
    return assembly.answer(allotted(assembly.components, k, wanted), k)


def _checked(assembly: Assembly, found: Answer) -> Answer:
    """With a note, if the links bear out fewer communities than were asked for."""
    components, k = assembly.components, found.membership.shape[1]
    quiet = replace(assembly, request=replace(assembly.request, progress=no_progress, preview=None))
    evidence, distinct = found.selection.loc[k, ["evidence", "distinct"]]
    fewer = "" if distinct else "fewer"
    if k > 2 and (not found.borne_out or k > _levels_at_a_glance(quiet)):
        finest = max(supported_levels(assembly.network, components))
        if 1 < finest < k:
            plainer = _given(quiet, finest).selection.loc[finest, "evidence"]
            if not distinct or evidence <= plainer + NEARLY * min(np.log2(k / finest), 1) * abs(
                plainer
            ):
                fewer = f"only {finest:,}"
    if not fewer:
        return found
    note = f"{weak_support(k)}: the links bear out {fewer}."
    return replace(found, notes=(note, *found.notes), borne_out=False)


def _levels_at_a_glance(assembly: Assembly) -> int:
    """The finest level that the search itself supports, before any shuffle."""
    curve = curve_of(assembly.components[0])
    return max(curve.levels(curve.best())) + int(one_each(assembly.components)[1:].sum())


def _chosen(assembly: Assembly) -> Answer:
    components, request = assembly.components, assembly.request
    wanted, curve = _wanted(assembly), _curve(assembly, components[0])
    if wanted.sum() == 1 and curve.evidence:
        wanted[0] = curve.best()
    k = int(min(wanted.sum(), request.largest))
    shares = allotted(components, k, wanted)
    found, own = assembly.answer(shares, k), int(shares[0])
    table = _table(curve, k - own, found.selection)
    progress = stage(request.progress, 0.95, 1)
    if k == 1 or not (found.proven or components.z(progress) >= BEYOND_CHANCE):
        one = assembly.all_in_one(1)
        one = replace(one, selection=table, reason=_NO_STRUCTURE, levels=(1,), model=found.model)
        if k == 1:
            return one
        advice = f" To see the best split all the same, try k = {k}."
        return replace(one, reason=one.reason + advice, k_to_try=k)

    # A k that the shuffles have ruled out has no score.
    ruled_out = table.index != k if own != curve.best() else table.index <= k - own + 1
    table["score"] = table["score"].mask(ruled_out)
    reason = _reason(table["evidence"], k, int(np.count_nonzero(shares)))
    if rival := curve.rival(own):
        found = replace(found, rival_k=rival + k - own)
    levels = {k, int(np.count_nonzero(shares))} - {1}
    if own > 1:
        levels |= {level + k - own for level in curve.levels(own)}
    possible = (level for level in levels if level <= request.largest)
    return replace(found, selection=table, reason=reason, levels=tuple(sorted(possible)))


def _wanted(assembly: Assembly) -> np.ndarray:
    """The number of communities that each component has alone."""
    components, request = assembly.components, assembly.request
    wanted = one_each(components)
    split = splitting(
        components,
        lambda component: bool(_curve(assembly, component).proven),
        stage(request.progress, 0.6, 0.7),
    )
    for p in split:
        wanted[p] = _curve(assembly, components[p]).best()
    return wanted


def _curve(assembly: Assembly, component: Component) -> Curve:
    """Its curve. A search reports its progress, and shows the fits that lead."""
    progress, tried = stage(assembly.request.progress, 0.25, 0.6), []

    def seen(k: int, run: ShortRun, leads: bool) -> None:
        tried.append(k)
        progress(1 - 0.88 ** len(tried), f"Trying k = {k}")
        if leads and component is assembly.components[0] and k >= component.trees()[-1].peak:
            assembly.preview(run.labels[np.argsort(Starts.of(component).sides.order)], k)

    return curve_of(component, seen)


def _table(curve: Curve, others: int, final: pd.DataFrame) -> pd.DataFrame:
    """The largest component's curve, with the `others`' communities counted in.

    The k of the `final` fit has that fit's evidence, but the score that it was chosen by.
    """
    k, scores = final.index[0], curve.scores()
    evidence, distinct = final.iloc[0]
    theirs = evidence - curve.evidence.get(k - others, 0.0) if others else 0.0
    rows = {
        own + others: (nats + theirs, own not in curve.repeating, scores.get(own, np.nan) + theirs)
        for own, nats in curve.evidence.items()
    }
    rows[1] = 0.0, True, 0.0
    rows[k] = evidence, distinct, scores.get(k - others, 0.0) + theirs
    columns = ["evidence", "distinct", "score"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("k").sort_index()


def _reason(evidence: pd.Series, k: int, n_components: int) -> str:
    if n_components == k:
        return f"The network falls into {k:,} separate pieces, and each is one community."
    if evidence[k] <= 0:
        reason = f"The network splits better than its shuffles do, and best at k = {k}."
    else:
        more = evidence.loc[k:].max() - evidence[k]
        after = f"add only {more:,.0f}" if more >= 0.5 else "add nothing"
        reason = f"The evidence climbs to {evidence[k]:,.0f} at k = {k}; more communities {after}."
    if n_components > 1:
        reason += f" That counts {counted(n_components - 1, 'separate piece')}."
    return reason
