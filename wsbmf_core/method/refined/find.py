"""The refined method from end to end."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wsbmf_core.method.candidate import Candidate
from wsbmf_core.method.chance import BEYOND_CHANCE
from wsbmf_core.method.interface import Finding, Request
from wsbmf_core.method.matrices import initial_gammas
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.outline import Outline
from wsbmf_core.method.refined import assembly
from wsbmf_core.method.refined.choice import Curve, search
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.levels import levels
from wsbmf_core.method.refined.starts import best_fit
from wsbmf_core.method.refined.survey import Survey
from wsbmf_core.parallel import stage
from wsbmf_core.pins import pinned_names
from wsbmf_core.wording import counted

# Below this many links, the result is there before a preview could be drawn.
_PREVIEW_LINKS = 5_000


def find(request: Request) -> Finding:
    outline = request.outline()
    if request.k is not None:
        return _at(request, outline, request.k)
    if outline.trees and outline.trees[-1].size > 1:
        tree = outline.trees[-1]
        _preview(request, outline, tree.cut(k := max(tree.peak, 2)), k)
    curve, n_small = _curve(request, outline), outline.pieces.n_small
    split = min(_core_needs(request, outline) + n_small, request.largest)
    table, found_levels = curve.table(n_small), levels(curve.supported, split - n_small)
    if outline.z(request.n_jobs, stage(request.progress, 0.65, 0.75)) >= BEYOND_CHANCE:
        k, reason = split, _reason(table["evidence"], split, n_small)
    elif request.least > 1:
        k, reason = split, f"The links show no structure; the constraints call for k = {split}."
    else:
        reason = (
            "No community structure was found: shuffles that keep every node's number of links "
            "split about as well."
        )
        reason += f" To see the best split all the same, try k = {split}." * (split > 1)
        found = _at(request, outline, 1)
        return replace(
            found,
            selection=table,
            reason=reason,
            levels=(1,),
            k_to_try=split if split > 1 else None,
        )
    found = _at(request, outline, k)
    if k not in table.index:
        table = pd.concat([table, found.selection]).sort_index()
    return replace(
        found, selection=table, reason=reason, levels=_totals(outline, found_levels, k, request)
    )


def _at(request: Request, outline: Outline, k: int) -> Finding:
    """The same, whether k was given or chosen."""
    matrices, core = request.matrices, outline.core
    check_memory(matrices.n_nodes, k)
    if k == 1 or not core.n_links:
        return _finding(request, assembly.all_in_one(outline, matrices, k), distinct=k == 1)
    known = Knowledge.on(core, matrices.pairs, matrices.pins)
    n_small = 0
    if outline.pieces.n_small:
        n_small = assembly.small_pieces_given(outline, k, _core_needs(request, outline))
        n_small = min(n_small, k - max(len(pinned_names(known.pins)), 1))
    core_k, number, notes = min(k - n_small, core.n_nodes), 0, []
    if core_k == 1:
        fit = assembly.plain_fit(np.zeros(core.n_nodes, int), 1)
    else:
        progress = stage(request.progress, 0.75, 0.95)
        fit, run = best_fit(_survey(outline), core_k, known, request, progress)
        number = run.number
    if not (distinct := fit.distinct):
        notes.append(f"The support for {k} communities is weak: the links bear out fewer.")
        fit = assembly.with_all_filled(fit, core.degrees)
    if left := outline.pieces.n_small - n_small:
        notes.append(f"k is too small to give a community to {counted(left, 'separate piece')}.")
    best = assembly.assemble(outline, matrices, fit, n_small, k, number)
    return replace(
        _finding(request, best, distinct),
        notes=tuple(notes),
        borne_out=distinct and (fit.evidence > 0 or core_k == 1),
    )


def _finding(request: Request, best: Candidate, distinct: bool) -> Finding:
    k = best.membership.shape[1]
    table = pd.DataFrame({"evidence": best.quality, "distinct": distinct}, pd.Index([k], name="k"))
    gammas = initial_gammas(request.matrices.pairs)
    return Finding(best=best, selection=table, reason=f"k = {k} was given.", gammas=gammas)


def _survey(outline: Outline) -> Survey:
    return outline.memo("survey", None, lambda: Survey.of(outline.core, outline.trees))


def _curve(request: Request, outline: Outline) -> Curve:
    def searched() -> Curve:
        if outline.core.most_communities < 2:
            return Curve({}, {})
        return search(
            outline,
            _survey(outline),
            request.n_jobs,
            stage(request.progress, 0.25, 0.65),
            lambda labels, k: _preview(request, outline, labels, k),
        )

    return outline.memo("curve", None, searched)


def _core_needs(request: Request, outline: Outline) -> int:
    """The k of the large pieces: at least one each, and as many as the user has named."""
    least = max(
        request.least, min(outline.pieces.n_large, outline.trees[-1].size) if outline.trees else 1
    )
    curve = _curve(request, outline)
    return curve.best(max(least, 2)) if curve.evidence else least


def _totals(
    outline: Outline, core_levels: tuple[int, ...], k: int, request: Request
) -> tuple[int, ...]:
    """The levels as values of k, which include the small pieces that each would be given."""
    n_small = outline.pieces.n_small

    def total(level: int) -> int:
        ks = range(level, level + n_small + 1)
        return next(
            t for t in ks if t - assembly.small_pieces_given(outline, t, k - n_small) >= level
        )

    totals = {k, *(total(level) for level in core_levels if level != k - n_small)}
    return tuple(sorted(t for t in totals if t == k or request.least <= t <= request.largest))


def _preview(request: Request, outline: Outline, labels: np.ndarray, k: int) -> None:
    if request.preview and outline.core.n_links > _PREVIEW_LINKS and k >= request.least:
        check_memory(request.matrices.n_nodes, k)
        best = assembly.assemble(outline, request.matrices, assembly.plain_fit(labels, k), 0, k)
        reason = f"k = {k} is the best that the search has seen so far."
        request.preview(replace(_finding(request, best, True), reason=reason))


def _reason(evidence: pd.Series, k: int, n_small: int) -> str:
    pieces = f" That counts {counted(n_small, 'separate piece')}." * (n_small > 0)
    if evidence.get(k, 0) <= 0:
        return f"The network splits better than its shuffles do, and best at k = {k}.{pieces}"
    more = evidence.loc[k:].max() - evidence[k]
    after = f"add only {more:,.0f}" if more >= 0.5 else "add nothing"
    return (
        f"The evidence climbs to {evidence[k]:,.0f} at k = {k}; more communities {after}.{pieces}"
    )
