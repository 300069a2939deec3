"""Scores for a result, and how far to trust it."""
