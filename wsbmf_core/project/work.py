"""A piece of work: a network, its constraints, the settings and the result so far."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.method.pipeline import find_communities, unmet_constraints
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.result import Result
from wsbmf_core.wording import counted


@dataclass(frozen=True, eq=False)
class Choice:
    """What the last search over k found, and the constraints that it ran under."""

    k: int
    reason: str
    selection: pd.DataFrame
    pairs: tuple[Pair, ...]

    @classmethod
    def of(cls, result: Result) -> Choice:
        return cls(result.k, result.reason, result.selection, result.pairs)


@dataclass(frozen=True, eq=False)
class Project:
    """An edit returns a new project, whose result is outdated until it is refitted.

    With `k` None, the k of `choice` is kept as constraints are added: a refit is then
    quick, and a click does not change the number of communities under the user's hand.
    """

    network: Network
    title: str = "Network"
    pairs: tuple[Pair, ...] = ()
    method: str = "refined"
    k: int | None = None
    seed: int = 0
    result: Result | None = None
    choice: Choice | None = None

    @classmethod
    def of(cls, result: Result, title: str) -> Project:
        """The project that ends in `result`."""
        searched = len(result.selection) > 1
        k, choice = (None, Choice.of(result)) if searched else (result.k, None)
        return cls(
            result.network,
            title,
            pairs=result.pairs,
            method=result.method,
            k=k,
            seed=result.seed,
            result=result,
            choice=choice,
        )

    @property
    def fitted(self) -> Result:
        """The result, for callers that cannot do without one."""
        if self.result is None:
            raise InputError("This project has no result yet. Fit it first.")
        return self.result

    @property
    def reason(self) -> str:
        """A sentence on why this k."""
        if self.choice is None:
            return self.fitted.reason
        if self.k in (None, self.choice.k):
            return self.choice.reason
        return f"k = {self.k} was given; the search chose {self.choice.k}."

    @property
    def selection(self) -> pd.DataFrame:
        return (self.choice or self.fitted).selection

    @property
    def wanted_k(self) -> int | None:
        """None calls for a search, as does the loss of a constraint that the last one had."""
        stands = self.choice is not None and set(self.choice.pairs) <= set(self.pairs)
        return self.k or (self.choice.k if self.choice and stands else None)

    @property
    def outdated(self) -> bool:
        result = self.result
        wanted = (self.pairs, self.method, self.wanted_k, self.seed)
        return result is None or (result.pairs, result.method, result.k, result.seed) != wanted

    @property
    def pairs_as_weighted(self) -> list[Pair]:
        """The constraints with the γ that L has for them, which a fit may have raised."""
        result = self.result
        gammas = dict(zip(result.pairs, result.gammas, strict=True)) if result else {}
        return [pair._replace(gamma=gammas.get(pair, pair.gamma)) for pair in self.pairs]

    def describe(self) -> str:
        held = f"{self.network.describe()}, {counted(len(self.pairs), 'constraint')}."
        return f"{held} {self.result.summary()}" if self.result else held

    def with_constraints(self, constraints: Iterable[Constraint | Pair]) -> Project:
        """Add `constraints`, each replacing any earlier one on its pair."""
        return replace(self, pairs=resolve(self.network, [*self.pairs, *constraints]))

    def with_labels(self, labels: Mapping[str, tuple[str, ...]]) -> Project:
        network = replace(self.network, attributes={**self.network.attributes, **labels})
        result = self.result and replace(self.result, network=network)
        return replace(self, network=network, result=result)

    def with_settings(self, method: str, k: int | None, seed: int) -> Project:
        same_search = (method, seed) == (self.method, self.seed)
        choice = self.choice if same_search else None
        return replace(self, method=method, k=k, seed=seed, choice=choice)

    def refit(self, n_jobs: int | None = None, progress: Progress = no_progress) -> Project:
        """Bring the result up to date."""

        def fit(k: int | None) -> Result:
            return find_communities(
                self.network,
                self.pairs,
                k=k,
                method=self.method,
                seed=self.seed,
                n_jobs=n_jobs,
                progress=progress,
            )

        if self.wanted_k is not None:
            result = fit(self.wanted_k)
            # New constraints may need more communities than were chosen without them.
            if self.k or not ((result.k == 1 and self.pairs) or unmet_constraints(result)):
                return replace(self, result=result)
        result = fit(None)
        return replace(self, result=result, choice=Choice.of(result))
