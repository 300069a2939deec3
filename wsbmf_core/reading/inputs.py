"""From what a caller holds in memory to a Network."""

from wsbmf_core.building.inputs import as_network

__all__ = ["as_network"]
