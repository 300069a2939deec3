"""Join networks that share a part into one chain of parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from wsbmf_core import limits
from wsbmf_core.building.names import numbered, unique_names
from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.wording import some_of

_UNNAMED_PARTS = ("rows", "columns", "sources", "targets", "first side", "second side")


def join_networks(networks: Sequence[Network], titles: Sequence[str] | None = None) -> Network:
    """Join networks by the names they share, in whichever order and orientation they fit.

    A shared part has the nodes of both networks. A node that one of them lacks has no links
    there, which is what its absence from an edge list or a table of observations means.

    Args:
        networks: At least one.
        titles: What to call each of them in notes and errors.
    """
    if len(networks) == 1:
        return networks[0]
    titles = unique_names(titles or [f"matrix {i}" for i in range(1, len(networks) + 1)])
    notes = [f"{t}: {note}" for t, n in zip(titles, networks, strict=True) for note in n.notes]
    waiting = dict(zip(titles[1:], networks[1:], strict=True))
    chain, joined = networks[0], [titles[0]]
    while waiting:
        title, at_start, flip = _best_fit(chain, waiting, joined)
        other = reversed_network(waiting.pop(title)) if flip else waiting.pop(title)
        notes += _joint_notes(chain.names[0 if at_start else -1], other.names[0], joined, title)
        chain = (
            reversed_network(_append(reversed_network(chain), other))
            if at_start
            else _append(chain, other)
        )
        joined.append(title)
    limits.check_counts(some_of(titles), nodes=chain.n_nodes, links=chain.n_links)
    parts = [
        f"part {p}" if name in _UNNAMED_PARTS else name
        for p, name in enumerate(chain.part_names, 1)
    ]
    return replace(chain, part_names=unique_names(parts), notes=tuple(notes))


def join_by_position(networks: Sequence[Network]) -> Network:
    """Join bare matrices, of which each one's columns are the next one's rows."""
    for p in range(1, len(networks)):
        if networks[p - 1].shape[-1] != networks[p].shape[0]:
            raise InputError(
                f"Matrix {p} has {networks[p - 1].shape[-1]} columns but matrix {p + 1} has "
                f"{networks[p].shape[0]} rows. In a chain they are the same nodes."
            )
    shape = [networks[0].shape[0], *(n for network in networks for n in network.shape[1:])]
    return Network(
        tuple(tuple(numbered(n, f"P{p}.")) for p, n in enumerate(shape, 1)),
        tuple(block for network in networks for block in network.weights),
        tuple(block for network in networks for block in network.unknown),
        tuple(f"part {p + 1}" for p in range(len(shape))),
    )


def _best_fit(
    chain: Network, waiting: dict[str, Network], joined: list[str]
) -> tuple[str, bool, bool]:
    """Which network comes next, whether at the chain's start, and whether it must be turned."""
    fits = {
        (title, at_start, flip): _fit(chain, 0 if at_start else -1, other, -1 if flip else 0)
        for title, other in waiting.items()
        for at_start in (False, True)
        for flip in (False, True)
    }
    title, at_start, flip = best = max(fits, key=fits.__getitem__)
    if fits[best][1] == 0:
        raise InputError(
            f"{some_of(list(waiting))} and {some_of(joined)} share no names at the ends of the "
            "chain. Spell the nodes of the shared part alike in both, or read them one by one."
        )
    return title, at_start, flip


def _fit(chain: Network, end: int, other: Network, other_end: int) -> tuple[bool, float]:
    """Equal titles come first, as numeric ids overlap between any two parts."""
    ours, theirs = set(chain.names[end]), set(other.names[other_end])
    shared = len(ours & theirs) / len(ours | theirs)
    title = chain.part_names[end]
    same_title = is_titled(title) and title.lower() == other.part_names[other_end].lower()
    if all(_is_numbered(names) for names in (chain.names[end], other.names[other_end])):
        # Nodes without names match by position, and only columns with the next one's rows.
        return False, float(len(ours) == len(theirs) and (end, other_end) == (-1, 0))
    return same_title and shared > 0, shared


def is_titled(part_name: str) -> bool:
    """Whether a part's name says what it holds."""
    return part_name.lower() not in (*_UNNAMED_PARTS, "source", "target", "from", "to")


def has_numbered_nodes(network: Network) -> bool:
    return any(map(_is_numbered, network.names))


def _is_numbered(names: Sequence[str]) -> bool:
    return any(all(name == f"{c}{i}" for i, name in enumerate(names, 1)) for c in "RC")


def _joint_notes(
    ours: Sequence[str], theirs: Sequence[str], joined: list[str], title: str
) -> list[str]:
    if _is_numbered(ours) and _is_numbered(theirs):
        return [f"Joined {title} to {some_of(joined)} by position, as the nodes have no names."]
    shared = set(ours) & set(theirs)
    notes = [f"Joined {title} to {some_of(joined)} by {len(shared):,} shared names."]
    for names, lacking in ((ours, title), (theirs, some_of(joined))):
        if missing := [name for name in names if name not in shared]:
            notes.append(f"Not in {lacking}, and kept without links there: {some_of(missing)}.")
    return notes


def reversed_network(network: Network) -> Network:
    return replace(
        network,
        names=network.names[::-1],
        weights=tuple(block.T.tocsr() for block in network.weights[::-1]),
        unknown=tuple(block.T.tocsr() for block in network.unknown[::-1]),
        part_names=network.part_names[::-1],
        attributes={
            title: tuple(label for part in network.slices[::-1] for label in labels[part])
            for title, labels in network.attributes.items()
        },
    )


def _append(left: Network, right: Network) -> Network:
    """Merge the last part of `left` with the first of `right`."""
    ours, theirs = left.names[-1], right.names[0]
    if _is_numbered(ours) and _is_numbered(theirs):
        theirs = ours
    index = {name: i for i, name in enumerate(dict.fromkeys((*ours, *theirs)))}
    moved = np.array([index[name] for name in theirs], dtype=np.int32)

    def blocks(
        before: Sequence[sparse.csr_array], after: Sequence[sparse.csr_array]
    ) -> tuple[sparse.csr_array, ...]:
        widened, cells = before[-1].copy(), after[0].tocoo()
        widened.resize(widened.shape[0], len(index))
        shape = len(index), cells.shape[1]
        placed = sparse.csr_array((cells.data, (moved[cells.row], cells.col)), shape)
        return (*before[:-1], widened, placed, *after[1:])

    shared_name = min(left.part_names[-1], right.part_names[0], key=_UNNAMED_PARTS.__contains__)
    return Network(
        (*left.names[:-1], tuple(index), *right.names[1:]),
        blocks(_counted_weights(left), _counted_weights(right)),
        blocks(left.unknown, right.unknown),
        (*left.part_names[:-1], shared_name, *right.part_names[1:]),
        attributes=_attributes(left, right, moved, len(index)),
    )


def _counted_weights(network: Network) -> list[sparse.csr_array]:
    """The weights that are links, since a chain has one threshold and its members may differ."""
    pairs = zip(network.weights, network.links, strict=True)
    return [sparse.csr_array(weights.multiply(links)) for weights, links in pairs]


def _attributes(
    left: Network, right: Network, moved: np.ndarray, n_shared: int
) -> dict[str, tuple[str, ...]]:
    start, n_after = left.slices[-1].start, right.n_nodes - right.shape[0]
    positions = [*(start + moved), *range(start + n_shared, start + n_shared + n_after)]
    attributes = {}
    for title in dict.fromkeys((*left.attributes, *right.attributes)):
        labels = list(left.attributes.get(title, ()))
        labels += [""] * (start + n_shared + n_after - len(labels))
        for position, label in zip(positions, right.attributes.get(title, ()), strict=False):
            labels[position] = labels[position] or label
        attributes[title] = tuple(labels)
    return attributes
