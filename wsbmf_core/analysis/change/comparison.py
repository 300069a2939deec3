"""Two results side by side: nodes are matched by name, and communities by their members."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wsbmf_core.analysis.agreement.matching import (
    cross_counts,
    match_communities,
    moved_nodes,
    new_positions,
)
from wsbmf_core.analysis.agreement.scores import nmi
from wsbmf_core.errors import InputError
from wsbmf_core.result import Result, set_names
from wsbmf_core.wording import counted, quoted


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What differs between two results. Each side's communities go by their own numbers."""

    before: Result
    after: Result

    def __post_init__(self) -> None:
        if (self.places < 0).all():
            first, second = (quoted(r.network.node_names[0]) for r in (self.before, self.after))
            raise InputError(
                f"The two results share no node: one has names such as {first}, and the other "
                f"such as {second}. Nodes are matched by name, so spell them alike."
            )

    def __repr__(self) -> str:
        return f"<Comparison: {self.summary()}>"

    @cached_property
    def places(self) -> np.ndarray:
        """Where each node of `before` is in `after`, or -1."""
        return new_positions(self.before.network, self.after.network)

    @cached_property
    def _shared(self) -> tuple[np.ndarray, np.ndarray]:
        old = np.flatnonzero(self.places >= 0)
        return old, self.places[old]

    @cached_property
    def matches(self) -> dict[int, int]:
        """For each community of `after` that continues one of `before`, the number of that one."""
        old, new = self._shared
        matches = match_communities(self.before.membership[old], self.after.membership[new])
        return {
            int(self.after.numbers[column]): int(self.before.numbers[match])
            for column, match in enumerate(matches)
            if match >= 0
        }

    @cached_property
    def nmi(self) -> float:
        """The agreement of the main communities of the nodes that both have, from 0 to 1."""
        old, new = self._shared
        return nmi(self.before.labels[old], self.after.labels[new])

    @cached_property
    def table(self) -> pd.DataFrame:
        """Nodes by their main community before (rows) and after (columns); -1 is the outliers."""
        table = pd.DataFrame(
            cross_counts(self.before, self.after, self.places),
            pd.Index([*self.before.numbers, -1], name="before"),
            pd.Index([*self.after.numbers, -1], name="after"),
        )
        rows = (table.index >= 0) | table.any(axis=1)
        return table.loc[rows, (table.columns >= 0) | table.any(axis=0)]

    @cached_property
    def moves(self) -> pd.DataFrame:
        """A row for each node whose communities do not continue those that it had.

        The columns are `node`, `part`, and its communities `before` and `after`, such as "0;2".
        """
        (old, new), before, after = self._shared, self.before, self.after
        was, now = before.membership[old], after.membership[new]
        moved = moved_nodes(was, now)
        return _named(after, new[moved]).assign(
            before=set_names(was[moved], before.numbers), after=set_names(now[moved], after.numbers)
        )

    @cached_property
    def came(self) -> pd.DataFrame:
        """The nodes that only `after` has: `node`, `part`, and their `communities` there."""
        return _listed(self.after, np.setdiff1d(np.arange(self.after.network.n_nodes), self.places))

    @cached_property
    def left(self) -> pd.DataFrame:
        """The nodes that only `before` has: `node`, `part`, and their `communities` there."""
        return _listed(self.before, np.flatnonzero(self.places < 0))

    def to_frame(self) -> pd.DataFrame:
        """A row for each node that moved, came or left, with its communities before and after.

        Returns:
            `node`, `part`; `change`, which is "moved", "came" or "left"; `before` and `after`.

        >>> from wsbmf_core import WSBMF, compare
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> change = compare(WSBMF(2).fit(B), WSBMF(2).fit([*B, [1, 1, 1, 0, 0]]))
        >>> change.to_frame()[["node", "change"]]
          node change
        0   R5   came
        """
        tables = (
            self.moves.assign(change="moved"),
            self.came.rename(columns={"communities": "after"}).assign(change="came"),
            self.left.rename(columns={"communities": "before"}).assign(change="left"),
        )
        return pd.concat(tables, ignore_index=True)[["node", "part", "change", "before", "after"]]

    def summary(self) -> str:
        """The comparison in two sentences.

        >>> from wsbmf_core import WSBMF, compare
        >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
        >>> model = WSBMF(2).fit(B)
        >>> compare(model, model).summary()
        'None of the 9 nodes in both results moved. The agreement (NMI) is 1.00.'
        """
        moved = f"{len(self.moves):,}" if len(self.moves) else "None"
        was, now = self.before.k, self.after.k
        others = (("came", len(self.came)), ("left", len(self.left)))
        return (
            f"{moved} of the {counted(len(self._shared[0]), 'node')} in both results moved"
            f"{''.join(f', {n:,} {verb}' for verb, n in others if n)}. "
            f"The agreement (NMI) is {self.nmi:.2f}"
            f"{f', and k went from {was} to {now}' * (was != now)}."
        )


def _named(result: Result, nodes: np.ndarray) -> pd.DataFrame:
    network = result.network
    names, parts = (np.array(texts, object) for texts in (network.node_names, network.part_names))
    return pd.DataFrame({"node": names[nodes], "part": parts[network.node_parts[nodes]]})


def _listed(result: Result, nodes: np.ndarray) -> pd.DataFrame:
    communities = set_names(result.membership[nodes], result.numbers)
    return _named(result, nodes).assign(communities=communities)
