"""The results of several periods, whose communities keep their numbers through time."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import cross_counts, moved_rows, positions_in
from wsbmf_core.analysis.change.identities import (
    continued,
    identities_in,
    member_table,
    with_identities,
)
from wsbmf_core.analysis.description.labels import community_titles
from wsbmf_core.result import Identity, Result
from wsbmf_core.wording import counted

_EVENTS = {
    "birth": "“{}” appears.",
    "split": "“{}” splits off from “{}”.",
    "merger": "“{}” merges into “{}”.",
    "end": "“{}” is gone.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Series:
    """A result for each period, by its label and in the order of time; `k` if it was given."""

    results: Mapping[Any, Result]
    notes: tuple[str, ...] = ()
    k: int | None = None

    def __repr__(self) -> str:
        return f"<Series: {self.summary()}>"

    @cached_property
    def communities(self) -> dict[int, Identity]:
        """Every community of any period, by its number."""
        return identities_in(self.results.values())

    @cached_property
    def titles(self) -> dict[int, str]:
        """What each community is called, by its number. No two are equal."""
        titles: dict[int, str] = {}
        for result in self.results.values():
            for number, title in zip(
                result.numbers.tolist(), community_titles(result), strict=True
            ):
                if number not in titles:
                    titles[number] = f"{title} ({number})" if title in titles.values() else title
        return titles

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row for each birth, split, merger and end, in the first `period` that shows it.

        The `event` of a new `community` is "split" if most of its members come from one `other`,
        and else "birth". That of one that stops is "merger" if most go to one `other`, and else
        "end". Without such a one, `other` is -1. `nodes` counts those whose main community it is,
        and `description` is a sentence.
        """
        titles = self.titles
        rows = [
            (period, kind, one, other, n, _EVENTS[kind].format(titles[one], titles.get(other)))
            for (_, before), (period, after) in pairwise(self.results.items())
            for kind, one, other, n in _events(before, after)
        ]
        columns = ["period", "event", "community", "other", "nodes", "description"]
        return pd.DataFrame(rows, columns=columns)

    def summary(self) -> str:
        """The series in one sentence.

        >>> from wsbmf_core import WSBMF, track
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> track({2020: B, 2021: B}, WSBMF(2)).summary()
        '2 communities in 2 periods, with no birth, split, merger or end.'
        """
        kinds = self.events["event"].tolist()
        happened = ", ".join(counted(kinds.count(kind), kind) for kind in _EVENTS if kind in kinds)
        return (
            f"{counted(len(self.communities), 'community', 'communities')} in "
            f"{counted(len(self.results), 'period')}, with "
            f"{happened or 'no birth, split, merger or end'}."
        )

    def to_frame(self) -> pd.DataFrame:
        """The table of nodes with a row for each node in each period that has it.

        Returns:
            `period`, and then the columns of ``Result.to_frame``.

        >>> from wsbmf_core import WSBMF, track
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> track({2020: B, 2021: B}, WSBMF(2)).to_frame().query("node == 'R1'")["period"].tolist()
        [2020, 2021]
        """
        tables = [result.to_frame().assign(period=at) for at, result in self.results.items()]
        table = pd.concat(tables, ignore_index=True)
        strengths = [f"strength_{number}" for number in self.communities]
        others = [title for title in table if title not in (*strengths, "period")]
        return table[["period", *others]].join(table[strengths].fillna(0.0))

    def path(self, part: int | str, name: str) -> dict[Hashable, tuple[int, ...]]:
        """A node's communities through time.

        Args:
            part: The node's part, by its name or its number from 0.
            name: The node's name.

        Returns:
            For each period that has the node, the numbers of its communities.

        >>> from wsbmf_core import WSBMF, track
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> track({2020: B, 2021: B}, WSBMF(2)).path("rows", "R1")
        {2020: (0,), 2021: (0,)}
        """
        part = next(iter(self.results.values())).network.part_index(part)
        return {
            period: tuple(r.numbers[r.membership[r.network.position((part, name))]].tolist())
            for period, r in self.results.items()
            if name in r.network.names[part]
        }

    def with_identity(self, new: Identity) -> Self:
        """Give the community of this number another name or colour, in every period."""
        return self.with_identities({**self.communities, new.number: new})

    def with_identities(self, identities: Mapping[int, Identity]) -> Self:
        """Give each community, by its present number, this identity. Pins follow a new name."""
        results = {at: with_identities(result, identities) for at, result in self.results.items()}
        return replace(self, results=results)

    def continuing(self, before: Series | Result) -> Self:
        """With the numbers, names and colours of the communities of `before` that these continue.

        A pinned name keeps the identity that had it.
        """
        if isinstance(before, Result):
            before = Series(dict.fromkeys(self.results, before))
        numbers, members = [*before.communities], []
        for period, new in self.results.items():
            table = sparse.csr_array((new.network.n_nodes, len(numbers)))
            if old := before.results.get(period):
                places = positions_in(new.network, old.network)
                table = moved_rows(member_table(old, numbers), places, new.network.n_nodes)
            members.append(table)
        known = [*before.communities.values()]
        return self.with_identities(continued([*self.results.values()], known, members))


def _events(before: Result, after: Result) -> Iterator[tuple[str, int, int, int]]:
    """Kind, community, the other community or -1, and the number of members."""
    counts = cross_counts(before, after, positions_in(after.network, before.network))
    for own, others, table, alone, joint in (
        (after, before, counts.T, "birth", "split"),
        (before, after, counts, "end", "merger"),
    ):
        for column in np.flatnonzero(~np.isin(own.numbers, others.numbers)):
            size, ways = int((own.labels == column).sum()), table[column]
            # Most of the members that are in both periods agree, and they are not just a few.
            related = ways[:-1].max() > max(ways.sum() / 2, size / 5)
            other = int(others.numbers[ways[:-1].argmax()]) if related else -1
            yield joint if related else alone, int(own.numbers[column]), other, size
