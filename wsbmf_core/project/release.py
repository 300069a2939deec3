"""Which wSBMF this is. Project files and scripts record it."""

from __future__ import annotations

import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path


def _version() -> str:
    # In a clone the metadata is missing, or as old as the last `pip install`.
    with suppress(OSError, ValueError, KeyError):
        about = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
        if about["project"]["name"] == "wsbmf":
            return str(about["project"]["version"])
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("wsbmf")
    return "unknown"


__version__ = _version()
