"""The sample networks and their catalogue."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network
from wsbmf_core.reading.networks import read_network
from wsbmf_core.reading.periods import read_periods

# Inside the package once installed; beside it in a clone.
_INSTALLED = Path(__file__).parent / "sample_networks"
FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.parent / "sample_networks"


@dataclass(frozen=True)
class Sample:
    """An entry of catalogue.toml; `options` are those of ``read_network``."""

    title: str
    files: list[str]
    parts: list[str]
    about: str
    to_try: str
    source: str
    licence: str
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def has_periods(self) -> bool:
        return "period" in self.options

    @property
    def paths(self) -> list[Path]:
        return [FOLDER / file for file in self.files]

    def named(self, network: Network) -> Network:
        return replace(network, part_names=tuple(self.parts), notes=())


@cache
def catalogue() -> dict[str, Sample]:
    entries = tomllib.loads((FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
    return {name: Sample(**entry) for name, entry in entries.items()}


def load_sample(name: str = "southern_women") -> Network:
    """A network that comes with the library.

    Args:
        name: "southern_women", "writers", "senate109", "people_and_events", "planted",
            "research_groups", "animals" or "flights"; or "flights_by_month", with its periods
            pooled.

    Returns:
        The Network, with any known labels in ``attributes``.

    >>> load_sample("southern_women")
    <Network: 18 women + 14 events, 89 links>
    """
    sample = _sample(name)
    return sample.named(read_network(sample.paths, **sample.options))


def load_periods(name: str = "flights_by_month") -> dict[str, Network]:
    """A sample that has periods, as ``read_periods`` gives it.

    Args:
        name: The only such sample is "flights_by_month".

    Returns:
        ``{label: Network}`` in the order of time, ready for ``track``.

    >>> list(load_periods())[:2]
    ['2013-01', '2013-02']
    """
    if not (sample := _sample(name)).has_periods:
        raise InputError(f'The sample "{name}" has no periods. Use load_sample.')
    periods = read_periods(sample.paths, **sample.options)
    return {label: sample.named(network) for label, network in periods.items()}


def _sample(name: str) -> Sample:
    if name not in catalogue():
        raise InputError(f'There is no sample "{name}". The samples are {", ".join(catalogue())}.')
    return catalogue()[name]
