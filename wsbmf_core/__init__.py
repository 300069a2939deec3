"""Overlapping communities in bipartite networks, steered by what you know."""

from wsbmf_core.constraints import Constraint
from wsbmf_core.errors import BrokenConstraintsWarning, InputError
from wsbmf_core.estimator import WSBMF
from wsbmf_core.network import Network

__all__ = ["WSBMF", "BrokenConstraintsWarning", "Constraint", "InputError", "Network"]
