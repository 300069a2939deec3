"""Reading networks, and taking work away."""
