"""How much a file may hold. Sizes are checked before the memory for them is taken."""

from wsbmf_core.errors import InputError

MAX_BYTES = 200 * 2**20
MAX_NODES = 2_000_000
MAX_LINKS = 20_000_000
MAX_CELLS = 100_000_000
"""Rows × columns of a table: what the largest file holds at two bytes a cell."""


def check_bytes(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name}: this is larger than the limit of {MAX_BYTES // 2**20} MB a file, "
            "which holds after unpacking too. Keep only the part that you need."
        )


def check_counts(name: str, *, nodes: int = 0, links: int = 0, cells: int = 0) -> None:
    for what, count, limit in (
        ("nodes", nodes, MAX_NODES),
        ("links", links, MAX_LINKS),
        ("cells", cells, MAX_CELLS),
    ):
        if count > limit:
            raise InputError(
                f"{name}: {count:,} {what} are more than the limit of {limit:,}. "
                "Check the sizes in the file, or keep only the part that you need."
            )
