"""A piece of work: a network, its constraints, the settings and the result so far."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from wsbmf_core.analysis.curve import with_density
from wsbmf_core.analysis.identities import Retired, carried_over
from wsbmf_core.constraints import Constraint, Pair, resolve
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.method.matrices import build_matrices
from wsbmf_core.method.pipeline import find_communities, unmet_constraints
from wsbmf_core.network import Network
from wsbmf_core.parallel import Progress, no_progress
from wsbmf_core.pins import Pin, Pins, pinned_names, resolve_pins
from wsbmf_core.result import Identity, Result
from wsbmf_core.settings import check_pins, most_communities
from wsbmf_core.wording import counted, quoted

STOPPED_EARLY = "The search was stopped early. A whole one may find better communities."


@dataclass(frozen=True, eq=False)
class Choice:
    """What the last search over k found, and the constraints and pins that it ran under."""

    k: int
    reason: str
    selection: pd.DataFrame
    pairs: tuple[Pair, ...]
    pins: tuple[Pin, ...] = ()
    levels: tuple[int, ...] = ()

    @classmethod
    def of(cls, result: Result) -> Choice:
        return cls(
            result.k, result.reason, result.selection, result.pairs, result.pins, result.levels
        )


@dataclass(frozen=True, eq=False)
class Project:
    """An edit returns a new project, whose result is outdated until it is refitted.

    With `k` None, the k of `choice` is kept as constraints are added: a refit is then
    quick, and a click does not change the number of communities under the user's hand.
    A refit leaves each community its number, name and colour; `retired` has those that are gone.
    `memo` is shared by a project and its edits, and only makes their refits quicker.
    """

    network: Network
    title: str = "Network"
    pairs: tuple[Pair, ...] = ()
    method: str = "refined"
    k: int | None = None
    seed: int = 0
    result: Result | None = None
    choice: Choice | None = None
    pins: tuple[Pin, ...] = ()
    weighted: bool = False
    retired: tuple[Retired, ...] = ()
    memo: Memo = field(default_factory=Memo, repr=False)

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
            pins=result.pins,
            weighted=result.weighted,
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
        """The table over k, as far as it is known without further work."""
        return (self.choice or self.fitted).selection

    def full_selection(
        self, n_jobs: int | None = None, progress: Progress = no_progress
    ) -> pd.DataFrame:
        """`selection` with the density curve, which is computed when it is first asked for."""
        found = self.choice or self.fitted

        def complete() -> pd.DataFrame:
            matrices = build_matrices(self.network, found.pairs, found.pins, self.uses_weights)
            return with_density(found.selection, matrices, self.seed, n_jobs, progress)

        return self.memo("selection", found, complete)

    @property
    def levels(self) -> tuple[int, ...]:
        """The values of k that the last search supports, coarse to fine."""
        return (self.choice or self.fitted).levels

    @property
    def uses_weights(self) -> bool:
        return self.weighted and self.network.has_weights

    @property
    def wanted_k(self) -> int | None:
        """None calls for a search: after the loss of something that the last one knew, say."""
        choice = self.choice
        if self.k or choice is None:
            return self.k
        stands = set(choice.pairs) <= set(self.pairs)
        stands &= {pin.node for pin in choice.pins} <= {pin.node for pin in self.pins}
        return choice.k if stands and len(pinned_names(self.pins)) <= choice.k else None

    @property
    def outdated(self) -> bool:
        if (result := self.result) is None:
            return True
        fitted = result.pairs, result.pins, result.method, result.k, result.seed, result.weighted
        wanted = self.pairs, self.pins, self.method, self.wanted_k, self.seed, self.uses_weights
        return fitted != wanted

    def describe(self) -> str:
        held = f"{self.network.describe()}, {counted(len(self.pairs), 'constraint')}."
        return f"{held} {self.result.summary()}" if self.result else held

    def with_constraints(self, constraints: Iterable[Constraint | Pair]) -> Project:
        """Add `constraints`, each replacing any earlier one on its pair."""
        return replace(self, pairs=resolve(self.network, [*self.pairs, *constraints]))

    def with_pins(self, pins: Pins) -> Project:
        """Add `pins`, each replacing any earlier one on its node. A k that is too small goes."""
        pins = resolve_pins(self.network, [*self.pins, *resolve_pins(self.network, pins)])
        check_pins(pins, most_communities(self.network))
        return replace(
            self, pins=pins, k=self.k if len(pinned_names(pins)) <= (self.k or 0) else None
        )

    def softened(self, pairs: Iterable[Pair], gamma: float | None = 1.0) -> Project:
        """Give these constraints the weight `gamma`, or None to make them firm."""
        chosen = {pair for pair in pairs if pair.kind != "ignore"}
        changed = (pair._replace(gamma=gamma) if pair in chosen else pair for pair in self.pairs)
        return replace(self, pairs=tuple(changed))

    def without(self, pairs: Iterable[Pair] = (), pinned: Iterable[int] = ()) -> Project:
        """Less these constraints, and the pins on these nodes."""
        pairs, pinned = set(pairs), set(pinned)
        return replace(
            self,
            pairs=tuple(pair for pair in self.pairs if pair not in pairs),
            pins=tuple(pin for pin in self.pins if pin.node not in pinned),
        )

    def with_labels(self, labels: Mapping[str, tuple[str, ...]]) -> Project:
        network = replace(self.network, attributes={**self.network.attributes, **labels})
        result = self.result and replace(self.result, network=network)
        return replace(self, network=network, result=result)

    def with_settings(
        self, method: str, k: int | None, seed: int, weighted: bool | None = None
    ) -> Project:
        weighted = self.weighted if weighted is None else weighted
        same_search = (method, seed, weighted) == (self.method, self.seed, self.weighted)
        choice = self.choice if same_search else None
        return replace(self, method=method, k=k, seed=seed, weighted=weighted, choice=choice)

    def renamed(self, number: int, name: str) -> Project:
        """Name the community with this number, in its pins too. "" takes its name away."""
        name, old = name.strip(), self._identity(number).name
        others = {c.name for c in self.fitted.communities} | {*pinned_names(self.pins)}
        if name and name != old and name in others:
            raise InputError(f"Another community is called {quoted(name)}. Choose another name.")
        if not name and old in pinned_names([*self.pins, *self.fitted.pins]):
            raise InputError(f"Nodes are pinned to {quoted(old)}, so it needs a name.")

        def follow(pins: tuple[Pin, ...]) -> tuple[Pin, ...]:
            return tuple(Pin(p.node, tuple(name if n == old else n for n in p.names)) for p in pins)

        project = self._with_identity(replace(self._identity(number), name=name))
        return replace(
            project,
            pins=follow(self.pins),
            result=replace(project.fitted, pins=follow(self.fitted.pins)),
            choice=self.choice and replace(self.choice, pins=follow(self.choice.pins)),
            retired=tuple(r for r in self.retired if not name or r.identity.name != name),
        )

    def recoloured(self, number: int, colour: str) -> Project:
        """Give the community with this number a colour such as "#2b83c6", or "" for its own."""
        if not re.fullmatch("(#[0-9a-fA-F]{6})?", colour):
            raise InputError(f'{quoted(colour)} is not a colour. Write it as in "#2b83c6".')
        return self._with_identity(replace(self._identity(number), colour=colour.lower()))

    def _identity(self, number: int) -> Identity:
        for community in self.fitted.communities:
            if community.number == number:
                return community
        raise InputError(f"There is no community {number} any more.")

    def _with_identity(self, new: Identity) -> Project:
        identities = tuple(new if c.number == new.number else c for c in self.fitted.communities)
        return replace(self, result=replace(self.fitted, identities=identities))

    def with_result(self, result: Result) -> Project:
        """Take `result`, whose communities continue those of the present one."""
        if self.result is None and not self.retired:
            return replace(self, result=result)
        result, retired = carried_over(self.result, self.retired, result)
        return replace(self, result=result, retired=retired)

    def stopped_at(self, early: Result) -> Project:
        """Settle for a result that `refit` gave as a preview."""
        early = replace(early, notes=(STOPPED_EARLY, *early.notes))
        choice = self.choice if self.wanted_k else replace(Choice.of(early), reason=STOPPED_EARLY)
        return replace(self.with_result(early), choice=choice)

    def refit(
        self,
        n_jobs: int | None = None,
        progress: Progress = no_progress,
        *,
        preview: Callable[[Result], object] | None = None,
        split_anyway: bool = False,
    ) -> Project:
        """Bring the result up to date, showing `preview` the early results of a long search.

        With `split_anyway`, a search that finds nothing beyond chance ends with its best split,
        whose verdict says so, and not with k = 1.
        """

        def fit(k: int | None) -> Result:
            return find_communities(
                self.network,
                self.pairs,
                k=k,
                method=self.method,
                seed=self.seed,
                pins=self.pins,
                weighted=self.weighted,
                n_jobs=n_jobs,
                progress=progress,
                preview=preview,
                memo=self.memo,
            )

        if self.wanted_k is not None:
            result = fit(self.wanted_k)
            # New constraints may need more communities than were chosen without them.
            if self.k or not ((result.k == 1 and self.pairs) or unmet_constraints(result)):
                return self.with_result(result)
        result = fit(None)
        choice = Choice.of(result)
        if split_anyway and (k := result.k_to_try):
            result, choice = fit(k), replace(choice, k=k)
        return replace(self.with_result(result), choice=choice)
