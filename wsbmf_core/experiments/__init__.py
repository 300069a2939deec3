"""Networks with planted communities, the baselines, and sweeps that compare them."""
