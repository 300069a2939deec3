"""The model behind a result, which scores and places nodes that the fit never saw."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.special import logsumexp

from wsbmf_core.memo import Memo
from wsbmf_core.method.link_scale import with_contrast
from wsbmf_core.method.refined.assembly import model_of
from wsbmf_core.method.refined.base import Model
from wsbmf_core.method.refined.model_choice import MODELS
from wsbmf_core.method.refined.posterior import Cover, SetPosterior
from wsbmf_core.method.refined.set_prior import SetPrior
from wsbmf_core.method.refined.sides import Side, Sides
from wsbmf_core.method.refined.strengths import in_line_with_roles
from wsbmf_core.method.structure.chain import Chain, one_hot
from wsbmf_core.method.structure.components import components_of
from wsbmf_core.network import Network
from wsbmf_core.result import ModelChoice, Result

# A new node may not have all its links yet. However few they are, it is no outlier if this share
# of them leads into one community.
_AT_HOME = 0.75

_FITTED: WeakKeyDictionary[Result, FittedModel] = WeakKeyDictionary()


def fitted_model(result: Result) -> FittedModel:
    """It is estimated when it is first needed, and kept for as long as the result is."""
    if result not in _FITTED:
        _FITTED[result] = FittedModel.of(result)
    return _FITTED[result]


def model_choice(result: Result) -> ModelChoice:
    """That of the fit. Any other result gets the one that the refined method would take."""
    if result.model:
        return result.model
    components = components_of(result.network, (), result.weighted, Memo())
    return model_of(result.network, components[0])


@dataclass(frozen=True, eq=False)
class FittedModel:
    """The parameters follow from the network and the communities by one M-step.

    So they are those of the result as it is shown, after any steering, and a stored result needs
    nothing else.

    Attributes:
        sets: The communities of the linked nodes, for each side.
    """

    network: Network
    model: Model
    sets: dict[int, SetPosterior]

    @classmethod
    def of(cls, result: Result) -> FittedModel:
        choice, ignored = model_choice(result), [pair for pair in result.pairs if pair.silent]
        chain = Chain.of(result.network, result.weighted, ignored).linked()
        sides = Sides.with_items(chain, choice.items)
        model, nodes = MODELS[choice.name](sides, result.k), chain.positions[sides.order]
        sets = {
            s: SetPosterior.of_cover(
                result.membership[nodes[side.nodes]],
                result.strength[nodes[side.nodes]],
            )
            for s, side in enumerate(sides.both)
        }
        if result.k > 1:
            for s in model.scored_sides:
                model.fit_sets(s, sets)
        return cls(result.network, model, sets)

    def log_likelihood(
        self, part: int, weights: sparse.csr_array, unknown: sparse.csr_array
    ) -> np.ndarray:
        """For new nodes as in ``place``: the log-likelihood ratio against degrees alone."""
        s, new, linked = self._new_side(part, weights, unknown)
        found = np.zeros(len(linked))
        if linked.any() and self.model.k > 1:
            sizes = self._posterior[self.model.sides.both[s].nodes].sum(axis=0) + 0.5
            fits = self.model.log_likelihood(s, self._posterior, new)
            found[linked] = logsumexp(fits + np.log(sizes / sizes.sum()), axis=1)
        return found

    def place(self, part: int, weights: sparse.csr_array, unknown: sparse.csr_array) -> Cover:
        """The communities of new nodes of `part`, decided as the fit decides those of its own.

        `weights` and `unknown` have a column for each node of the parts beside `part`. A node
        without a link to any linked node has no community and no strength.
        """
        model, (s, new, linked) = self.model, self._new_side(part, weights, unknown)
        shape = len(linked), model.k
        cover = Cover(np.zeros(shape, bool), np.zeros(shape), np.ones(len(linked)))
        if model.k == 1 or not linked.any():
            cover.membership[linked] = cover.strength[linked] = True
            return cover
        scores, sets = model.scores(s, self._posterior, new), dict(self.sets)
        if s in model.scored_sides:
            own = sets[s] = SetPosterior.of_scores(scores, model.larger_sets(model.k))
            prior = SetPrior.of(self.sets[s], model)
            fits = model.set_scores(s, own, new)
            partners = self._posterior[model.sides.both[1 - s].nodes]
            fits[0, own.of_candidates(new.links @ partners)[0] >= _AT_HOME * new.degrees] = -np.inf
            own.posterior = prior.posterior(own, fits)
        found = model.cover(s, scores, sets, new)
        cover.membership[linked], cover.certainty[linked] = found.membership, found.certainty
        cover.strength[linked] = in_line_with_roles(found.strength, found.membership)
        return cover

    @cached_property
    def _posterior(self) -> np.ndarray:
        """Linked nodes × k: 1 for the main community, as in the EM that ranks the candidates."""
        main = np.concatenate([own.candidates[0] for own in self.sets.values()])
        inside = np.concatenate([own.posterior[0] == 0 for own in self.sets.values()])
        return one_hot(main, self.model.k).toarray() * inside[:, None]

    def _new_side(
        self, part: int, weights: sparse.csr_array, unknown: sparse.csr_array
    ) -> tuple[int, Side, np.ndarray]:
        """The side of `part`; the new nodes that have links, laid out as its own are; and which."""
        network, sides = self.network, self.model.sides
        s = int(part % 2 != sides.first)
        partners = sides.chain.positions[sides.order[sides.both[1 - s].nodes]]
        beside = network.beside(part)

        counted = []
        for other in np.unique(network.node_parts[beside]).tolist():
            b = min(part, other)
            cells = weights[:, network.node_parts[beside] == other]
            if sides.chain.weighted:
                own = network.link_weights[b], network.unknown[b]
                cells = with_contrast(cells, *(t if b == part else t.T.tocsr() for t in own))
            counted.append(sides.chain.blocks[b].counted(cells))
        near = np.isin(partners, beside)
        cells = (
            np.ones(near.sum(), np.float32),
            (
                np.searchsorted(beside, partners[near]),
                np.flatnonzero(near),
            ),
        )
        onto = sparse.csr_array(cells, (len(beside), len(partners)))
        links = sparse.hstack(counted, format="csr") @ onto
        linked = np.diff(links.indptr) > 0

        ends = np.flatnonzero(np.diff(np.r_[True, near, True])).reshape(-1, 2)
        distant = tuple((slice(None), slice(start, stop)) for start, stop in ends)
        hidden = unknown.astype(np.float32)[linked] @ onto
        return s, Side(slice(0, int(linked.sum())), links[linked], hidden, distant), linked
