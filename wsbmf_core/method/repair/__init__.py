"""Make the firm constraints hold, after either method."""

from wsbmf_core.method.repair.mending import repair

__all__ = ["repair"]
