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


@cache
def catalogue() -> dict[str, Sample]:
    entries = tomllib.loads((FOLDER / "catalogue.toml").read_text(encoding="utf-8"))
    return {name: Sample(**entry) for name, entry in entries.items()}


def load_sample(name: str = "southern_women") -> Network:
    """A network of catalogue.toml by its name there, such as senate109 or flights.

    >>> load_sample("southern_women")
    <Network: 18 women + 14 events, 89 links>
    """
    if name not in catalogue():
        raise InputError(f'There is no sample "{name}". The samples are {", ".join(catalogue())}.')
    sample = catalogue()[name]
    network = read_network([FOLDER / file for file in sample.files], **sample.options)
    return replace(network, part_names=tuple(sample.parts), notes=())
