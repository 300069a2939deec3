"""The steps of the method. They trust their arguments, which the estimator has checked.

Several random starts lie side by side in one array: with k communities, start s owns columns
s·k to (s + 1)·k. One NumPy call then serves them all, which is what small networks need.
"""
