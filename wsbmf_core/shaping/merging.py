"""Make several nodes one."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral

import numpy as np
from scipy import sparse

from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK, copy_name, original_name
from wsbmf_core.multipartite import Key, Multipartite, Node
from wsbmf_core.shaping.step import Shapeable, Step, keys_of
from wsbmf_core.wording import counted, quoted, some_of


def plain_name(name: str) -> str:
    """What is left of a name without the differences that a slip of the hand makes.

    >>> plain_name("  Jack  Daniel’s Co.")
    "jack daniel's co"
    """
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return plain.rstrip(". ").replace("’", "'")


def lookalikes(network: Multipartite) -> dict[str, dict[str, list[Key]]]:
    """For each part that has any, its groups of names that look alike, under the best linked."""
    found = {}
    for title, names, part in zip(network.part_names, network.names, network.slices, strict=True):
        alike: dict[str, list[int]] = {}
        for position, name in enumerate(names, part.start):
            alike.setdefault(plain_name(name), []).append(position)
        groups = {
            network.node_names[max(group, key=network.degrees.__getitem__)]: network.keys_at(group)
            for group in alike.values()
            if len(group) > 1
        }
        if groups:
            found[title] = groups
    return found


def merge_step(
    network: Multipartite,
    groups: Mapping[str, Iterable[Node]],
    part: int | str | None = None,
    *,
    errors: str = "raise",
) -> Step | None:
    """Check the arguments of ``Network.merged``. None if they ask for nothing."""
    if not isinstance(groups, Mapping):
        raise InputError('Give each new name with its nodes, as in {"Rum": ["rum", "Rhum"]}.')
    side = None if part is None else network.part_names[network.part_index(part)]
    parts = dict(zip(network.part_names, map(set, network.names), strict=True))
    searched = {side: parts[side]} if side else parts
    goal: dict[Key, str] = {}
    for name, given in groups.items():
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A merged node needs a name, and {name!r} is none.")
        nodes = [given] if isinstance(given, str) or not np.iterable(given) else [*given]
        if not nodes:
            raise InputError(f"No nodes are given to merge into {quoted(name)}.")
        # A name that two parts have is settled by the others of its group.
        names = [node for node in nodes if isinstance(node, str)]
        homes = [title for title, own in searched.items() if own.issuperset(names)]
        home = homes[0] if names and len(homes) == 1 else None
        if home and len(names) == len(nodes):
            members = {(home, old): name for old in names}
        else:
            members = _members(network, name, nodes, home or side, errors)
        for key, new in members.items():
            if goal.setdefault(key, new) != new:
                raise InputError(
                    f"{quoted(key[1])} is to become both {quoted(goal[key])} and {quoted(new)}. "
                    "Choose one."
                )
    namesakes = {(key[0], name): name for key, name in goal.items() if name in parts[key[0]]}
    joined: dict[str, list[Key]] = {}
    for key, name in (namesakes | goal).items():
        joined.setdefault(name, []).append(key)
    return merge_of(joined) if joined else None


def merge_of(groups: Mapping[str, Sequence[Key]]) -> Step:
    """The step that merges these checked groups, and its rule in words."""
    said = [
        f"{some_of([old for _, old in groups[name] if old != name] or [name])} into {name}"
        for name in islice(groups, 5)
    ]
    if len(groups) > len(said):
        said.append(f"and {counted(len(groups) - len(said), 'more group')}")
    return Step("merged", {"groups": groups}, f"Merged {'; '.join(said)}")


def new_names(step: Step) -> dict[Key, Key]:
    """What a step turns each merged node into."""
    groups = step.arguments.get("groups", {})
    return {key: (key[0], name) for name, keys in groups.items() for key in keys}


def merged(network: Shapeable, step: Step) -> Shapeable:
    """Take a step of `merge_step`, less the names that `network` does not have."""
    goals: dict[str, dict[str, str]] = {title: {} for title in network.part_names}
    for name, keys in step.arguments["groups"].items():
        for part, old in keys:
            goals.get(part, {})[old] = name
    names, targets = [], []
    for own, goal in zip(network.names, goals.values(), strict=True):
        index: dict[str, int] = {}
        targets.append(np.array([index.setdefault(goal.get(n, n), len(index)) for n in own]))
        names.append(tuple(index))

    def added(block: sparse.csr_array, p: int) -> sparse.csr_array:
        cells = block.tocoo()
        where = targets[p][cells.row], targets[p + 1][cells.col]
        where = tuple(axis.astype(block.indices.dtype) for axis in where)
        return sparse.csr_array((cells.data, where), (len(names[p]), len(names[p + 1])))

    weights = tuple(added(block, p) for p, block in enumerate(network.weights))
    # A link of one of them settles the cell.
    unknown = tuple(added(u, p) > weights[p].astype(bool) for p, u in enumerate(network.unknown))
    after = replace(network, names=tuple(names), weights=weights, unknown=unknown)
    places = np.concatenate([own + s.start for own, s in zip(targets, after.slices, strict=True)])
    attributes = {t: _shared(v, places, after.n_nodes) for t, v in network.attributes.items()}
    if KIND_OF_LINK in attributes:
        attributes[KIND_OF_LINK] = _kinds(network, after, places)
    return replace(after, attributes=attributes)


def _members(
    network: Multipartite, name: str, nodes: Sequence[Node], part: str | None, errors: str
) -> dict[Key, str]:
    """Each node with its new name. The copies of originals are merged kind by kind."""
    members = {}
    for node in nodes:
        for key in keys_of(network, [node], part, errors):
            called = node[1] if isinstance(node, tuple | list) else node
            kind = "" if isinstance(node, Integral) else key[1].removeprefix(str(called))
            members[key] = name + kind
    if len({home for home, _ in members}) > 1:
        raise InputError(
            f"{some_of([old for _, old in members])} lie in different parts. "
            "Only nodes of one part can be merged."
        )
    return members


def _shared(labels: Sequence[str], places: np.ndarray, n_nodes: int) -> tuple[str, ...]:
    """A merged node has the label of the first of its nodes that has one."""
    found = [""] * n_nodes
    for place, label in zip(places.tolist(), labels, strict=True):
        found[place] = found[place] or label
    return tuple(found)


def _kinds(before: Multipartite, after: Multipartite, places: np.ndarray) -> tuple[str, ...]:
    """Merged copies are still a copy if their name says so, as in "Alien: liked"."""
    kinds = [""] * after.n_nodes
    for place, old, kind in zip(
        places.tolist(), before.node_names, before.attributes[KIND_OF_LINK], strict=True
    ):
        name, start = after.node_names[place], copy_name(original_name(old, kind), "")
        if kind and name.startswith(start):
            kinds[place] = name.removeprefix(start)
        elif original_name(name, kind) != name:
            kinds[place] = kind
    return tuple(kinds)
