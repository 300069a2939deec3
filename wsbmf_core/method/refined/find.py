"""The refined method from end to end: how many communities, and in which pieces."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.refined.allotment import allotted, one_each, splitting
from wsbmf_core.method.refined.assembly import Assembly
from wsbmf_core.method.refined.choice import Curve, search
from wsbmf_core.method.refined.starts import Lap, Starts
from wsbmf_core.method.structure.chance import BEYOND_CHANCE
from wsbmf_core.method.structure.pieces import Piece, Pieces
from wsbmf_core.network import Network
from wsbmf_core.parallel import stage
from wsbmf_core.wording import counted

_NO_STRUCTURE = (
    "No community structure was found: shuffles that keep every node's number of links split "
    "about as well."
)


def find(network: Network, pieces: Pieces, request: Request) -> Answer:
    """The communities that the links alone show. Constraints and pins are left to steering."""
    assembly = Assembly(network, pieces, request)
    if not len(pieces) or request.k == 1:
        return assembly.all_in_one(request.k or 1)
    trees = pieces[0].trees(stage(request.progress, 0, 0.25))
    if request.k is None:
        assembly.preview(trees[-1].cut(k := min(max(trees[-1].peak, 2), trees[-1].size)), k)
        return _chosen(assembly)
    wanted = one_each(pieces)
    if wanted.sum() > 1:
        wanted = _wanted(assembly)
    return assembly.answer(allotted(pieces, request.k, wanted), request.k)


def _chosen(assembly: Assembly) -> Answer:
    pieces, request = assembly.pieces, assembly.request
    wanted, curve = _wanted(assembly), _curve(assembly, pieces[0])
    if wanted.sum() == 1 and curve.evidence:
        wanted[0] = curve.best()
    k = int(min(wanted.sum(), request.largest))
    shares = allotted(pieces, k, wanted)
    found, others = assembly.answer(shares, k), k - int(shares[0])
    table = _table(curve, others, found.selection)
    if k > 1 and (found.proven or pieces.z(stage(request.progress, 0.95, 1)) >= BEYOND_CHANCE):
        reason = _reason(table["evidence"], k, int(np.count_nonzero(shares)))
        if rival := curve.rival(int(shares[0])):
            reason += f" A quite different answer, k = {rival + others}, is nearly as good."
    else:
        reason = _NO_STRUCTURE + f" To see the best split all the same, try k = {k}." * (k > 1)
        one = assembly.all_in_one(1)
        return replace(
            one, selection=table, reason=reason, levels=(1,), k_to_try=k if k > 1 else None
        )
    levels = {k, int(np.count_nonzero(shares))} - {1}
    if shares[0] > 1:
        levels |= {level + others for level in curve.levels(int(shares[0]))}
    possible = (level for level in levels if level <= request.largest)
    return replace(found, selection=table, reason=reason, levels=tuple(sorted(possible)))


def _wanted(assembly: Assembly) -> np.ndarray:
    """The number of communities that each piece has alone."""
    pieces, request = assembly.pieces, assembly.request
    wanted = one_each(pieces)
    split = splitting(
        pieces,
        lambda piece: bool(_curve(assembly, piece).proven),
        stage(request.progress, 0.6, 0.7),
    )
    for p in split:
        wanted[p] = _curve(assembly, pieces[p]).best()
    return wanted


def _curve(assembly: Assembly, piece: Piece) -> Curve:
    """The search uses no seed, so it serves every fit."""
    progress, tried = stage(assembly.request.progress, 0.25, 0.6), []

    def seen(k: int, lap: Lap, leads: bool) -> None:
        tried.append(k)
        progress(1 - 0.88 ** len(tried), f"Trying k = {k}")
        if leads and piece is assembly.pieces[0] and k >= piece.trees()[-1].peak:
            assembly.preview(lap.labels[np.argsort(Starts.of(piece).sides.order)], k)

    if piece.chain.most_communities < 2:
        return Curve(0.0)
    return piece.memo("curve", None, lambda: search(Starts.of(piece), seen))


def _table(curve: Curve, others: int, final: pd.DataFrame) -> pd.DataFrame:
    """The largest piece's curve, with the `others`' communities counted in, and the final fit."""
    theirs = final["evidence"].iloc[0] - curve.evidence.get(final.index[0] - others, 0.0)
    rows = {
        k + others: (evidence + theirs * (others > 0), k not in curve.repeating)
        for k, evidence in curve.evidence.items()
    }
    rows |= {1: (0.0, True), **{k: (e, distinct) for k, e, distinct in final.itertuples()}}
    return (
        pd.DataFrame.from_dict(rows, "index", columns=final.columns).rename_axis("k").sort_index()
    )


def _reason(evidence: pd.Series, k: int, n_pieces: int) -> str:
    if n_pieces == k:
        return f"The network falls into {k:,} separate pieces, and each is one community."
    pieces = f" That counts {counted(n_pieces - 1, 'separate piece')}." * (n_pieces > 1)
    if evidence[k] <= max(evidence.loc[: k - 1].max(), 0):
        return (
            f"The network splits better than its shuffles do, and best at k = {k}. With so few "
            f"links the evidence underrates larger k, which is allowed for.{pieces}"
        )
    more = evidence.loc[k:].max() - evidence[k]
    after = f"add only {more:,.0f}" if more >= 0.5 else "add nothing"
    return (
        f"The evidence climbs to {evidence[k]:,.0f} at k = {k}; more communities {after}.{pieces}"
    )
