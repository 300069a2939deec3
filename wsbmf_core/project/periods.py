"""The periods of a project: their networks, their fit, and the one that is shown."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wsbmf_core.analysis.series import Series
from wsbmf_core.analysis.significance import Significance
from wsbmf_core.errors import InputError
from wsbmf_core.memo import Memo
from wsbmf_core.network import Network
from wsbmf_core.project.knowledge import Knowledge
from wsbmf_core.result import Result
from wsbmf_core.shaping.record import Shaping, Step
from wsbmf_core.shaping.steps import reshaped
from wsbmf_core.wording import some_of


@dataclass(frozen=True, eq=False)
class Periods:
    """A series of networks, each by its label.

    Attributes:
        originals: Every period as it was read.
        networks: The same after filters and merges, less those of which these leave no link.
        period: The label of the one that is shown.
        fit, asked: The last fit of `networks`, and the knowledge and settings that it ran with.
        tests: The tests against chance of the periods that are not shown.
    """

    originals: Mapping[str, Network]
    networks: Mapping[str, Network]
    period: str
    fit: Series | None = None
    asked: object = None
    tests: Mapping[str, Significance | None] = field(default_factory=dict)
    memo: Memo = field(default_factory=Memo, repr=False)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.networks)

    @property
    def results(self) -> Mapping[str, Result]:
        return self.fit.results if self.fit else {}

    @property
    def notes(self) -> tuple[str, ...]:
        empty = [label for label in self.originals if label not in self.networks]
        emptied = [f"The filters leave no links in {some_of(empty)}."] * bool(empty)
        return (*emptied, *(self.fit.notes if self.fit else ()))

    @property
    def pooled(self) -> Network:
        """Every node of any period, with the weights added up."""

        def pool() -> Network:
            from wsbmf_core.building.periods import pooled

            steps = self.networks[self.period].steps
            shaping = Shaping(pooled(self.originals), steps) if steps else None
            return replace(pooled(self.networks), shaping=shaping)

        return self.memo("pooled", self.networks, pool)

    def reshaped(self, steps: Sequence[Step]) -> Periods:
        """Every period after these steps, and not yet fitted."""
        networks = {}
        for label, original in self.originals.items():
            with suppress(InputError):
                networks[label] = reshaped(self.networks.get(label, original), steps)
        if not networks:
            raise InputError("This filter leaves no links in any period, so it was not applied.")
        period = self.period if self.period in networks else next(iter(networks))
        return Periods(self.originals, networks, period)

    def relabelled(self, label: Callable[[Network], Network]) -> Periods:
        """With other known labels on every network. The fit stands."""
        networks = {at: label(network) for at, network in self.networks.items()}
        originals = {
            at: networks[at].original if at in networks else label(original)
            for at, original in self.originals.items()
        }
        results = {at: replace(r, network=networks[at]) for at, r in self.results.items()}
        fit = self.fit and replace(self.fit, results=results)
        return replace(self, originals=originals, networks=networks, fit=fit, memo=Memo())

    def continued_by(self, fit: Series, knowledge: Knowledge) -> Series:
        """`fit` with the identities of the last fit, or else with those from before a filter."""
        if self.fit or knowledge.communities:
            return fit.continuing(self.fit or self._recalled(knowledge))
        return fit

    def _recalled(self, knowledge: Knowledge) -> Series:
        results = {}
        for label, network in self.networks.items():
            identities, members = zip(*knowledge.members_in(label, network), strict=True)
            table = np.zeros((network.n_nodes, len(members)), dtype=bool)
            for column, positions in zip(table.T, members, strict=True):
                column[positions] = True
            results[label] = Result(
                network=network,
                method="",
                membership=table,
                strength=table,
                selection=pd.DataFrame(),
                reason="",
                identities=identities,
            )
        return Series(results)
