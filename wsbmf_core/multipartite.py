"""Nodes in two or more parts, the links between neighbouring parts, and how to find a node."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from html import escape
from itertools import chain
from numbers import Integral
from typing import Self

import numpy as np
from scipy import sparse

from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK, original_name
from wsbmf_core.wording import as_shown, quoted, some_of

Node = str | int | tuple[int | str, str]
"""A name, a position in the network, or ``(part, name)``."""

Key = tuple[str, str]
"""A node's part and its name, which find it again in another network of the same data."""

_MAX_NAMES_TO_SUGGEST_FROM = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Multipartite:
    """The nodes and links of a ``Network``, which describes the attributes.

    Filters and merges work on this, and ``Network`` adds the methods that call them.
    """

    names: tuple[tuple[str, ...], ...]
    weights: tuple[sparse.csr_array, ...]
    unknown: tuple[sparse.csr_array, ...]
    part_names: tuple[str, ...]
    threshold: float = 0.0
    notes: tuple[str, ...] = ()
    attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def __repr__(self) -> str:
        parts = " + ".join(f"{n} {p}" for n, p in zip(self.shape, self.part_names, strict=True))
        return f"<Network: {parts}, {self.n_links} links>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><td>{escape(part)}</td><td>{len(own):,}</td><td>{escape(some_of(own))}</td></tr>"
            for part, own in zip(self.part_names, self.names, strict=True)
        )
        weights = ", with weights" * self.has_weights
        about = f"{self.n_links:,} links{weights}, {self.n_unknown:,} unknown cells."
        labels = [f"Known labels: {some_of([*self.attributes])}."] * bool(self.attributes)
        said = "".join(f"<p>{escape(text)}</p>" for text in (about, *labels, *self.notes))
        return f"<table><tr><th>part</th><th>nodes</th><th>names</th></tr>{rows}</table>{said}"

    def describe(self) -> str:
        """The sizes in a few words, whether a part's name is singular or plural."""
        parts = " × ".join(f"{p} ({n:,})" for n, p in zip(self.shape, self.part_names, strict=True))
        return f"{parts}, {self.n_links:,} links"

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of nodes in each part."""
        return tuple(len(names) for names in self.names)

    @property
    def n_nodes(self) -> int:
        """The number of nodes in all parts."""
        return sum(self.shape)

    @property
    def n_links(self) -> int:
        """The number of links, whatever their weights."""
        return sum(block.nnz for block in self.links)

    @property
    def n_unknown(self) -> int:
        """The number of cells of which nobody knows whether they are links."""
        return sum(block.nnz for block in self.unknown)

    @cached_property
    def has_weights(self) -> bool:
        """Whether the links of some two neighbouring parts differ in weight."""
        return any(w.nnz and w.data.min() < w.data.max() for w in self.link_weights)

    @cached_property
    def link_weights(self) -> tuple[sparse.csr_array, ...]:
        """`weights`, less those below the threshold."""
        if not self.threshold and all(w.data.all() for w in self.weights):
            return self.weights
        pairs = zip(self.weights, self.links, strict=True)
        return tuple(w if w.nnz == b.nnz else sparse.csr_array(w.multiply(b)) for w, b in pairs)

    @cached_property
    def links(self) -> tuple[sparse.csr_array, ...]:
        """The paper's B for each pair of neighbouring parts: a sparse matrix, with 1 for a link."""
        kept = (w >= self.threshold if self.threshold > 0 else w > 0 for w in self.weights)
        return tuple(block.astype(np.float32) for block in kept)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """The paper's A: the links between all positions, symmetric and sparse."""
        return symmetric_matrix(self.links)

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.adjacency.indptr)

    @cached_property
    def slices(self) -> tuple[slice, ...]:
        """The positions of each part."""
        ends = np.cumsum(self.shape).tolist()
        return tuple(slice(end - n, end) for end, n in zip(ends, self.shape, strict=True))

    @cached_property
    def node_parts(self) -> np.ndarray:
        """The part of each position."""
        return np.repeat(np.arange(len(self.shape)), self.shape)

    @cached_property
    def node_names(self) -> tuple[str, ...]:
        """The name of each position."""
        return tuple(chain.from_iterable(self.names))

    @cached_property
    def shown_names(self) -> tuple[str, ...]:
        """The same as pages and figures show them: 14502 for an id that was read as 14502.0."""
        return tuple(chain.from_iterable(map(as_shown, self.names)))

    @cached_property
    def _positions(self) -> tuple[dict[str, int], ...]:
        return tuple(
            {name: position for position, name in enumerate(names, part.start)}
            for names, part in zip(self.names, self.slices, strict=True)
        )

    @cached_property
    def _copies(self) -> tuple[dict[str, list[int]], ...]:
        found: tuple[dict[str, list[int]], ...] = tuple({} for _ in self.names)
        for position, kind in enumerate(self.attributes.get(KIND_OF_LINK, ())):
            name = self.node_names[position]
            if (original := original_name(name, kind)) != name:
                found[self.node_parts[position]].setdefault(original, []).append(position)
        return found

    def position(self, node: Node) -> int:
        """A node's number, counting from 0 through ``names``, part after part.

        Args:
            node: A name, a position or ``(part, name)``.

        Raises:
            InputError: There is no such node, or the name stands for several.

        >>> from wsbmf_core import load_sample
        >>> load_sample("southern_women").position("E1")
        18
        """
        first, *others = self.positions(node)
        if others:
            copies = [self.node_names[position] for position in (first, *others)]
            raise InputError(
                f"{node!r} has a copy for each kind of link ({some_of(copies)}), and these usually "
                "belong to different communities. Name the copy that you mean."
            )
        return first

    def positions(self, node: Node) -> list[int]:
        """A list with the ``position`` of `node`, or those of all its copies.

        Where links have kinds, a node has a copy for each kind, and its name stands for them all.

        >>> from wsbmf_core import as_network
        >>> as_network([[1, -1], [-1, 1]], signed=True).positions("C1")
        [2, 3]
        """
        if isinstance(node, Integral) and not isinstance(node, bool):
            if not 0 <= int(node) < self.n_nodes:
                raise InputError(
                    f"There is no node at position {node}. Use 0 to {self.n_nodes - 1}, "
                    "or give a name as text."
                )
            return [int(node)]
        if isinstance(node, str):
            return self._find(node, range(len(self.shape)))
        if isinstance(node, tuple | list) and len(node) == 2:
            return self._find(str(node[1]), [self.part_index(node[0])])
        raise InputError(f"{node!r} is not a node. Give a name, a position or (part, name).")

    def part_index(self, part: int | str) -> int:
        """Find a part given by its name or its number from 0."""
        if part in self.part_names:
            return self.part_names.index(part)
        if str(part).isdecimal() and int(part) < len(self.shape):
            return int(part)
        raise InputError(f'There is no part "{part}". The parts are {", ".join(self.part_names)}.')

    def known_label(self, title: str) -> tuple[str, ...]:
        """The entry of `attributes` with this title. Raises InputError if there is none."""
        if not isinstance(title, str) or title not in self.attributes:
            known = some_of([*self.attributes], 10) or "none"
            raise InputError(f"There is no known label {quoted(str(title))}. Labels: {known}.")
        return self.attributes[title]

    def beside(self, part: int) -> np.ndarray:
        """The positions in the parts next to `part`: the nodes that its own can link to."""
        return np.flatnonzero(np.abs(self.node_parts - part) == 1)

    def has_name(self, name: str) -> bool:
        return any(self.has_node((part, name)) for part in self.part_names)

    def has_node(self, node: Node) -> bool:
        """False for a name that is not there, or not in the part that is given with it."""
        if not isinstance(node, tuple | list) or len(node) != 2:
            return not isinstance(node, str) or self.has_name(node)
        if node[0] not in self.part_names and not str(node[0]).isdecimal():
            return False
        part, name = self.part_index(node[0]), str(node[1])
        known = self._positions[part]
        return name in known or f"{name}.0" in known or name in self._copies[part]

    def keys_at(self, positions: Iterable[int]) -> list[Key]:
        """The part's name and the node's, for each position."""
        return [(self.part_names[self.node_parts[p]], self.node_names[p]) for p in positions]

    def places(self, keys: Iterable[Key]) -> np.ndarray:
        """The position of each key, or -1."""
        parts = dict(zip(self.part_names, self._positions, strict=True))
        return np.array([parts.get(part, {}).get(name, -1) for part, name in keys], dtype=np.int64)

    def label(self, position: int, *, shown: bool = False) -> str:
        """A node's name, as read or as `shown`, with its part added where another has that name."""
        name = (self.shown_names if shown else self.node_names)[position]
        ways = {name, self.node_names[position]}
        if sum(any(way in positions for way in ways) for positions in self._positions) == 1:
            return name
        return f"{name} ({self.part_names[self.node_parts[position]]})"

    def _find(self, name: str, parts: Sequence[int]) -> list[int]:
        found = [p for p in parts if name in self._positions[p] or name in self._copies[p]]
        if len(found) == 1:
            own = self._positions[found[0]]
            return [own[name]] if name in own else [*self._copies[found[0]][name]]
        if found:
            where = " and ".join(self.part_names[part] for part in found)
            raise InputError(
                f'"{name}" is ambiguous: it names a node in {where}. '
                f"Give its part too, as in {(self.part_names[found[0]], name)!r}."
            )
        if any(f"{name}.0" in self._positions[part] for part in parts):
            return self._find(f"{name}.0", parts)
        known = [other for part in parts for other in self.names[part]]
        close = get_close_matches(name, known[:_MAX_NAMES_TO_SUGGEST_FROM], n=1)
        hint = f'Did you mean "{close[0]}"?' if close else "Check its spelling and its part."
        raise InputError(f'No node is named "{name}". {hint}')

    def subnetwork(self, keep: np.ndarray) -> Self:
        """The nodes where the boolean array `keep` is true, and the links between them."""
        kept = [np.flatnonzero(keep[part]) for part in self.slices]
        positions = np.flatnonzero(keep).tolist()

        def cut(blocks: Sequence[sparse.csr_array]) -> tuple[sparse.csr_array, ...]:
            return tuple(block[kept[p]][:, kept[p + 1]] for p, block in enumerate(blocks))

        return replace(
            self,
            names=tuple(tuple(n[i] for i in k) for n, k in zip(self.names, kept, strict=True)),
            weights=cut(self.weights),
            unknown=cut(self.unknown),
            attributes={t: tuple(v[i] for i in positions) for t, v in self.attributes.items()},
        )


def symmetric_matrix(blocks: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """Lay a chain of blocks and their transposes out as one sparse n × n matrix."""
    sizes = [blocks[0].shape[0], *(block.shape[1] for block in blocks)]
    grid = [[sparse.csr_array((a, b), dtype=blocks[0].dtype) for b in sizes] for a in sizes]
    for p, block in enumerate(blocks):
        grid[p][p + 1], grid[p + 1][p] = block, block.T.tocsr()
    return sparse.block_array(grid, format="csr")
