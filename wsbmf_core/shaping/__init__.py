"""Filters and merges: steps that lead from a network as it was read to the one that is fitted."""
