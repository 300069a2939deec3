"""The refined method: one file for each step of docs/method.md, from `find.py` down."""
