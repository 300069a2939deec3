"""What people touch: the pages' widgets and state, and the command line."""
