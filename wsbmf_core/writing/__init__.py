"""A result → tables, graph files, the report and the script. export.py lists them."""
