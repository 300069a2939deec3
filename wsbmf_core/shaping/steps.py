"""Take a step, on the network that it was made for or on another of the same data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from wsbmf_core.shaping.filtering import filtered
from wsbmf_core.shaping.merging import merged
from wsbmf_core.shaping.record import Step, recorded

if TYPE_CHECKING:
    from wsbmf_core.network import Network

ARGUMENTS = {
    "filtered": {"min_links", "max_share", "drop", "keep", "drop_labels", "keep_labels", "part"},
    "merged": {"groups"},
    "with_threshold": {"threshold"},
    "drop_unknown": {"max_share"},
}
"""What a step can do, and with which arguments."""


def shaped(network: Network, steps: Iterable[Step | None]) -> Network:
    """Raises InputError if a step leaves no links."""
    for step in filter(None, steps):
        if take := {"filtered": filtered, "merged": merged}.get(step.do):
            after = take(network, step)
        else:
            after = getattr(network, step.do)(**step.arguments)
        network = recorded(network, step, after)
    return network


def reshaped(network: Network, steps: Sequence[Step]) -> Network:
    """The original of `network` after `steps`. Those that it has taken are not taken again."""
    taken = len(network.steps)
    if network.steps == tuple(steps[:taken]):
        return shaped(network, steps[taken:])
    return shaped(network.original, steps)
