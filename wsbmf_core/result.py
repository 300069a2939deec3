"""The communities that a fit found, with what is needed to read and repeat them."""

from __future__ import annotations

import mmap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike
from scipy.special import entr

from wsbmf_core.constraints import Pair
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin
from wsbmf_core.settings import Settings
from wsbmf_core.wording import counted

METHOD_TITLES = {
    "refined": "refined wSBMF",
    "paper": "wSBMF as published",
    "brim": "BRIM",
    "projection": "SBMF on the projections",
}
# From this many bytes on, NumPy asks for pages so large that one number in each takes them all.
_HUGE_PAGES_FROM = 4 * 2**20

WELL_SUPPORTED, WEAK, CHANCE = VERDICTS = ("well supported", "weak", "no better than chance")


@dataclass(frozen=True)
class Identity:
    """What a community goes by. An empty name or colour is left to whoever shows it.

    `namesakes` are the members that it has gone by while it had no name.
    """

    number: int
    name: str = ""
    colour: str = ""
    namesakes: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class ModelChoice:
    """The model of the links that a fit used. Its parameters follow from the communities.

    Attributes:
        name: "block model" or "mixture".
        items: 0 if the mixture's items are the first part, and 1 if they are the second. In a
            chain, every other part from there on is items too.
    """

    name: str
    items: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """One fit, as ``result_`` gives it. Nodes are in the order of ``network.names``, by part.

    Attributes:
        network: The network that was fitted.
        method: "refined", "paper", "brim" or "projection".
        membership: Boolean, nodes × k.
        strength: Nodes × k, as a model's ``strength_``; zeros for a node without links.
        selection: Indexed by k, for each k that was tried. A refined search leaves the density
            to ``analysis.trust.curve``.
        reason: A sentence on why this k.
        rivals: The sentences of `reason` that say another k or split is nearly as good.
        pairs, gammas: The constraints, and the value of L that each ended with.
        pins: The nodes whose communities the user named.
        identities: One for each column of `membership`, or none: then they are numbered in order.
        weighted: Whether the links' weights were used.
        verdict: "well supported", "weak" or "no better than chance"; empty for a baseline, or for
            a stored result that had none.
        levels: The values of k that the search supports, coarse to fine.
        k_to_try: Where a search ends with k = 1, the k of the best split that it saw.
        notes: What the reader of the result should know, such as weak support.
        threshold: The u that made U binary, if one did.
        certainty: The probability of each node's set of communities, if there is a model of it.
        k_changes: A sentence for each way in which the constraints and pins changed an open k.
        unsteered: The shares that a refined fit of the links alone gave, before any steering
            and before they were brought in line with the roles. They have a k of their own, and
            the next questions are chosen by them.
        model: The model behind a refined fit, which also places new nodes.
        seed, n_init, start: The settings that repeat the fit, and the start that won.

    >>> from wsbmf_core import WSBMF
    >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
    >>> result = WSBMF(2).fit(B).result_
    >>> result.method, result.k, result.weighted, result.membership.shape
    ('refined', 2, False, (6, 2))
    """

    network: Network
    method: str
    membership: np.ndarray
    strength: np.ndarray
    selection: pd.DataFrame
    reason: str
    rivals: tuple[str, ...] = ()
    pairs: tuple[Pair, ...] = ()
    gammas: np.ndarray = field(default_factory=lambda: np.zeros(0))
    pins: tuple[Pin, ...] = ()
    identities: tuple[Identity, ...] = ()
    weighted: bool = False
    verdict: str = ""
    levels: tuple[int, ...] = ()
    k_to_try: int | None = None
    notes: tuple[str, ...] = ()
    threshold: float | None = None
    certainty: np.ndarray | None = None
    k_changes: tuple[str, ...] = ()
    unsteered: np.ndarray | None = None
    model: ModelChoice | None = None
    seed: int = 0
    n_init: int | None = None
    start: int = 0

    @property
    def settings(self) -> Settings:
        """The settings that repeat this fit. Their k is None if it was searched for."""
        searched = len(self.selection) > 1 or bool(self.k_changes)
        k = None if searched else self.k
        return Settings(self.method, k, self.seed, self.weighted, self.n_init)

    @property
    def k_of_links(self) -> int:
        """The number of communities before the answers changed it."""
        return self.unsteered.shape[1] if self.k_changes and self.unsteered is not None else self.k

    @property
    def k(self) -> int:
        """The number of communities."""
        return self.membership.shape[1]

    @cached_property
    def communities(self) -> tuple[Identity, ...]:
        """Each column's identity."""
        return self.identities or tuple(map(Identity, range(self.k)))

    @cached_property
    def numbers(self) -> np.ndarray:
        """Each column's number. Only a project's refits make it differ from the column."""
        return np.array([community.number for community in self.communities])

    @cached_property
    def labels(self) -> np.ndarray:
        """The column of each node's main community, -1 for an outlier."""
        return main_communities(self.membership, self.strength)

    @cached_property
    def entropy(self) -> np.ndarray:
        """e^H, with H = −Σ U·log U: how many communities a node's strength is spread over."""
        return np.exp(entr(self.strength).sum(axis=1)).clip(1, self.k)

    @cached_property
    def roles(self) -> np.ndarray:
        """For each node "member", "overlap" or "outlier": it is in one community, more, or none."""
        return np.array(["outlier", "member", "overlap"])[self.membership.sum(axis=1).clip(max=2)]

    @cached_property
    def broken(self) -> tuple[Pair, ...]:
        """The constraints that do not hold, firm or soft."""
        return tuple(pair for pair in self.pairs if not pair.holds(self.membership))

    @cached_property
    def cut_off(self) -> np.ndarray:
        """Which nodes are outliers from which no path leads to any community."""
        from scipy.sparse.csgraph import connected_components

        if not self.network.weights:
            return np.zeros(self.network.n_nodes, bool)
        piece = connected_components(self.network.adjacency, directed=False)[1]
        return (np.bincount(piece, self.membership.any(axis=1)) == 0)[piece]

    @property
    def n_cut_off(self) -> int:
        return int(self.cut_off.sum())

    def numbered_by_size(self) -> Result:
        """The largest community first; of equal ones, that with the earlier first member."""
        nodes, columns = np.divmod(np.flatnonzero(self.membership), self.k)
        first = np.zeros(self.k, int)
        first[columns[::-1]] = nodes[::-1]
        order = np.lexsort((first, -np.bincount(columns, minlength=self.k)))
        identities = tuple(replace(self.communities[c], number=n) for n, c in enumerate(order))
        membership, strength = _reordered(self.membership, order), _reordered(self.strength, order)
        return replace(self, membership=membership, strength=strength, identities=identities)

    def with_identities(self, identities: Sequence[Identity]) -> Result:
        """With one of these for each column, and the columns in the order of their numbers."""
        order = np.argsort([identity.number for identity in identities])
        if (order == np.arange(self.k)).all():
            return replace(self, identities=tuple(identities))
        return replace(
            self,
            membership=self.membership[:, order],
            strength=self.strength[:, order],
            identities=tuple(identities[column] for column in order),
        )

    def summary(self, verdict: str | None = None) -> str:
        """The result in one sentence. It ends with `verdict`: by default its own, if k > 1.

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> WSBMF(2).fit(B).result_.summary(verdict="")
        '2 communities, with no overlapping nodes and no outliers, by refined wSBMF.'
        """
        if verdict is None:
            verdict = self.verdict if self.k > 1 else ""
        overlap, outlier = (int((self.roles == role).sum()) for role in ("overlap", "outlier"))
        said = (
            f"{counted(self.k, 'community', 'communities')}, with "
            f"{counted(overlap, 'overlapping node')} and {counted(outlier, 'outlier')}"
        )
        if outlier and self.n_cut_off:
            said += f" ({self.n_cut_off:,} not linked to the rest)"
        said += f", by {METHOD_TITLES[self.method]}"
        if self.weighted:
            said += ", using the weights"
        return f"{said}: {verdict}." if verdict else f"{said}."

    def to_frame(self) -> pd.DataFrame:
        """The table of nodes, with a row for each.

        Returns:
            The names `node` and `part`; `community`, the main one or -1; `communities`, all of
            them, such as "0;2"; `role`, as in `roles`; `entropy`; and `strength_0`, ….

        >>> from wsbmf_core import WSBMF
        >>> B = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
        >>> list(WSBMF(2).fit(B).result_.to_frame())[:6]
        ['node', 'part', 'community', 'communities', 'role', 'entropy']
        """
        network = self.network
        return pd.DataFrame(
            {
                "node": network.node_names,
                "part": np.array(network.part_names, dtype=object)[network.node_parts],
                "community": np.r_[self.numbers, -1][self.labels],
                "communities": set_names(self.membership, self.numbers),
                "role": self.roles,
                "entropy": self.entropy,
                **{f"strength_{n}": self.strength[:, c] for c, n in enumerate(self.numbers)},
            }
        )

    def constraint_frame(self) -> pd.DataFrame:
        """What became of each constraint.

        Returns:
            A row for each: the names `a` and `b`; `kind`; `gamma`, the value of L that it ended
            with; whether it is `firm`; and whether it `holds`.

        >>> from wsbmf_core import WSBMF, Constraint
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> result = WSBMF(2).fit(B, [Constraint("R1", "R3", "apart")]).result_
        >>> result.constraint_frame()[["a", "b", "kind", "holds"]]
            a   b     kind  holds
        0  R1  R3  absence   True
        """
        label = self.network.label
        rows = [
            (label(p.a), label(p.b), p.kind, gamma, p.firm, p.holds(self.membership))
            for p, gamma in zip(self.pairs, self.gammas, strict=True)
        ]
        return pd.DataFrame(rows, columns=["a", "b", "kind", "gamma", "firm", "holds"])


def set_names(membership: np.ndarray, numbers: np.ndarray | None = None) -> np.ndarray:
    """Each node's communities as text, such as "0;2"; empty for an outlier."""
    texts = np.full(len(membership), "", dtype=object)
    for c, members in enumerate(membership.T):
        texts[members] += f";{c if numbers is None else numbers[c]}"
    return np.array([text[1:] for text in texts], dtype=object)


def main_communities(membership: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """The strongest of each node's communities; -1 for an outlier."""
    labels, counts = membership.argmax(axis=1), np.count_nonzero(membership, axis=1)
    several = counts > 1
    labels[several] = np.where(membership[several], strength[several], -1).argmax(axis=1)
    return np.where(counts > 0, labels, -1)


def blank(n_nodes: int, k: int, dtype: DTypeLike) -> np.ndarray:
    """Zeros that take memory only where they are written to, as thousands of small pieces need."""
    if (size := n_nodes * k * np.dtype(dtype).itemsize) < _HUGE_PAGES_FROM:
        return np.zeros((n_nodes, k), dtype)
    return np.frombuffer(mmap.mmap(-1, size, access=mmap.ACCESS_COPY), dtype).reshape(n_nodes, k)


def _reordered(table: np.ndarray, order: np.ndarray) -> np.ndarray:
    cells, moved = np.flatnonzero(table != 0), blank(len(table), len(order), table.dtype)
    columns = cells % len(order)
    moved.put(cells - columns + np.argsort(order)[columns], table.take(cells))
    return moved
