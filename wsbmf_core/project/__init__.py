"""A piece of work, and its file."""
