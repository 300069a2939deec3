"""The Explore page's drawing, L, charts, legend and constraints, as one component.

The scripts in browser/ do whatever needs no fit. `scene`, `steering` and `choice` say what they
show, and `actions` does what they ask for.
"""
