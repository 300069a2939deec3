"""Leave nodes out: by name, by known label, by their share of the other side, by their links."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse

from wsbmf_core.errors import InputError
from wsbmf_core.multipartite import Key, Multipartite, Node
from wsbmf_core.shaping.step import Shapeable, Step, keys_of
from wsbmf_core.wording import counted, quoted, some_of

Labels = Mapping[str, Any]
"""For the title of a known label, one of its values or a list of them."""

# A round of array operations costs about as much as taking this many nodes one at a time.
_FEW = 50


def filter_step(
    network: Multipartite,
    min_links: int | None = None,
    max_share: float | None = None,
    drop: Iterable[Node] | None = None,
    part: int | str | None = None,
    keep: Iterable[Node] | None = None,
    drop_labels: Labels | None = None,
    keep_labels: Labels | None = None,
    errors: str = "raise",
) -> Step | None:
    """Check the arguments of ``Network.filtered``. None if they ask for nothing."""
    side = None if part is None else network.part_names[network.part_index(part)]
    arguments: dict[str, Any] = {}
    if keep is not None:
        arguments["keep"] = keys_of(network, keep, side, errors)
    if drop is not None and (keys := keys_of(network, drop, side, errors)):
        arguments["drop"] = keys
    for name, given in (("drop_labels", drop_labels), ("keep_labels", keep_labels)):
        if given and (labels := _labels(network, given, errors)):
            arguments[name] = labels
    if max_share is not None:
        if not isinstance(max_share, Real) or not 0 < float(max_share) <= 1:
            raise InputError(
                "The greatest share of the other side must be above 0 and at most 1, "
                f"such as 0.9, not {max_share!r}."
            )
        arguments["max_share"] = float(max_share)
    if min_links is not None:
        if not isinstance(min_links, Integral) or isinstance(min_links, bool) or min_links < 0:
            raise InputError(
                f"The least number of links must be a whole number of 0 or more, not {min_links!r}."
            )
        if min_links:
            arguments["min_links"] = int(min_links)
    if not arguments:
        return None
    if side:
        arguments["part"] = side
    return filter_of(arguments)


def filter_of(arguments: Mapping[str, Any]) -> Step:
    """The step with these checked arguments, and its rule in words."""
    rules = []
    if "keep" in arguments:
        rules.append(f"all but {some_of([name for _, name in arguments['keep']]) or 'none'}")
    if "drop" in arguments:
        rules.append(some_of([name for _, name in arguments["drop"]], 10))
    for name, verb in (("drop_labels", "is"), ("keep_labels", "is not")):
        for title, values in arguments.get(name, {}).items():
            rules.append(f"nodes whose {title} {verb} {' or '.join(values)}")
    if "max_share" in arguments:
        share = 100 * arguments["max_share"]
        rules.append(f"nodes linked to more than {share:g}% of the other side")
    if "min_links" in arguments:
        links = counted(arguments["min_links"], "link")
        rules.append(f"nodes with fewer than {links} (repeatedly)")
    where = f", among {arguments['part']}," if "part" in arguments else ""
    return Step("filtered", arguments, f"Left out{where} {'; '.join(rules)}")


def filtered(network: Shapeable, step: Step) -> Shapeable:
    """Take a step of `filter_step`, less the names and labels that `network` does not have."""
    after = network.subnetwork(_kept(network, **step.arguments))
    if after.n_links == 0:
        hint = " To keep some nodes of one part only, name that part." * ("keep" in step.arguments)
        raise InputError(
            "This filter leaves no links, so it was not applied. It would have "
            f"{step.rule[0].lower()}{step.rule[1:]}.{hint}"
        )
    left = np.flatnonzero(after.shape)
    first, last = left[0], left[-1]
    if last - first >= len(left):
        raise InputError(
            f"This filter leaves nothing of {after.part_names[after.shape.index(0, first)]}, "
            "which joins the parts on either side, so it was not applied."
        )
    # A chain does without a part at its end.
    return replace(
        after,
        names=after.names[first : last + 1],
        part_names=after.part_names[first : last + 1],
        weights=after.weights[first:last],
        unknown=after.unknown[first:last],
    )


def _labels(network: Multipartite, given: Labels, errors: str) -> dict[str, list[str]]:
    if not isinstance(given, Mapping):
        raise InputError(f'{given!r} does not name a label. Write it as {{"party": ["D", "R"]}}.')
    found = {}
    for title, values in given.items():
        many = isinstance(values, Iterable) and not isinstance(values, str)
        found[title] = [*map(str, values if many else [values])]
        if errors == "ignore":
            continue
        there = dict.fromkeys(network.known_label(title))
        if absent := [value for value in found[title] if value not in there]:
            raise InputError(
                f"No node has {quoted(absent[0])} as its {title}. "
                f"The values are {some_of([*filter(None, there)], 10)}."
            )
    return found


def _kept(
    network: Multipartite,
    min_links: int = 0,
    max_share: float = 1.0,
    drop: Sequence[Key] = (),
    part: str | None = None,
    keep: Sequence[Key] | None = None,
    drop_labels: Labels | None = None,
    keep_labels: Labels | None = None,
) -> np.ndarray:
    parts = network.node_parts
    subject = np.array([part in (None, name) for name in network.part_names])[parts]

    def among(keys: Sequence[Key]) -> np.ndarray:
        return np.isin(np.arange(network.n_nodes), network.places(keys))

    def labelled(title: str, values: Iterable[str]) -> np.ndarray:
        labels = network.attributes.get(title, ("",) * network.n_nodes)
        return np.fromiter(map(set(values).__contains__, labels), bool)

    goes = np.zeros(network.n_nodes, dtype=bool) if keep is None else ~among(keep)
    for title, values in (drop_labels or {}).items():
        goes |= labelled(title, values)
    for title, values in (keep_labels or {}).items():
        # The senators' parties say nothing about the votes.
        has_label = np.bincount(parts, ~labelled(title, [""])) > 0
        goes |= has_label[parts] & ~labelled(title, values)
    if max_share < 1:
        sizes = np.array([0, *network.shape, 0])
        goes |= network.degrees > max_share * (sizes[:-2] + sizes[2:])[parts] + 1e-9
    stays = ~((goes & subject) | among(drop))
    return _peeled(network.adjacency, stays, subject * min_links) if min_links else stays


def _peeled(adjacency: sparse.csr_array, stays: np.ndarray, least: np.ndarray) -> np.ndarray:
    """Take away nodes with fewer than their `least` links until there are none: the k-core."""
    spare = (adjacency @ stays.astype(np.float64)).astype(np.int64) - least
    going = np.flatnonzero(stays & (spare < 0)).tolist()
    stays[going] = False
    # Their items are plain numbers, which a loop reads several times faster.
    starts, partners, left, there = (
        a.data for a in (adjacency.indptr, adjacency.indices, spare, stays)
    )
    while going:
        if len(going) > _FEW:
            touched, lost = np.unique(adjacency[going].indices, return_counts=True)
            spare[touched] -= lost
            going = touched[stays[touched] & (spare[touched] < 0)].tolist()
            stays[going] = False
            continue
        # A long thread of nodes comes undone one node to a round.
        node = going.pop()
        for other in partners[starts[node] : starts[node + 1]]:
            left[other] -= 1
            if there[other] and left[other] < 0:
                there[other] = False
                going.append(other)
    return stays
