"""The refined method, which is the default."""
