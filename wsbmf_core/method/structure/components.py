"""The connected components of a network, and what is known of each before any fit.

On the screen and in the manual they are called separate pieces.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wsbmf_core.constraints import Pair
from wsbmf_core.memo import Memo
from wsbmf_core.method.structure.chain import Chain
from wsbmf_core.method.structure.chance import BEYOND_CHANCE, z_against_shuffles
from wsbmf_core.method.structure.modules import coarsen, compact
from wsbmf_core.method.structure.ordering import in_own_order
from wsbmf_core.method.structure.tree import Tree, grow_tree, links_at_stake, partition_evidence
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress

# Modules that gain this much for each link at stake, and this many nats more, need no shuffles.
_PLAIN_FOR_A_LINK, _PLAIN_MARGIN = 0.05, 50.0
# A node is light with less than this share of its part's median degree.
_LIGHT = 0.25
# A tree's matrix has the square of its groups.
_MOST_GROUPS = 3000
# A piece is worth a community with a cycle, with this many nodes, or this share of the largest's.
_SMALL, _SMALL_SHARE = 10, 0.25
# A network has fallen apart if its other pieces have no more than this share of the nodes of those.
_CRUMBS = 0.25
# With this share of the links, the largest piece is tested by itself.
_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Component:
    """No seed enters, so it serves every fit of the same links. `memo` holds what follows."""

    chain: Chain
    memo: Memo = field(default_factory=Memo)

    def trees(self, progress: Progress = no_progress) -> tuple[Tree, ...]:
        """Merges that start from small groups, and last those that start from the modules."""
        return self.memo("trees", None, lambda: _trees(self.chain, progress))

    def is_plain(self, progress: Progress = no_progress) -> bool:
        """Whether its modules are beyond doubt, even if a link says no more than a count."""
        # The trees take unknown cells for absent links, and may gain this much by that alone.
        blocks = self.chain.blocks
        unknown = sum(b.unknown.nnz for b in blocks) / sum(prod(b.links.shape) for b in blocks)
        for_a_link = _PLAIN_FOR_A_LINK - np.log1p(-unknown)
        margins = (
            tree.gain - tree.cost - for_a_link * links_at_stake(self.chain, tree.effective_k)
            for tree in self.trees(progress)
        )
        return bool(max(margin.max() for margin in margins) > _PLAIN_MARGIN)

    def z(self, progress: Progress = no_progress) -> float:
        """How far its structure is beyond that of shuffles."""
        if self.is_plain(progress):
            return np.inf
        return self.memo("z", None, lambda: z_against_shuffles(self.chain, progress))


@dataclass(frozen=True, eq=False)
class Components:
    """The pieces of `whole`, numbered from the one with most links; `of_node` gives a node's."""

    whole: Chain
    of_node: np.ndarray
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(cls, chain: Chain) -> Components:
        n, blocks = chain.n_nodes, chain.blocks
        ends = np.cumsum(np.concatenate([[0], *(np.diff(b.links.indptr) for b in blocks)]))
        partners = np.concatenate([b.links.indices + chain.parts[b.q].start for b in blocks])
        cells = np.ones(len(partners)), partners, np.pad(ends, (0, n + 1 - len(ends)), "edge")
        component = connected_components(sparse.csr_array(cells, (n, n)), directed=False)[1]
        order = np.argsort(-np.bincount(component, chain.bare().degrees), kind="stable")
        return cls(chain, np.argsort(order)[component])

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, number: int) -> Component:
        def cut_out() -> Component:
            return Component(
                self.whole if len(self) == 1 else self.whole.of_nodes(self.nodes(number))
            )

        return self.memo(number, None, cut_out)

    def nodes(self, number: int) -> np.ndarray:
        return np.flatnonzero(self.of_node == number)

    @cached_property
    def sizes(self) -> np.ndarray:
        """Pieces × 2: the nodes on either side."""
        n = self.of_node.max(initial=-1) + 1
        return np.bincount(2 * self.of_node + self.whole.odd, minlength=2 * n).reshape(n, 2)

    @cached_property
    def links(self) -> np.ndarray:
        return np.bincount(self.of_node, self.whole.bare().degrees) / 2

    @cached_property
    def worthy(self) -> np.ndarray:
        """Which are large enough to be a community. The largest always is."""
        n = self.sizes.sum(axis=1)
        worthy = (self.links >= n) | (n >= np.clip(_SMALL_SHARE * n.max(initial=0), 3, _SMALL))
        worthy[:1] = True
        return worthy

    @property
    def fall_apart(self) -> bool:
        """Whether several pieces are communities whatever shuffles do: those of stars are stars.

        Chance leaves one large piece among crumbs, or only crumbs. Here there are hardly any.
        """
        n = self.sizes.sum(axis=1)
        others = n[1:][self.worthy[1:]].sum()
        return bool(others >= _SMALL and n[~self.worthy].sum() <= _CRUMBS * others)

    def z(self, progress: Progress = no_progress) -> float:
        """How far beyond chance the communities are: inside the largest piece, or as pieces."""
        if not len(self):
            return 0.0
        # Chance hardly ever cuts off a piece with two cycles.
        if (self.links > self.sizes.sum(axis=1)).sum() > 1:
            return np.inf
        # Among many crumbs, the largest piece is more like a tree than its own shuffles are.
        alone = self.links[0] >= _NEARLY_ALL * self.links.sum() or self[0].is_plain(progress)
        if alone and (self[0].z(progress) >= BEYOND_CHANCE or self.worthy.sum() == 1):
            return self[0].z(progress)
        z = self.memo("z", None, lambda: z_against_shuffles(self.whole, progress))
        return max(z, BEYOND_CHANCE) if self.fall_apart else z


def components_of(
    network: Network, pairs: Sequence[Pair], weighted: bool, memo: Memo
) -> Components:
    """The linked nodes in the method's own order, with the cells that `pairs` ignore unknown."""
    ignored = frozenset(pair for pair in pairs if pair.silent)

    def cut() -> Components:
        chain = Chain.of(network, weighted, [*ignored])
        return Components.of(in_own_order(chain, network.node_names))

    return memo("pieces", (network, weighted, ignored), cut)


def _trees(chain: Chain, progress: Progress) -> tuple[Tree, ...]:
    """The first begins above the best of the levels, and as early as costs only O(links)."""
    levels: list[np.ndarray] = []
    for done, labels in enumerate(coarsen(chain, np.random.default_rng(0))):
        progress(1 - 0.85**done, "Finding small groups")
        if labels.max() < _MOST_GROUPS:
            levels.append(labels)
    levels = levels or [np.minimum(labels, _MOST_GROUPS - 1)]
    best = int(np.argmax([partition_evidence(chain, level) for level in levels]))
    too_many = sum(level.max() >= np.sqrt(chain.n_links) for level in levels)
    first = max(min(best - 1, too_many), 0)
    groups = [levels[n] for n in sorted({first, len(levels) - 1})]
    apart = _with_light_nodes_apart(chain, levels[-1])
    if apart is not None and apart.max() < _MOST_GROUPS:
        groups = sorted([apart, *groups], key=lambda labels: -labels.max())
    return tuple(grow_tree(chain, labels) for labels in groups)


def _with_light_nodes_apart(chain: Chain, modules: np.ndarray) -> np.ndarray | None:
    """The `modules`, but with groups of their own for nodes of few links, if those hang together.

    Beside a large dense community, a small one has as many stray links into that as it has inside,
    and local moves scatter it. Among the light nodes alone it stands out.
    """
    light = np.concatenate(
        [chain.degrees[part] < _LIGHT * np.median(chain.degrees[part]) for part in chain.parts]
    )
    ends = [(b, light[chain.parts[b.p]], light[chain.parts[b.q]]) for b in chain.blocks]
    if sum(rows @ (b.links @ columns) for b, rows, columns in ends) <= light.sum():
        return None
    among = Chain(chain.blocks, np.arange(chain.n_nodes)).within(light - 1)
    *_, own = coarsen(among, np.random.default_rng(0))
    labels = modules.copy()
    labels[among.positions] = modules.max() + 1 + own
    return compact(labels)
