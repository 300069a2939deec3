"""Add and remove known labels in the networks as they were read, which all scopes share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.network import Network
from wsbmf_core.project.inside import Path, rebased
from wsbmf_core.project.reshaping import Networks, with_originals
from wsbmf_core.project.scope import Scope
from wsbmf_core.shaping.step import Step
from wsbmf_core.shaping.tracing import keys_after
from wsbmf_core.wording import quoted

Labels = Mapping[str, Sequence[str]]
"""For each title, a label for each node of some network."""


def labelled(original: Network, labels: Labels, source: Network, steps: Sequence[Step]) -> Network:
    """`original` with labels that are given for the nodes of `source`. An empty one erases none.

    A node that has no label in `source` takes that of the node that `steps` merge it into.
    """
    keys = original.keys_at(range(original.n_nodes))
    merged = source.places(keys_after(steps, keys)).tolist()
    # In a shaped network, a node's old name may have gone to another.
    own = merged if source.steps else source.places(keys).tolist()
    attributes = dict(original.attributes)
    for title, values in labels.items():
        found = list(attributes.get(title, ("",) * original.n_nodes))
        for node, places in enumerate(zip(own, merged, strict=True)):
            given = (values[at] for at in places if at >= 0 and values[at])
            found[node] = next(given, found[node])
        attributes[title] = tuple(found)
    return replace(original, attributes=attributes)


def with_labels(
    scopes: Mapping[Path, Scope], path: Path, labels: Labels, source: Network
) -> dict[Path, Scope]:
    """Every scope with these labels, which are given in the scope at `path`.

    A filter by such a label is made again. Raises InputError if that leaves no links on `path`.
    """
    steps = scopes[path].all_steps
    originals = {at: labelled(n, labels, source, steps) for at, n in scopes[()].originals.items()}
    titles = tuple(dict.fromkeys([*scopes[()].annotations.added_labels, *labels]))
    return _relabelled(scopes, path, originals, titles)


def without_label(scopes: Mapping[Path, Scope], title: str) -> dict[Path, Scope]:
    """Every scope less this label. Raises InputError if a filter or the links depend on it."""
    if title == KIND_OF_LINK:
        raise InputError("The kinds of link are part of the network, and cannot be removed.")
    for step in (step for scope in scopes.values() for step in (*scope.steps, *scope.waiting)):
        if any(title in (step.arguments.get(by) or ()) for by in ("drop_labels", "keep_labels")):
            raise InputError(
                f"A filter goes by {quoted(title)}, so it was not removed. "
                "Take that filter back first."
            )
    originals = {
        at: replace(n, attributes={t: own for t, own in n.attributes.items() if t != title})
        for at, n in scopes[()].originals.items()
    }
    titles = tuple(t for t in scopes[()].annotations.added_labels if t != title)
    return _relabelled(scopes, (), originals, titles)


def without_label_in(scopes: Mapping[Path, Scope], title: str, part: int) -> dict[Path, Scope]:
    """Every scope with this label taken off the nodes of one part."""
    originals = {}
    for at, network in scopes[()].originals.items():
        labels = list(network.attributes[title])
        labels[network.slices[part]] = [""] * network.shape[part]
        originals[at] = replace(network, attributes={**network.attributes, title: tuple(labels)})
    return _relabelled(scopes, (), originals, scopes[()].annotations.added_labels)


def _relabelled(
    scopes: Mapping[Path, Scope], path: Path, originals: Networks, added: tuple[str, ...]
) -> dict[Path, Scope]:
    relabelled = {}
    for way, scope in scopes.items():
        own: Networks = {None: originals[way[0].period]} if way else originals
        if way != path[: len(way)]:
            inherited = scope.all_steps[: scope.n_inherited]
            relabelled[way] = rebased(scope, own[None], inherited, scope.steps)
            continue
        try:
            relabelled[way] = with_originals(scope, own, scope.all_steps)
        except InputError:
            raise InputError(
                "With these labels, a filter that goes by them would leave no links, so they were "
                "not added. Take that filter back first."
            ) from None
    annotations = relabelled[()].annotations
    relabelled[()] = replace(relabelled[()], annotations=replace(annotations, added_labels=added))
    return relabelled
