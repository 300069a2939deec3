"""Fit each piece with its share of the communities, and put the answers together."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.sets import Cover, find_sets
from wsbmf_core.method.refined.starts import Lap, Starts
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.method.structure.pieces import Pieces
from wsbmf_core.method.structure.tree import partition_evidence
from wsbmf_core.network import Network
from wsbmf_core.result import blank, main_communities
from wsbmf_core.wording import counted

# Below this many links, the result is there before a preview could be drawn.
_PREVIEW_LINKS = 5_000


@dataclass(frozen=True, eq=False)
class Assembly:
    """Makes answers for the whole network out of the fits of its pieces."""

    network: Network
    pieces: Pieces
    request: Request

    def answer(self, shares: np.ndarray, k: int) -> Answer:
        """With `shares` communities in each piece. It is the same whether k was given or chosen."""
        pieces, first = self.pieces, np.cumsum(shares) - shares
        whole = shares[pieces.of_node] == 1
        cover = self._cover(pieces.whole.positions[whole], first[pieces.of_node[whole]], k)
        laps = []
        for p in np.flatnonzero(shares > 1).tolist():
            starts = Starts.of(pieces[p])
            lap, own = self._fitted(starts, int(shares[p]))
            rows, columns = (
                pieces[p].chain.positions[starts.sides.order],
                slice(first[p], first[p] + shares[p]),
            )
            cover.membership[rows, columns], cover.certainty[rows] = own.membership, own.certainty
            cover.strength[rows, columns] = own.strength / own.strength.sum(
                axis=1, keepdims=True, dtype=float
            )
            laps.append(lap)
        distinct = all(lap.distinct for lap in laps) and shares.sum() == k
        notes = [f"The support for {k} communities is weak: the links bear out fewer."] * (
            not distinct
        )
        if left := int((pieces.worthy & (shares == 0)).sum()):
            notes.append(
                f"k is too small to give a community to {counted(left, 'separate piece')}."
            )
        evidence = sum(lap.evidence for lap in laps)
        if np.count_nonzero(shares) > 1:
            evidence += partition_evidence(pieces.whole, (first * (shares > 0))[pieces.of_node])
        found = self._answer_of(cover, evidence, distinct)
        return replace(
            found,
            proven=any(lap.proven for lap in laps),
            rivalled=any(lap.rivalled for lap in laps),
            notes=tuple(notes),
            borne_out=distinct and all(lap.evidence > 0 for lap in laps),
            start=laps[0].number if laps else 0,
        )

    def all_in_one(self, k: int) -> Answer:
        return self._answer_of(self._cover(self.pieces.whole.positions, 0, k), 0.0, k == 1)

    def preview(self, labels: np.ndarray, k: int) -> None:
        """Show these labels of the largest piece."""
        chain, request = self.pieces[0].chain, self.request
        if request.preview and chain.n_links > _PREVIEW_LINKS:
            check_memory(self.network.n_nodes, k)
            found = self._answer_of(self._cover(chain.positions, labels, k), 0.0, True)
            reason = f"k = {k} is the best that the search has seen so far."
            request.preview(replace(found, reason=reason))

    def _fitted(self, starts: Starts, k: int) -> tuple[Lap, Cover]:
        request = self.request
        request.progress(0.7, f"Polishing k = {k}")
        lap = starts.final(k, request.n_init, request.seed, request.n_jobs)
        partition = starts.finished(lap, k)
        request.progress(0.9, "Finding overlap and outliers")
        cover = find_sets(partition)
        distinct = _fill(cover) and partition.distinct
        return replace(
            lap, evidence=partition.evidence, distinct=distinct, proven=partition.proven
        ), cover

    def _cover(self, positions: np.ndarray, labels: np.ndarray | int, k: int) -> Cover:
        n = self.network.n_nodes
        cover = Cover(blank(n, k, bool), blank(n, k, float), np.ones(n))
        cover.membership[positions, labels] = cover.strength[positions, labels] = True
        return cover

    def _answer_of(self, cover: Cover, evidence: float, distinct: bool) -> Answer:
        k = cover.membership.shape[1]
        return Answer(
            membership=cover.membership,
            strength=cover.strength,
            certainty=cover.certainty,
            selection=pd.DataFrame(
                {"evidence": evidence, "distinct": distinct}, pd.Index([k], name="k")
            ),
            reason=f"k = {k} was given.",
            gammas=np.zeros(0),
            names={},
        )


def _fill(cover: Cover) -> bool:
    """Give each empty community the least certain node that can be spared; False if any was."""
    k = cover.membership.shape[1]
    labels = main_communities(cover.membership, cover.strength)
    sizes = np.bincount(labels[labels >= 0], minlength=k)
    if not (empty := np.flatnonzero(sizes == 0).tolist()):
        return True
    for node in np.argsort(cover.certainty, kind="stable"):
        if empty and (labels[node] < 0 or sizes[labels[node]] > 1):
            sizes[labels[node]] -= labels[node] >= 0
            cover.membership[node] = np.arange(k) == empty.pop()
            cover.strength[node] = following(cover.strength[[node]], cover.membership[[node]])
    return False
