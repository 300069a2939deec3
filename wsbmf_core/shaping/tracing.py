"""Follow nodes through merges: from their keys as they were read to their later ones, and back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from wsbmf_core.multipartite import Key
from wsbmf_core.shaping.filtering import filter_of
from wsbmf_core.shaping.merging import merge_of, new_names
from wsbmf_core.shaping.step import Step


def keys_after(steps: Sequence[Step], keys: Iterable[Key]) -> list[Key]:
    """What each node is called after `steps`, if no filter leaves it out."""
    keys = list(keys)
    for step in steps if keys else ():
        if goal := new_names(step):
            keys = [goal.get(key, key) for key in keys]
    return keys


def keys_before(steps: Sequence[Step], keys: Iterable[Key]) -> list[list[Key]]:
    """For each node after `steps`, the keys that lead to it, those that a merge lists first.

    A merged node's own key is among them, although no node may have had it before.
    """
    groups = [[key] for key in keys]
    for step in reversed(steps) if groups else ():
        if not (goal := new_names(step)):
            continue
        sources: dict[Key, list[Key]] = {}
        for old, new in goal.items():
            sources.setdefault(new, []).append(old)
        groups = [
            [old for key in group for old in sources.get(key, ())]
            + [key for key in group if key not in goal]
            for group in groups
        ]
    return groups


def with_nodes(step: Step, others: Callable[[Sequence[Key]], Iterable[Key]]) -> Step | None:
    """`step` with `others` in place of each list of nodes that it names, and a rule to match.

    None if it then asks for nothing.
    """
    arguments = dict(step.arguments)
    for name in arguments.keys() & {"drop", "keep"}:
        arguments[name] = list(dict.fromkeys(others(arguments[name])))
    if "groups" in arguments:
        goal = {key: name for name, keys in arguments["groups"].items() for key in others(keys)}
        arguments["groups"] = {}
        for key, name in goal.items():
            arguments["groups"].setdefault(name, []).append(key)
    if arguments == step.arguments:
        return step
    arguments = {name: value for name, value in arguments.items() if value or name == "keep"}
    if not arguments.keys() - {"part"}:
        return None
    return merge_of(arguments["groups"]) if step.do == "merged" else filter_of(arguments)
