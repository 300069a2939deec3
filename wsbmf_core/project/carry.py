"""Carry a piece of work over to another reading of its network."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np
from scipy import sparse

from wsbmf_core.analysis.agreement.matching import moved_rows, new_positions
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network
from wsbmf_core.project.annotations import Annotations, KeyedPair, images
from wsbmf_core.project.communities import Communities, Period
from wsbmf_core.project.inside import rebased
from wsbmf_core.project.labelling import labelled
from wsbmf_core.project.reshaping import Networks, after_possible_steps, with_networks
from wsbmf_core.project.scope import Scope
from wsbmf_core.project.work import Project
from wsbmf_core.shaping.filtering import filter_of
from wsbmf_core.shaping.merging import new_names
from wsbmf_core.shaping.step import Step
from wsbmf_core.shaping.tracing import keys_after, keys_before, with_nodes
from wsbmf_core.wording import counted, quoted, some_of


@dataclass(frozen=True)
class Carried:
    """The work on the new network, and a sentence for each kind of thing that was dropped."""

    project: Project
    dropped: tuple[str, ...] = ()


def entered_in(scopes: Iterable[Scope]) -> str:
    """What the user has added in these scopes, as in "2 constraints, 1 pin"; "" if nothing."""
    counts = dict.fromkeys(["constraint", "pin", "community name", "label", "filter", "merge"], 0)
    for scope in scopes:
        counts["constraint"] += len(scope.annotations.pairs)
        counts["pin"] += len(scope.annotations.pins)
        counts["community name"] += len(scope.annotations.communities.names)
        counts["label"] += len(scope.annotations.added_labels)
        for step in (*scope.steps, *scope.waiting):
            counts["merge" if step.do == "merged" else "filter"] += 1
    return ", ".join(counted(n, what) for what, n in counts.items() if n)


def carry_over(old: Project, new: Project, columns: Collection[str] = ()) -> Carried:
    """The data of `new`, with all that `old` says of the nodes that are still there.

    The filters and merges are made again, and a fit stands where its links are the same. `columns`
    are the titles in the new input: one of those that is no label any more was set aside.
    """
    move = _Move.between(old.as_read, new.as_read)
    labels = move.labels(old.scopes[()].annotations.added_labels, columns)
    originals = {
        period: labelled(network, labels, new.as_read, ()) if labels else network
        for period, network in new.scopes[()].originals.items()
    }
    had_weights = any(network.has_weights for network in old.scopes[()].originals.values())
    scopes = {}
    for path, scope in old.scopes.items():
        if path and path[0].period not in originals:
            if entered := entered_in([scope]):
                title = quoted(replace(old, path=path).trail[-1])
                move.dropped.append(f"The work inside {title} goes with its period: {entered}.")
            continue
        own: Networks = {None: originals[path[0].period]} if path else originals
        scope = replace(scope, annotations=move.annotations(scope, own))
        if new.weighted and not had_weights:
            scope = replace(scope, settings=replace(scope.settings, weighted=True))
        scopes[path] = _inner(scope, own[None], move) if path else _whole(scope, own, move)
    project = replace(old, name=new.name, path=()).with_scopes(scopes)
    return Carried(project, move.sentences())


def _whole(scope: Scope, originals: Networks, move: _Move) -> Scope:
    networks, impossible = after_possible_steps(originals, move.steps((), scope.steps))
    for step in impossible:
        move.dropped.append(f"One step would leave no links, and was dropped: {step.rule}.")
    return with_networks(scope, originals, networks)


def _inner(scope: Scope, original: Network, move: _Move) -> Scope:
    inherited = move.steps((), scope.all_steps[: scope.n_inherited], tell=False)
    own = move.steps(inherited, scope.steps)
    waiting = move.steps([*inherited, *own], scope.waiting)
    return rebased(replace(scope, waiting=tuple(waiting)), original, inherited, own)


@dataclass(eq=False)
class _Move:
    """Takes things from one reading to another, and collects what cannot be taken.

    Attributes:
        places: Where each node of `before` is in `after`, or -1.
        lost: By their kind, the things whose nodes are gone.
        dropped: A sentence for anything else that was dropped.
    """

    before: Network
    after: Network
    places: np.ndarray
    parts: Mapping[str, str]
    lost: dict[str, list[str]]
    dropped: list[str]

    @classmethod
    def between(cls, before: Network, after: Network) -> _Move:
        places, parts = new_positions(before, after), {}
        for name, part in zip(before.part_names, before.slices, strict=True):
            if len(there := places[part][places[part] >= 0]):
                parts[name] = after.part_names[np.bincount(after.node_parts[there]).argmax()]
        lost: dict[str, list[str]] = {"constraint": [], "pin": [], "community name": [], "step": []}
        return cls(before, after, places, parts, lost, [])

    def sentences(self) -> tuple[str, ...]:
        gone = (
            f"{counted(len(items), what)} dropped, for nodes that are gone: {some_of(items, 20)}."
            for what, items in self.lost.items()
            if items
        )
        return *gone, *self.dropped

    def key(self, key: Key) -> Key | None:
        """What a node of `before` is called in `after`, or None."""
        position = self.before.places([key])[0]
        if position < 0 or self.places[position] < 0:
            return None
        return self.after.keys_at([self.places[position]])[0]

    def labels(self, added: Sequence[str], columns: Collection[str]) -> dict[str, tuple[str, ...]]:
        """The labels that were `added`, or that only `before` has, for the nodes of `after`."""
        there, found = self.places >= 0, {}
        for title, labels in self.before.attributes.items():
            moved = np.full(self.after.n_nodes, "", dtype=object)
            moved[self.places[there]] = np.array(labels, dtype=object)[there]
            if (title in added or title not in {*self.after.attributes, *columns}) and any(moved):
                found[title] = tuple(moved)
        return found

    def annotations(self, scope: Scope, originals: Networks) -> Annotations:
        """The scope's annotations for `after`, less those on nodes that are gone."""
        old, pairs = scope.annotations, []
        pins: dict[Key, tuple[str, ...]] = {}
        for pair, image in zip(old.pairs, images(self.before, old.pairs), strict=True):
            a, b = self._heir(scope, pair.a), self._heir(scope, pair.b)
            if a and b and a != b:
                pairs.append(pair._replace(a=a, b=b))
            else:
                self.lost["constraint"].append(image.describe(self.before))
        for key, names in old.pins.items():
            if heir := self._heir(scope, key):
                pins[heir] = tuple(dict.fromkeys((*pins.get(heir, ()), *names)))
            else:
                self.lost["pin"].append(key[1])
        lifted = tuple(filter(None, map(self._pair, old.lifted)))
        communities = self._communities(scope, originals)
        return replace(old, pairs=tuple(pairs), lifted=lifted, pins=pins, communities=communities)

    def _heir(self, scope: Scope, key: Key) -> Key | None:
        """The node itself in `after`; or if it is gone, another that it is merged with."""
        if own := self.key(key):
            return own
        (merged,) = keys_after(scope.all_steps, [key])
        heir = next(filter(None, map(self.key, keys_before(scope.all_steps, [merged])[0])), None)
        said = f"{key[1]} is gone. What was said of it stays with the merged node {merged[1]}."
        if heir and said not in self.dropped:
            self.dropped.append(said)
        return heir

    def steps(
        self, earlier: Sequence[Step], steps: Sequence[Step], tell: bool = True
    ) -> list[Step]:
        """`steps` for `after`, where they follow `earlier`, less the nodes that are gone."""
        taken = list(earlier)

        def same_nodes(keys: Sequence[Key]) -> list[Key]:
            made = {key for step in taken for key in new_names(step).values()}
            found = (self.key(key) or (self.parts.get(key[0], key[0]), key[1]) for key in keys)
            return [key for key in found if key in made or self.after.has_node(key)]

        for step in steps:
            if step.arguments.get("part") in self.parts:
                part = self.parts[step.arguments["part"]]
                step = filter_of({**step.arguments, "part": part})
            if moved := with_nodes(step, same_nodes):
                taken.append(moved)
            elif tell:
                self.lost["step"].append(step.rule)
        return taken[len(earlier) :]

    def _pair(self, pair: KeyedPair) -> KeyedPair | None:
        a, b = self.key(pair.a), self.key(pair.b)
        return pair._replace(a=a, b=b) if a and b and a != b else None

    def _communities(self, scope: Scope, originals: Networks) -> Communities:
        """If no period is the same as before, the members of any time count for each."""
        old = scope.annotations.communities
        moved = {}
        for period, table in old.members.items():
            network = scope.originals[period]
            places = self.places[self.before.places(network.keys_at(range(network.n_nodes)))]
            moved[period] = moved_rows(table, places, self.after.n_nodes)
        if moved and not moved.keys() & originals.keys():
            moved = dict.fromkeys(originals, reduce(add, moved.values()))
        members: dict[Period, sparse.csr_array] = {}
        for period in (period for period in originals if period in moved):
            network = originals[period]
            rows = self.after.places(network.keys_at(range(network.n_nodes)))
            members[period] = moved[period][rows]
        new = replace(old, members=members)
        emptied = (_sizes(old) > 0) & (_sizes(new) == 0)
        for identity, is_emptied in zip(old.identities.values(), emptied, strict=True):
            if identity.name and is_emptied:
                self.lost["community name"].append(identity.name)
                new = new.with_identity(replace(identity, name=""))
        return new


def _sizes(communities: Communities) -> np.ndarray:
    """How many members each community has, summed over the periods."""
    sizes = np.zeros(len(communities.identities), int)
    for table in communities.members.values():
        sizes += table.sum(axis=0)
    return sizes
