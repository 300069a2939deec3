"""Bytes → text → cells → their meaning as weights."""
