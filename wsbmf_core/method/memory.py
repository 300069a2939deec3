"""Refuse a fit that cannot fit in memory, before it takes any."""

from __future__ import annotations

from pathlib import Path

import psutil

from wsbmf_core.errors import InputError

# A fit holds about a dozen arrays of nodes × k, and as many of k × k.
_BYTES_FOR_A_CELL = 48
_BYTES_FOR_A_PAIR = 100
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def check_memory(n_nodes: int, k: int) -> None:
    needed, there = _BYTES_FOR_A_CELL * n_nodes * k + _BYTES_FOR_A_PAIR * k**2, total_memory()
    if needed > there:
        raise InputError(
            f"{n_nodes:,} nodes in {k:,} communities need about {needed / 1e9:,.1f} GB of memory, "
            f"and this machine has {there / 1e9:,.1f} GB. Give a smaller k, or fewer nodes."
        )


def total_memory() -> int:
    physical = psutil.virtual_memory().total
    try:
        return min(physical, int(_CONTAINER_LIMIT.read_text()))
    except (OSError, ValueError):
        return physical
