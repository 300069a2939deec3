"""Every community that a piece of work has or had, with its name, colour and members."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import moved_rows
from wsbmf_core.analysis.change.identities import continued, member_table
from wsbmf_core.analysis.change.series import Series
from wsbmf_core.analysis.description.labels import namesakes
from wsbmf_core.network import Network
from wsbmf_core.result import Identity
from wsbmf_core.wording import joined_names

Period = str | None
"""A period's label. A network that is not one of a series has the period None."""


@dataclass(frozen=True, eq=False)
class Communities:
    """A community that a refit or a filter does away with stays here, and so can come back.

    Attributes:
        identities: By number, in that order. No two have the same name.
        members: For each period, a table of the nodes as they were read × `identities`.
        gone: The numbers of those that the last fit did not have.
    """

    identities: Mapping[int, Identity] = field(default_factory=dict)
    members: Mapping[Period, sparse.csr_array] = field(default_factory=dict)
    gone: frozenset[int] = frozenset()

    @property
    def names(self) -> set[str]:
        return {identity.name for identity in self.identities.values()} - {""}

    def title(self, number: int) -> str:
        """Its name, or else the members that it goes by."""
        identity = self.identities.get(number, Identity(number))
        return identity.name or joined_names(identity.namesakes) or f"Community {number}"

    def recognised_in(self, fit: Series, networks: Mapping[Period, Network]) -> Series:
        """`fit`, of these networks, with the identities of the communities that it continues."""
        if not self.identities:
            return fit
        members = [self._members_in(period, networks[period]) for period in fit.results]
        known = [*self.identities.values()]
        return fit.with_identities(continued([*fit.results.values()], known, members, self.gone))

    def after(self, fit: Series, networks: Mapping[Period, Network]) -> Communities:
        """With the communities of `fit` as the present ones."""
        present = {
            identity.number: replace(identity, namesakes=members)
            for result in fit.results.values()
            for identity, members in zip(result.communities, namesakes(result), strict=True)
        }
        tables = {
            period: (networks[period], member_table(result, sorted(present)))
            for period, result in fit.results.items()
        }
        gone = frozenset(self.identities.keys() - present.keys())
        return replace(self.with_members(present, tables), gone=gone)

    def with_members(
        self,
        communities: Mapping[int, Identity],
        tables: Mapping[Period, tuple[Network, sparse.csr_array]],
    ) -> Communities:
        """Add or replace these communities. They keep the members that a filter has left out.

        Args:
            communities: By number.
            tables: For some periods, a network and its nodes × `communities`, sorted by number.
        """
        identities = self._with_identities(communities)
        old_columns = np.searchsorted([*identities], [*self.identities])
        new_columns = np.searchsorted([*identities], sorted(communities))
        members = {}
        for period, table in self.members.items():
            nodes, columns = table.tocoo().coords
            members[period] = table_of(
                nodes, old_columns[columns], (table.shape[0], len(identities))
            )
        for period, (network, table) in tables.items():
            places = network.places_of_original
            shown, shape = np.flatnonzero(places >= 0), (len(places), len(identities))
            rows, columns = table[places[shown]].tocoo().coords
            added = table_of(shown[rows], new_columns[columns], shape)
            if period in members:
                nodes, columns = members[period].tocoo().coords
                stays = (places[nodes] < 0) | ~np.isin(columns, new_columns)
                added += table_of(nodes[stays], columns[stays], shape)
            members[period] = added
        return replace(self, identities=identities, members=members)

    def with_identity(self, new: Identity) -> Communities:
        """Give a community another name or colour."""
        return replace(self, identities=self._with_identities({new.number: new}))

    def _with_identities(self, new: Mapping[int, Identity]) -> dict[int, Identity]:
        """An old community gives up a name that a new one takes."""
        taken = {identity.name for identity in new.values()} - {""}
        old = {
            number: replace(identity, name="") if identity.name in taken else identity
            for number, identity in self.identities.items()
        }
        return dict(sorted((old | dict(new)).items()))

    def _members_in(self, period: Period, network: Network) -> sparse.csr_array:
        if period not in self.members:
            return sparse.csr_array((network.n_nodes, len(self.identities)), dtype=bool)
        return moved_rows(self.members[period], network.places_of_original, network.n_nodes)


def table_of(nodes: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    """A boolean table of nodes × communities that is true in these cells."""
    return sparse.csr_array((np.ones(len(nodes), bool), (nodes, columns)), shape)
