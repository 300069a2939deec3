"""The set model: communities with one rate inside, and a set of them for each node."""
