"""Make the firm constraints hold, after either method."""

from wsbmf_core.method.steering.repair.mending import repair

__all__ = ["repair"]
