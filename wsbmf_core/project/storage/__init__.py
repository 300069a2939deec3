"""A project as a file, and back."""
