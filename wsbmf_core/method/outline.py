"""What can be said of a network's links before either method runs, and the verdict from that."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from wsbmf_core.memo import Memo
from wsbmf_core.method.blocks import Chain
from wsbmf_core.method.chance import BEYOND_CHANCE, FAR_BEYOND_CHANCE, modularity_z
from wsbmf_core.method.modules import coarsen, compact
from wsbmf_core.method.pieces import Pieces
from wsbmf_core.method.tree import Tree, grow_tree
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import CHANCE, WEAK, WELL_SUPPORTED

# A network this large needs no shuffles if its modules have that much evidence for each link.
_PLAIN_LINKS, _PLAIN_EVIDENCE = 20_000, 0.02
_MOST_GROUPS = 4000


@dataclass(frozen=True, eq=False)
class Outline:
    """No seed enters, so it serves every fit of the same links.

    Attributes:
        whole: The nodes that have links.
        core: Those in the large pieces.
        trees: Merges of the core's groups: from small ones, and last from its modules.
        memo: For whatever else follows from these links alone.
    """

    whole: Chain
    pieces: Pieces
    core: Chain
    trees: tuple[Tree, ...]
    memo: Memo = field(default_factory=Memo)

    @classmethod
    def of(cls, whole: Chain, progress: Progress = no_progress) -> Outline:
        pieces = Pieces.of(whole)
        core = whole.among(pieces.in_large)
        return cls(whole, pieces, core, _trees(core, progress) if core.n_links else ())

    @property
    def is_plain(self) -> bool:
        """Whether the network is large and its modules beyond doubt."""
        n = self.core.n_links
        return n > _PLAIN_LINKS and self.trees[-1].evidence.max() > _PLAIN_EVIDENCE * n

    def z(self, n_jobs: int | None = None, progress: Progress = no_progress) -> float:
        """How far the modularity is beyond that of shuffles."""
        if self.is_plain:
            return np.inf
        return self.memo("z", None, lambda: modularity_z(self.whole, n_jobs, progress))

    def bears_out(self, labels: np.ndarray) -> bool:
        """Whether these labels, one for each position, explain more than it costs to name them."""
        own = labels[self.core.positions]
        return bool(own.size and grow_tree(self.core, compact(own + 1)).evidence[-1] > 0)


def verdict(k: int, z: float, borne_out: bool) -> str:
    """Shuffles say whether there is anything to find, and the evidence whether this is it."""
    if k == 1 or z < BEYOND_CHANCE:
        return CHANCE
    return WELL_SUPPORTED if borne_out and z >= FAR_BEYOND_CHANCE else WEAK


def _trees(chain: Chain, progress: Progress) -> tuple[Tree, ...]:
    """The first begins as soon as the groups are few enough for their matrix to cost O(links)."""
    most, fine = 2 * np.sqrt(chain.n_links), None
    for done, labels in enumerate(coarsen(chain, np.random.default_rng(0))):
        progress(1 - 0.85**done, "Finding small groups")
        if fine is None and labels.max() < most:
            fine = labels
    if labels.max() >= _MOST_GROUPS:
        # Nothing ties so many modules to each other, so the smallest can be lumped at will.
        rank = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
        labels = np.minimum(rank, _MOST_GROUPS - 1)[labels]
    groups = [labels] if fine is None or fine is labels else [fine, labels]
    return tuple(grow_tree(chain, each) for each in groups)
