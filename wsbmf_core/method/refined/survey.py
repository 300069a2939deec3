"""What is found out about a network once, and then serves every k, seed and constraint."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from wsbmf_core.memo import Memo
from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.refined.embedding import cluster, directions, embed
from wsbmf_core.method.refined.fit import Fit
from wsbmf_core.method.refined.knowledge import Knowledge
from wsbmf_core.method.refined.model_choice import item_part, needs_profiles
from wsbmf_core.method.refined.profiles import fit_profiles
from wsbmf_core.method.refined.sets.fitting import fit_sets
from wsbmf_core.method.tree import Tree

# The models are compared with about this many communities: enough to show, few enough to fill.
_TRIAL_K = (4, 8)


@dataclass(frozen=True, eq=False)
class Survey:
    """Two sources of starts, and the model that polishes them. No seed enters.

    Attributes:
        embedding: The leading factors, which see a few large communities, however faint.
        trees: Merges of small groups and of modules, which see many small ones.
        items: The part that the profile model takes as items; None for the set model.
    """

    chain: Chain
    embedding: np.ndarray
    trees: tuple[Tree, ...]
    items: int | None
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(cls, chain: Chain, trees: tuple[Tree, ...]) -> Survey:
        embedding, tree = embed(chain), trees[-1]
        k = min(int(np.clip(tree.peak, *_TRIAL_K)), tree.size, chain.most_communities)
        labels = tree.cut(max(k, tree.peak))
        items = item_part(chain, embedding, k) if needs_profiles(chain, labels) else None
        return cls(chain, embedding, trees, items)

    @property
    def rounds(self) -> int:
        """A large network settles in a few rounds, and a small one can afford many."""
        return int(np.clip(2e6 / self.chain.n_links, 4, 30))

    @property
    def full_rounds(self) -> int:
        """The profile model starts nearer to where it ends."""
        return self.rounds if self.items is None else int(np.clip(self.rounds // 2, 4, 12))

    def evidence_for_each(self, fit: Fit) -> np.ndarray:
        """For each node, the evidence over the size of its part."""
        sizes = np.array([part.stop - part.start for part in self.chain.parts])
        return np.repeat(max(fit.evidence, 0) / sizes, sizes).astype(np.float32)

    def starts(self, k: int) -> Iterator[np.ndarray]:
        """Labels for k communities, from each source that can give so many."""
        trees = [tree for tree in self.trees if tree.size >= k]
        if trees:
            yield max(trees, key=lambda tree: tree.evidence[k - 1]).cut(k)
        if k <= (rank := self.embedding.shape[1]) or not trees:
            ranks = {k} if self.items is None else {min(k + 1, rank), min(2 * k + 2, rank)}
            for used in sorted(ranks):
                yield self.clustered(k, used, np.random.default_rng([k, used]))

    def best_start(self, k: int, rounds: int) -> np.ndarray:
        """The labels that the best of `starts` has after a few rounds."""
        if len(starts := list(self.starts(k))) == 1:
            return starts[0]
        fits = (self.polish(start, k, rounds, Knowledge()) for start in starts)
        return max(fits, key=lambda fit: fit.evidence).labels

    def clustered(self, k: int, rank: int, rng: np.random.Generator) -> np.ndarray:
        among = slice(None) if self.items is None else self.chain.parts[self.items]
        return cluster(directions(self.embedding, rank), among, k, rng)

    def polish(
        self, start: np.ndarray, k: int, rounds: int, known: Knowledge, overlap: str = "never"
    ) -> Fit:
        if self.items is None:
            return fit_sets(self.chain, start, k, rounds, known, overlap)
        return fit_profiles(self.chain, self.items, start, k, rounds, known, overlap != "never")
