"""Where links are of several kinds, a node of the second side has a copy for each."""

KIND_OF_LINK = "kind of link"
"""The title of the known label that gives each copy's kind."""


def copy_name(original: str, kind: str) -> str:
    return f"{original}: {kind}"


def original_name(name: str, kind: str) -> str:
    """The name that a copy of this kind was made from; for any other node, its own."""
    return name.removesuffix(copy_name("", kind)) if kind else name
