"""How far two sets of communities agree, and which is which."""
