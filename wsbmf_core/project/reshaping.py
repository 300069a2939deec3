"""Give a scope other networks: after other steps, with other labels, or from another reading.

Its annotations are by the nodes as they were read, and so need no change.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from wsbmf_core.errors import InputError
from wsbmf_core.kinds import KIND_OF_LINK
from wsbmf_core.memo import Memo
from wsbmf_core.multipartite import Key
from wsbmf_core.network import Network, reshaped
from wsbmf_core.pins import pinned_names
from wsbmf_core.project.annotations import pins_on
from wsbmf_core.project.communities import Period
from wsbmf_core.project.scope import Scope
from wsbmf_core.settings import most_communities
from wsbmf_core.shaping.step import Step
from wsbmf_core.shaping.tracing import keys_after, keys_before, with_nodes

Networks = Mapping[Period, Network]


def after_steps(networks: Networks, steps: Sequence[Step]) -> Networks:
    """The original of each network after `steps`, less the periods that these leave no link.

    Raises:
        InputError: If no link is left at all.
    """
    if None in networks:
        return {None: reshaped(networks[None], steps)}
    shaped = {}
    for period, network in networks.items():
        with suppress(InputError):
            shaped[period] = reshaped(network, steps)
    if not shaped:
        raise InputError("This filter leaves no links in any period, so it was not applied.")
    return shaped


def after_possible_steps(
    networks: Networks, steps: Sequence[Step]
) -> tuple[Networks, tuple[Step, ...]]:
    """The networks after those further `steps` that leave some link, and the other steps."""
    impossible = []
    for step in steps:
        taken = next(iter(networks.values())).steps
        try:
            networks = after_steps(networks, [*taken, step])
        except InputError:
            impossible.append(step)
    return networks, tuple(impossible)


def with_steps(scope: Scope, steps: Sequence[Step]) -> Scope:
    """The scope with these as all the steps from its networks as they were read."""
    networks = after_steps({**scope.originals, **scope.networks}, steps)
    return with_networks(scope, scope.originals, networks)


def without_step(scope: Scope, index: int) -> Scope:
    """As if that one of its own steps had not been taken."""
    at = range(scope.n_inherited, len(scope.all_steps))[index]
    earlier = scope.all_steps[:at]
    return with_steps(scope, [*earlier, *later_steps(scope, at + 1, earlier)])


def later_steps(scope: Scope, start: int, earlier: Sequence[Step]) -> list[Step]:
    """The scope's steps from `start` on, about the same nodes, if `earlier` came before them.

    Where a merge is no longer made, a step that named the merged node names its nodes.
    """
    old, new, original = scope.all_steps, list(earlier), scope.all_nodes.original
    for index in range(start, len(old)):

        def same_nodes(keys: Sequence[Key], before: Sequence[Step] = old[:index]) -> list[Key]:
            groups = keys_before(before, keys)
            read = [key for group in groups for key in group if original.has_node(key)]
            named, later = set(read), keys_after(new, read)
            # A merged node is named only if all of it was meant.
            groups = keys_before(new, later)
            whole = [all(k in named or not original.has_node(k) for k in group) for group in groups]
            return [now if fits else key for key, now, fits in zip(read, later, whole, strict=True)]

        if step := with_nodes(old[index], same_nodes):
            new.append(step)
    return new[len(earlier) :]


def with_originals(scope: Scope, originals: Networks, steps: Sequence[Step]) -> Scope:
    """The scope after `steps` on these networks as read. Raises InputError if no link is left."""
    return with_networks(scope, originals, after_steps(originals, steps))


def with_networks(scope: Scope, originals: Networks, networks: Networks) -> Scope:
    """The scope on other networks. If they have the same nodes and links, its fit stands."""
    if [*networks] == [*scope.networks] and all(
        _fits_alike(scope.networks[period], network) for period, network in networks.items()
    ):
        # The very same arrays tell the drawing that nothing has to move.
        networks = {at: _with_arrays(new, scope.networks[at]) for at, new in networks.items()}
        fit = scope.fit
        if fit:
            results = {at: replace(r, network=networks[at]) for at, r in scope.results.items()}
            fit = replace(fit, series=replace(fit.series, results=results))
        return replace(scope, originals=originals, networks=networks, fit=fit, memo=Memo())
    scope = replace(scope, originals=originals, networks=networks, memo=Memo())
    return with_possible_k(replace(scope, fit=None, search=None))


def with_possible_k(scope: Scope) -> Scope:
    """A k that is too small for the pins, or too large for the network, is left open instead."""
    k, network = scope.settings.k, scope.all_nodes
    if k is None:
        return scope
    if (
        len(pinned_names(pins_on(network, scope.annotations.pins)))
        <= k
        <= most_communities(network)
    ):
        return scope
    return replace(scope, settings=replace(scope.settings, k=None))


def _fits_alike(old: Network, new: Network) -> bool:
    """Whether a fit cannot tell them apart."""
    kinds = old.attributes.get(KIND_OF_LINK), new.attributes.get(KIND_OF_LINK)
    if old.names != new.names or old.threshold != new.threshold or kinds[0] != kinds[1]:
        return False
    blocks = zip(old.weights + old.unknown, new.weights + new.unknown, strict=True)
    return not any(before is not after and (before != after).nnz for before, after in blocks)


def _with_arrays(new: Network, old: Network) -> Network:
    if new.weights is old.weights or not new.steps:
        return new
    return replace(new, names=old.names, weights=old.weights, unknown=old.unknown)
