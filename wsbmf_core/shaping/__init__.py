"""Filters and merges: steps that lead from a network as it was read to the one that is fitted."""

from wsbmf_core.shaping.merging import lookalikes, plain_name

__all__ = ["lookalikes", "plain_name"]
