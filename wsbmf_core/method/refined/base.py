"""What the refined method asks of a model of the links. There are two, and one EM for both."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wsbmf_core.method.refined.posterior import Cover, SetPosterior, log_sizes
from wsbmf_core.method.refined.sides import Side, Sides
from wsbmf_core.method.refined.strengths import explained_shares, following

Source = tuple[int, ...]
"""Where a start comes from: () for the merge trees, or a number of factors and then any seed."""


@dataclass(frozen=True)
class Evidence:
    """How much better a fit explains the links than one community does, in one model's terms.

    Attributes:
        nats: The gain, less `cost`.
        cost: What was paid for naming the communities and for their parameters.
        proven: Whether it makes shuffles needless. Modularity can miss sparse or small communities.
    """

    nats: float = 0.0
    cost: float = 0.0
    proven: bool = False


class Model(ABC):
    """The likelihood of a node's links, given its communities and those of the other side.

    A side `s` is 0 for the items and 1 for the features. A posterior is nodes × k, over both.
    Once ``fit_sets`` has set the parameters, the methods that take `new` score those nodes in
    place of the side's own.
    """

    name: ClassVar[str]
    """As a result and its file have it."""
    scored_sides: ClassVar[tuple[int, ...]]
    """The sides that EM moves."""
    members_alike: ClassVar[bool]
    """Whether a community's members differ only in their degrees, as the merge trees assume."""
    min_members: ClassVar[int]
    """The nodes that a community needs on the scored sides."""
    step: ClassVar[float]
    """How far a round of EM moves the posterior. Less than 1 damps swings."""
    price_per_link: ClassVar[float]
    """The most that a step of log k has to add for each trusted link."""
    small: ClassVar[float]
    """Below this share of the largest community's links, a community pays less than a whole one."""
    resolution: ClassVar[float]
    """The ratio down to which the search tells two values of k apart."""
    fixed_prior: ClassVar[float]
    """The share of the prior over sets that is not learned."""
    outlier_bar: ClassVar[float]
    overlap_bar: ClassVar[float]
    """The posterior probabilities from which a node is an outlier, and from which it overlaps."""
    share_start: ClassVar[float]
    share_rounds: ClassVar[int]
    """How far EM for the strengths starts from a node's sets, and its rounds."""
    steering_rounds: ClassVar[int]
    forecast_weight: ClassVar[float]
    """The rounds of a steered EM, and what the answers' forecast weighs beside the scores."""

    max_outliers = 1.0
    """The most that the prior gives to the empty set."""

    def __init__(self, sides: Sides, k: int) -> None:
        self.sides, self.k = sides, k

    @staticmethod
    @abstractmethod
    def trusted_links(sides: Sides) -> float:
        """How many independent links the network is worth."""

    @staticmethod
    @abstractmethod
    def sources(sides: Sides, k: int, effort: float, tree: bool, enough: bool) -> list[Source]:
        """The starts worth trying, given whether a `tree` reaches k and would be `enough`."""

    @staticmethod
    @abstractmethod
    def larger_sets(k: int) -> np.ndarray:
        """Sets × a node's candidates, boolean: the sets of several communities on offer."""

    @abstractmethod
    def log_likelihood(self, s: int, posterior: np.ndarray, new: Side | None = None) -> np.ndarray:
        """Nodes × k: how much likelier a community makes a node's links than the degrees do."""

    def scores(self, s: int, posterior: np.ndarray, new: Side | None = None) -> np.ndarray:
        """Nodes × k: the log-odds of each community, which is the E-step but for the softmax."""
        scores = self.log_likelihood(s, posterior, new)
        scores += log_sizes(posterior[self.sides.both[s].nodes])
        return scores

    @abstractmethod
    def evidence(self, posterior: np.ndarray, scores: np.ndarray) -> Evidence:
        """That of a posterior, and the `scores` of the round that led to it."""

    @abstractmethod
    def fit_sets(self, s: int, sets: dict[int, SetPosterior]) -> None:
        """The M-step, once nodes have sets: estimate the parameters that score side `s`."""

    @abstractmethod
    def set_scores(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        """Sets × nodes: the log-likelihood of a node's links, up to a term for the node."""

    @abstractmethod
    def link_chances(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        """Candidates × links: how likely each makes a link, up to a factor for the link."""

    def shares(self, s: int, sets: SetPosterior, new: Side | None = None) -> np.ndarray:
        """Nodes × candidates: the share of a node's links that each explains."""
        side, chances = new or self.sides.both[s], self.link_chances(s, sets, new)
        sharpness = self.sides.chain.sharpness
        return explained_shares(side, sets, chances, sharpness, self.share_start, self.share_rounds)

    def cover(
        self, s: int, scores: np.ndarray, sets: dict[int, SetPosterior], new: Side | None = None
    ) -> Cover:
        """The communities and strengths of side `s`, from its `scores` and the posterior `sets`."""
        own = sets[s]
        chosen = own.decided(self._best_single(own), self.outlier_bar, self.overlap_bar)
        if new is None:
            # A community that would lose all the nodes it leads in keeps them.
            best = own.candidates[0]
            chosen = np.where(np.isin(best, best[own.table[chosen, 0]]), chosen, 1)
        members = own.table[chosen]
        shares = following(self.shares(s, own, new), members, members.argmax(axis=1))
        return Cover(
            own.by_community(self._widened(members, shares).T, self.k),
            own.by_community(shares.T, self.k),
            own.posterior[chosen, np.arange(len(chosen))],
        )

    def _best_single(self, sets: SetPosterior) -> np.ndarray | int:
        """The candidate that a node has if it has just one."""
        return 0

    def _widened(self, members: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """Nodes × candidates: the `members`, and any that their `shares` add."""
        return members
