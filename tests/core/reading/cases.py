"""Small files, each shaped like a kind that people have, and a user who follows advice."""

import csv
import re
from pathlib import Path

from wsbmf_core import InputError

CASES = Path(__file__).parents[2] / "fixtures" / "cases"
with (CASES / "expected.tsv").open(encoding="utf-8") as table:
    EXPECTED = {row["files"]: row for row in csv.DictReader(table, delimiter="\t")}


def counts(network):
    return (*network.shape, network.n_links)


def expected(files):
    return tuple(int(EXPECTED[files][column]) for column in ("side_a", "side_b", "links"))


def following_advice(read):
    """Read; if that is refused, paste the first options that the message gives."""
    try:
        return read()
    except InputError as error:
        return read(**eval(f"dict({re.search(r'`([a-z_]+=[^`]+)`', str(error))[1]})"))
