"""wSBMF as published. In the paper's order: factorize, threshold, density, and the search for k.

Several random starts lie side by side in one array: with k communities, start s owns columns
s·k to (s + 1)·k. One NumPy call then serves them all, which is what small networks need.
"""
