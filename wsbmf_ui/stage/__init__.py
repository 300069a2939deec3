"""The Explore page's drawing, L, legend, inspector and constraints, as one component.

The scripts in browser/ do whatever needs no fit. `scene` and `steering` say what they show, and
`actions` does what they ask for.
"""
