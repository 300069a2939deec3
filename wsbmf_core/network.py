"""A network, which remembers the filters and merges that led to it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Multipartite, Node, symmetric_matrix
from wsbmf_core.shaping.filtering import Labels, filter_step, filtered
from wsbmf_core.shaping.merging import merge_step, merged
from wsbmf_core.shaping.step import Step
from wsbmf_core.shaping.tracing import keys_after
from wsbmf_core.wording import some_of


@dataclass(frozen=True, eq=False)
class Shaping:
    """The network as it was read, and the steps that were taken from there."""

    original: Network
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Network(Multipartite):
    """A chain of M parts; a bipartite network is the chain of two.

    Get one from ``read_network``, ``load_sample`` or ``as_network``, which check their input.
    A node's position counts through ``names``, part after part. A network never changes: its
    methods return new ones. Jupyter shows it as a small table.

    Attributes:
        names: For each part, its nodes' names, unique within the part.
        weights: For each pair of neighbouring parts, a sparse matrix of the positive weights,
            rows × columns.
        unknown: Of the same shapes, true where nobody knows whether there is a link.
        part_names: What each part holds, such as ``("women", "events")``; unique.
        threshold: The least weight that counts as a link. Zero is never a link.
        notes: In plain words, everything that was guessed, merged or dropped.
        attributes: Known labels by title, one for each position, ``""`` where there is none.
        shaping: If it was filtered or merged, from what and how.

    >>> from wsbmf_core import load_sample
    >>> net = load_sample("southern_women")
    >>> net.part_names, net.shape, net.names[1][:2]
    (('women', 'events'), (18, 14), ('E1', 'E2'))
    >>> net.n_nodes, net.n_links, net.n_unknown, net.links[0].shape
    (32, 89, 0, (18, 14))
    """

    shaping: Shaping | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A worker needs the links, and not the larger network that they were cut from."""
        return vars(self) | {"shaping": None}

    @property
    def original(self) -> Network:
        """The network before any filter or merge."""
        return self.shaping.original if self.shaping else self

    @property
    def steps(self) -> tuple[Step, ...]:
        """What was done to `original`, in order. Each step's ``describe()`` says it in words."""
        return self.shaping.steps if self.shaping else ()

    @cached_property
    def places_of_original(self) -> np.ndarray:
        """The position here of each node of `original`, or -1 if it is left out."""
        if not self.steps:
            return np.arange(self.n_nodes)
        original = self.original
        return self.places(keys_after(self.steps, original.keys_at(range(original.n_nodes))))

    def with_notes(self, *notes: str) -> Network:
        return replace(self, notes=(*self.notes, *notes))

    def with_labels(self, table: Any, part: int | str | None = None) -> Network:
        """The same network with known labels for its nodes, matched by name.

        The id 14502 matches 14502.0. A title that is there already keeps its labels for the nodes
        that the table leaves out.

        Args:
            table: A Series with the names as its index; a DataFrame with the names in its index
                or in a column; or a table in any format that ``read_network`` reads. Each other
                column is a label. Numbers stay numbers.
            part: The part whose nodes are named, by its name or its number from 0. By default it
                is the one that the column of names is titled as, or else the one that has most
                of the names. If another part has them too, there is an AmbiguousInputWarning.

        Returns:
            A Network with the labels in ``attributes``. Its last ``notes`` say which part was
            labelled, and list the names that matched nothing or came twice.

        Raises:
            InputError: The table names none of the nodes.

        >>> import pandas as pd
        >>> from wsbmf_core import as_network
        >>> net = as_network(pd.DataFrame({"person": ["Ann", "Bob"], "club": ["chess", "chess"]}))
        >>> net.with_labels(pd.Series({"Bob": 41, "Ann": 29}, name="age")).attributes["age"]
        ('29', '41', '')
        """
        # The readers make Networks, so this module cannot import them until it has been run.
        from wsbmf_core.reading.labelled import labelled_network

        return labelled_network(self, table, part)

    def with_threshold(self, threshold: float) -> Network:
        """A new Network with the same weights, of which those of at least `threshold` are links.

        Raises:
            InputError: No link is left.

        >>> from wsbmf_core import as_network
        >>> as_network([[3, 1], [1, 2]]).with_threshold(2).n_links
        2
        """
        if not isinstance(threshold, Real) or not 0 <= threshold < np.inf:
            raise InputError(f"The threshold must be a number of 0 or more, not {threshold!r}.")
        network = replace(self, threshold=float(threshold))
        if network.n_links == 0:
            largest = max(block.max() for block in self.weights)
            raise InputError(
                f"A threshold of {threshold:g} leaves no links. The largest weight is {largest:g}."
            )
        below = sum(block.nnz for block in self.weights) - network.n_links
        note = f"{below:,} weights below the threshold of {threshold:g} are not links."
        rule = f"Counted only weights of {threshold:g} or more as links"
        step = Step("with_threshold", {"threshold": float(threshold)}, rule)
        return self._led_to(network.with_notes(note) if below else network, step)

    def filtered(
        self,
        min_links: int | None = None,
        max_share: float | None = None,
        drop: Iterable[Node] | None = None,
        part: int | str | None = None,
        *,
        keep: Iterable[Node] | None = None,
        drop_labels: Labels | None = None,
        keep_labels: Labels | None = None,
        errors: str = "raise",
    ) -> Network:
        """Leave some nodes out. One that only loses its links stays, unless `min_links` is set.

        Args:
            min_links: Nodes with fewer links go, last of all and until that holds for the rest.
            max_share: Nodes linked to more than this share of the other side, as it is now, go.
            drop, keep: These nodes go, or all but these. Each is a name, ``(part, name)`` or a
                position. A number that is also another node's name is refused.
            part: Filter only this part, given by its name or its number from 0.
            drop_labels, keep_labels: The same by known label, as in ``{"party": ["D", "R"]}``.
                A part in which no node has the label stays whole.
            errors: With ``"ignore"``, a name that is not there is passed over.

        Returns:
            A new Network, which remembers its ``original`` and the ``steps`` from there.

        Raises:
            InputError: A name is not there, no link is left, or the middle of a chain is emptied.

        >>> from wsbmf_core import load_sample
        >>> net = load_sample("southern_women").filtered(drop=["E8", "E9"])
        >>> net.shape, net.original.shape, len(net.steps)
        ((18, 12), (18, 14), 1)
        """
        rules = min_links, max_share, drop, part, keep, drop_labels, keep_labels
        return shaped(self, [filter_step(self, *rules, errors)])

    def merged(
        self,
        groups: Mapping[str, Iterable[Node]],
        part: int | str | None = None,
        *,
        errors: str = "raise",
    ) -> Network:
        """Make each group of nodes one node. Links are joined, and weights add up.

        A cell is unknown if it was for one of the group and none had a link. Of known labels, the
        first node's counts.

        Args:
            groups: For each new name, nodes of one part. A node of that part that already has the
                new name joins the group.
            part: The part in which to look for the names, by its name or its number from 0.
            errors: With ``"ignore"``, a name that is not there is passed over.

        Returns:
            A new Network, which remembers its ``original`` and the ``steps`` from there.

        >>> from wsbmf_core import load_sample
        >>> load_sample("southern_women").merged({"E13 and E14": ["E13", "E14"]})
        <Network: 18 women + 13 events, 86 links>
        """
        return shaped(self, [merge_step(self, groups, part, errors=errors)])

    def _led_to(self, after: Network, step: Step) -> Network:
        """Before the first filter or merge, a change counts as part of reading the network."""
        return _recorded(self, step, after) if self.shaping else after

    def subnetwork(self, keep: np.ndarray) -> Network:
        """The nodes where the boolean array `keep` is true, as a network without a history."""
        return replace(super().subnetwork(keep), shaping=None)

    def drop_unknown(self, max_share: float = 0.3) -> Network:
        """Drop nodes with more than `max_share` of their cells unknown: the paper's 30% rule.

        Parts are filtered in order, each against the nodes that are left.

        Returns:
            A new Network, whose ``notes`` tell of the nodes that went.

        >>> from wsbmf_core import as_network
        >>> as_network([[1, 0], [0, 1], [1, np.nan]]).drop_unknown(0.3).names
        (('R1', 'R2'), ('C1', 'C2'))
        """
        if not isinstance(max_share, Real) or not 0 <= max_share <= 1:
            raise InputError(
                f"The share of unknown cells must be from 0 to 1, such as 0.3, not {max_share!r}."
            )
        unknown = symmetric_matrix(self.unknown).astype(np.float64)
        keep = np.ones(self.n_nodes, dtype=bool)
        notes = []
        for p, part in enumerate(self.slices):
            cells = keep[np.abs(self.node_parts - p) == 1].sum()
            keep[part] = unknown[part] @ keep <= max_share * cells + 1e-9
            if dropped := [self.names[p][i] for i in np.flatnonzero(~keep[part])]:
                notes.append(
                    f"Dropped {len(dropped):,} of {self.shape[p]:,} nodes of {self.part_names[p]} "
                    f"with more than {max_share:.0%} of their cells unknown: {some_of(dropped)}."
                )
        network = self.subnetwork(keep)
        if network.n_links == 0:
            raise InputError(
                f"Dropping nodes with more than {max_share:.0%} unknown cells leaves no links. "
                "Allow a larger share."
            )
        rule = f"Left out nodes with more than {max_share:.0%} of their cells unknown"
        step = Step("drop_unknown", {"max_share": float(max_share)}, rule)
        return self._led_to(network.with_notes(*notes), step)


def shaped(network: Network, steps: Iterable[Step | None]) -> Network:
    """Take `steps`, which may have been made for another network of the same data.

    Raises:
        InputError: If a step leaves no links.
    """
    for step in filter(None, steps):
        if step.do == "filtered":
            after = filtered(network, step)
        elif step.do == "merged":
            after = merged(network, step)
        else:
            after = getattr(network, step.do)(**step.arguments)
        network = _recorded(network, step, after)
    return network


def reshaped(network: Network, steps: Sequence[Step]) -> Network:
    """The original of `network` after `steps`. Those that it has taken are not taken again."""
    taken = len(network.steps)
    if network.steps == tuple(steps[:taken]):
        return shaped(network, steps[taken:])
    return shaped(network.original, steps)


def _recorded(before: Network, step: Step, after: Network) -> Network:
    """`after`, which remembers that `step` led to it."""
    step = replace(step, outcome=after.describe())
    shaping = Shaping(before.original, (*before.steps, step))
    return replace(after, shaping=shaping, notes=(*before.notes, step.describe()))
