"""The periods of a project, as its `series` shows them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from wsbmf_core.analysis.change.series import Series
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.project.communities import Period
from wsbmf_core.project.scope import Scope
from wsbmf_core.result import Result
from wsbmf_core.settings import Settings
from wsbmf_core.wording import quoted, some_of


@dataclass(frozen=True, eq=False)
class Periods:
    """A view of a scope that has periods. `period` is the label of the one that is shown."""

    scope: Scope
    period: str

    @property
    def originals(self) -> Mapping[str, Network]:
        """Every period as it was read."""
        return cast("Mapping[str, Network]", self.scope.originals)

    @property
    def networks(self) -> Mapping[str, Network]:
        """The periods after the filters and merges, less those in which these leave no link."""
        return cast("Mapping[str, Network]", self.scope.networks)

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels of the periods that are fitted, in the order of time."""
        return tuple(self.networks)

    @property
    def pooled(self) -> Network:
        """Every node of any period, with the weights added up."""
        return self.scope.all_nodes

    @property
    def fit(self) -> Series | None:
        """The results of all periods with their events, or None before a fit."""
        return self.scope.fit.series if self.scope.fit else None

    @property
    def results(self) -> Mapping[str, Result]:
        return self.fit.results if self.fit else {}

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.fit.notes if self.fit else ()
        if empty := [label for label in self.originals if label not in self.networks]:
            return f"The filters leave no links in {some_of(empty)}.", *notes
        return notes


def scope_of_periods(periods: Mapping[Any, Network], settings: Settings) -> Scope:
    """A new scope of these networks, each under its label as text."""
    networks: dict[Period, Network] = {}
    for label, network in periods.items():
        if str(label) in networks:
            raise InputError(
                f"Two periods are written as {quoted(str(label))}, such as a number and a text. "
                "Give them different labels."
            )
        networks[str(label)] = network
    first = next(iter(networks.values()))
    if any(network.steps != first.steps for network in networks.values()):
        # A project's steps are those of all its periods.
        networks = {at: replace(network, shaping=None) for at, network in networks.items()}
    return Scope({at: network.original for at, network in networks.items()}, networks, settings)
