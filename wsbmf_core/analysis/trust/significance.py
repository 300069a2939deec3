"""A result beside the same fit of shuffled networks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wsbmf_core.analysis.agreement.scores import modularity
from wsbmf_core.analysis.trust.most_modular import default_starts, highest_modularity
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.method.pipeline import METHODS, find_communities
from wsbmf_core.method.structure.shuffle import shuffled
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress, run_tasks
from wsbmf_core.result import Result
from wsbmf_core.wording import counted

# Every shuffle has a search for modularity of its own, so each gets this share of the usual starts.
_MODULARITY_EFFORT = 0.1
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class ShuffleTest:
    """A statistic of the network, and the same of each shuffle.

    Attributes:
        statistic: Its name, such as "evidence".
        observed: Its value for the network.
        null: Its value for each shuffle.
    """

    statistic: str
    observed: float
    null: np.ndarray

    def __repr__(self) -> str:
        return f"<{self.summary()}>"

    @property
    def n_shuffles(self) -> int:
        """The number of shuffles."""
        return len(self.null)

    @property
    def p(self) -> float:
        """(1 + the shuffles that reach the observed value) / (1 + the shuffles): one-sided."""
        return float(1 + (self.null >= self.observed - _ROUNDING).sum()) / (1 + self.n_shuffles)

    @property
    def z(self) -> float:
        """Standard deviations above the shuffles' mean; infinite if only the network differs."""
        gap = self.observed - self.null.mean()
        if abs(gap) <= _ROUNDING:
            return 0.0
        return float(gap / self.spread if self.spread > _ROUNDING else np.copysign(np.inf, gap))

    @property
    def spread(self) -> float:
        """The sample standard deviation of `null`; 0 for a single shuffle."""
        return float(self.null.std(ddof=1)) if self.n_shuffles > 1 else 0.0

    def summary(self) -> str:
        """The test in one line: the observed value, the shuffles' mean and spread, p and z.

        >>> ShuffleTest("modularity", 0.5, np.array([0.1, 0.2, 0.3])).summary()
        'modularity 0.500, against 0.200 ± 0.100 (mean ± SD) in 3 shuffles: p = 0.25, z = 3.0'
        """
        digits = 1 if self.statistic == "evidence" and self.spread >= 1 else 3
        z = (
            f"z = {self.z:z.1f}"
            if np.isfinite(self.z)
            else "no z, since the shuffles do not differ"
        )
        return (
            f"{self.statistic} {self.observed:,.{digits}f}, against {self.null.mean():,.{digits}f} "
            f"± {self.spread:,.{digits}f} (mean ± SD) in {counted(self.n_shuffles, 'shuffle')}: "
            f"p = {self.p:.2g}, {z}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Significance(ShuffleTest):
    """The fit's own statistic against the shuffles, and Barber's modularity against the same ones.

    A model's ``significance`` gives it. It has `p`, `z` and ``summary()``, and so do its two
    tests of modularity.

    Attributes:
        statistic: "evidence" for a refined fit, "partition density" for one as published, and
            "modularity" or "weighted modularity" for BRIM.
        observed, null: Its value for the network, and an array of those for the shuffles.
        modularity: The highest modularity that a search finds, in the network and in each shuffle;
            weighted if the fit was.
        binary_modularity: The same without weights.
        own_modularity: That of the result's main communities, which need not be the highest.
        null_model: How the shuffles were made and fitted, in a few sentences.

    >>> from wsbmf_core import WSBMF, load_sample
    >>> test = WSBMF(2).fit(load_sample("southern_women")).significance(n_shuffles=1)
    >>> test.statistic, test.p, test.modularity.null.shape
    ('evidence', 0.5, (1,))
    """

    modularity: ShuffleTest
    binary_modularity: ShuffleTest
    own_modularity: float
    null_model: str

    @property
    def modularities(self) -> list[ShuffleTest]:
        """Weighted and binary, or the one that there is."""
        return list(dict.fromkeys([self.modularity, self.binary_modularity]))


def significance(
    result: Result,
    searched: bool,
    n_shuffles: int = 99,
    n_jobs: int | None = None,
    progress: Progress = no_progress,
) -> Significance:
    """Fit each shuffle as `result` was fitted; if its k was `searched` for, so is theirs."""
    network, weighted = result.network, result.weighted
    fit = partial(
        find_communities,
        settings=replace(result.settings, k=None if searched else result.k),
        pairs=result.pairs,
        pins=result.pins,
        n_jobs=1,
        judge=False,
    )
    refit = fit if result.method in METHODS else None
    tasks = [
        partial(_of_a_shuffle, network, refit, weighted, np.random.default_rng(seed))
        for seed in np.random.SeedSequence(result.seed).spawn(n_shuffles)
    ]
    progress(0.0, "Shuffling the links")
    highest = _highest_modularities(network, weighted, np.random.default_rng(result.seed))
    rows = []
    for values in run_tasks(tasks, n_jobs, prefer="processes"):
        rows.append(values)
        progress(len(rows) / n_shuffles, f"Shuffle {len(rows)} of {n_shuffles}")
    null, *others = np.array(rows).T
    names = ["weighted modularity", "binary modularity"] if weighted else ["modularity"]
    modularities = list(map(ShuffleTest, names, highest, others))
    name, observed = _statistic(refit, network, result) if refit else (names[0], highest[0])
    return Significance(
        statistic=name,
        observed=observed,
        null=null,
        modularity=modularities[0],
        binary_modularity=modularities[-1],
        own_modularity=modularity(network, result.labels, weighted=weighted),
        null_model=_null_model(result, searched),
    )


def _of_a_shuffle(
    network: Network, fit: Callable[..., Result] | None, weighted: bool, rng: np.random.Generator
) -> list[float]:
    """The fit's statistic, then the modularities. BRIM has no `fit` beside its modularity."""
    network = shuffled(network, rng)
    highest = _highest_modularities(network, weighted, rng)
    return [_statistic(fit, network)[1] if fit else highest[0], *highest]


def _highest_modularities(
    network: Network, weighted: bool, rng: np.random.Generator
) -> list[float]:
    starts = max(int(default_starts(network) * _MODULARITY_EFFORT), 2)
    ways = [True, False] if weighted else [False]
    return [highest_modularity(network, rng, starts, weighted=way)[0] for way in ways]


def _statistic(
    fit: Callable[..., Result], network: Network, result: Result | None = None
) -> tuple[str, float]:
    """That of `result`, or of a new fit. A search that ends at k = 1 counts by its best split."""
    result = result or fit(network)
    if result.method == "paper":
        return "partition density", float(result.selection.loc[result.k, "density"])
    return "evidence", float(result.selection.loc[result.k_to_try or result.k_of_links, "evidence"])


def _null_model(result: Result, searched: bool) -> str:
    said = ["The shuffles (curveball algorithm; Strona et al. 2014) keep every node's degree."]
    if KIND_OF_LINK in result.network.attributes:
        said.append("They also keep how many kinds of link a pair has.")
    if result.network.n_unknown:
        said.append("Unknown cells stay where they are.")
    if result.weighted:
        said.append("The weights are dealt to the links anew, keeping each node's total nearly.")
    elif result.network.has_weights:
        said.append("The weights play no part.")
    if result.method in METHODS:
        k = "k chosen anew" if searched else f"k = {result.k}"
        said.append(f"Each shuffle is fitted with the same settings, and {k}.")
    if result.k_to_try and result.method != "paper":
        said.append("Where a search ends with one community, its best split is what counts.")
    if result.method == "refined" and (result.pairs or result.pins):
        said.append("The evidence is that of the links alone, before any constraint or pin.")
    elif result.pairs or result.pins:
        said.append(
            "The shuffles get the same constraints and pins, so p is too small if those were "
            "chosen by looking at the links."
        )
    return " ".join(said)
