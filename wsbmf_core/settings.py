"""The settings of a fit, and how they are checked against a network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.pins import Pin, pinned_names
from wsbmf_core.wording import some_of


@dataclass(frozen=True)
class Settings:
    """All that a fit depends on, besides the network, the constraints and the pins.

    Attributes:
        method: "refined" or "paper"; for a baseline's result, its own name.
        k: The number of communities, or None to choose it.
        seed: Of the random starts and the shuffles.
        weighted: Whether the links' weights count, if they have any.
        n_init: The number of starts, or None for the method's default.
    """

    method: str = "refined"
    k: int | None = None
    seed: int = 0
    weighted: bool = False
    n_init: int | None = None


def check_settings(
    network: Network, k: int | None, n_init: int | None, seed: int | None, n_jobs: int | None
) -> None:
    require_whole("The number of communities k", k, 1)
    require_whole("The number of starts", n_init, 1)
    require_whole("The seed", seed, 0)
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or not n_jobs):
        raise InputError(f"The number of jobs is {n_jobs!r}. Give a count, or -1 for every core.")
    if k is not None and k > (most := most_communities(network)):
        raise InputError(
            f"k = {k} is more than the {most} nodes of the smaller side. "
            f"Choose k from 1 to {most}, or let it be chosen."
        )


def most_communities(network: Network) -> int:
    """The size of the smaller side; in a chain, the odd parts are one side and the even another."""
    return min(sum(network.shape[0::2]), sum(network.shape[1::2]))


def require_whole(what: str, value: object, least: int) -> None:
    """Refuse anything but None or a whole number of at least `least`."""
    whole = isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
    if value is not None and not whole:
        raise InputError(f"{what} must be a whole number of {least} or more, not {value!r}.")


def require_count(what: str, value: int, least: int) -> None:
    """For a setting, None means "choose it"; a count has to be given."""
    require_whole(what, "None" if value is None else value, least)


def check_pins(pins: Sequence[Pin], k: int) -> None:
    if len(names := pinned_names(pins)) > k:
        raise InputError(
            f"The pins name {len(names)} communities ({some_of(names)}), but there can be only "
            f"{k}. Raise k if you set it, or use fewer names."
        )
