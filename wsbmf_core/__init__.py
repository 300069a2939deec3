"""Overlapping communities in bipartite networks, steered by what you know."""

from wsbmf_core.errors import InputError
from wsbmf_core.network import Network

__all__ = ["InputError", "Network"]
