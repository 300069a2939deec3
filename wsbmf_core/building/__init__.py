"""Matrices, link lists, graphs and chains in memory → Network. Nothing here opens a file."""
