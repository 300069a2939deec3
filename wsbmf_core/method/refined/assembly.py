"""Fit each connected component with its share of the communities, and put the answers together."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wsbmf_core.method.interface import Answer, Request
from wsbmf_core.method.memory import check_memory
from wsbmf_core.method.refined.choice import corrected
from wsbmf_core.method.refined.posterior import Cover
from wsbmf_core.method.refined.sets import find_sets
from wsbmf_core.method.refined.starts import ShortRun, Starts
from wsbmf_core.method.refined.strengths import following
from wsbmf_core.method.structure.components import Component, Components
from wsbmf_core.method.structure.tree import partition_evidence
from wsbmf_core.network import Network
from wsbmf_core.result import ModelChoice, blank, main_communities
from wsbmf_core.wording import counted

# Below this many links, the result is there before a preview could be drawn.
_PREVIEW_LINKS = 5_000


@dataclass(frozen=True, eq=False)
class Assembly:
    """Makes answers for the whole network out of the fits of its components."""

    network: Network
    components: Components
    request: Request

    def answer(self, shares: np.ndarray, k: int) -> Answer:
        """With `shares` communities in each component, the same whether k was given or chosen."""
        components, first = self.components, np.cumsum(shares) - shares
        whole = shares[components.of_node] == 1
        cover = self._cover(components.whole.positions[whole], first[components.of_node[whole]], k)
        runs, evidence, split = [], 0.0, np.flatnonzero(shares > 1).tolist()
        for p in split:
            starts = Starts.of(components[p])
            run, own = self._fitted(starts, int(shares[p]))
            rows, columns = (
                components[p].chain.positions[starts.sides.order],
                slice(first[p], first[p] + shares[p]),
            )
            cover.membership[rows, columns], cover.certainty[rows] = own.membership, own.certainty
            cover.strength[rows, columns] = own.strength / own.strength.sum(
                axis=1, keepdims=True, dtype=float
            )
            runs.append(run)
            evidence += corrected(starts, run.evidence)
        distinct = all(run.distinct for run in runs) and shares.sum() == k
        notes = []
        if left := int((components.worthy & (shares == 0)).sum()):
            notes.append(
                f"k is too small to give a community to {counted(left, 'separate piece')}."
            )
        if np.count_nonzero(shares) > 1:
            evidence += partition_evidence(
                components.whole, (first * (shares > 0))[components.of_node]
            )
        found = self._answer_of(cover, evidence, distinct)
        return replace(
            found,
            proven=any(run.evidence.proven for run in runs),
            rivalled=any(run.rivalled for run in runs),
            notes=tuple(notes),
            borne_out=distinct and all(run.evidence.nats > 0 for run in runs),
            start=runs[0].number if runs else 0,
            model=model_of(self.network, components[split[0]]) if split else None,
        )

    def all_in_one(self, k: int) -> Answer:
        return self._answer_of(self._cover(self.components.whole.positions, 0, k), 0.0, k == 1)

    def preview(self, labels: np.ndarray, k: int) -> None:
        """Show these labels of the largest component."""
        chain, request = self.components[0].chain, self.request
        if request.preview and chain.n_links > _PREVIEW_LINKS:
            check_memory(self.network.n_nodes, k)
            found = self._answer_of(self._cover(chain.positions, labels, k), 0.0, True)
            reason = f"k = {k} is the best that the search has seen so far."
            request.preview(replace(found, reason=reason))

    def _fitted(self, starts: Starts, k: int) -> tuple[ShortRun, Cover]:
        request = self.request
        request.progress(0.7, f"Polishing k = {k}")
        run = starts.final(k, request.n_init, request.seed, request.n_jobs)
        partition = starts.finished(run, k)
        request.progress(0.9, "Finding overlap and outliers")
        cover = find_sets(partition)
        distinct = _fill(cover) and partition.distinct
        return replace(run, evidence=partition.evidence, distinct=distinct), cover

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


def model_of(network: Network, component: Component) -> ModelChoice:
    """The model that a fit of this component uses."""
    starts = Starts.of(component)
    an_item = component.chain.positions[starts.sides.order[0]]
    return ModelChoice(starts.model.name, int(network.node_parts[an_item] % 2))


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
