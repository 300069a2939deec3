"""CSV, TSV and whitespace-separated text."""

import re

from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables import read_table
from wsbmf_core.reading.tables.node_table import NodeTable
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.reading.text.delimited import split_cells, text_grid

_CONTROL_BYTES = re.compile("[\x00-\x08\x0e-\x19]")
_TAGGED_BIBLIOGRAPHY = re.compile(
    r"\A\s*(FN .*\nVR |PT [A-Z]\n[A-Z]{2} |PMID- \d)|^TY  - [A-Z]+ *$|^@[A-Za-z]+ ?\{.*,\s*\w+ *=",
    re.MULTILINE,
)
_EDGE_DATA = re.compile(r"(?<=[ \t,;])\{(?:'[^\n{}]*)?\}$", re.MULTILINE)
_EDGE_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    start = text[:4096]
    if _is_binary(text):
        raise reading.error("this is not text, nor a format that is known here. Save it as CSV.")
    if _TAGGED_BIBLIOGRAPHY.search(start):
        raise reading.error(
            "this is a tagged bibliography, which is not read. Export the records as a table "
            'instead: "Tab delimited file" or "Excel" in Web of Science, and CSV in Scopus, '
            "PubMed or Zotero."
        )
    if re.match(r"\s*<(!doctype html|html|\?xml|table)\b", start, re.IGNORECASE):
        raise reading.error("this is a web page. Copy its table, or download the data file itself.")
    if _EDGE_DATA.search(start):
        text = _EDGE_DATA.sub(_weight_only, text)
    nodes = file.node_table
    node_table = NodeTable(nodes.name, text_grid(nodes)) if nodes else None
    return read_table(split_cells(text, reading), reading, node_table)


def _is_binary(text: str) -> bool:
    """A binary file may open with a long header of text, so its middle and end count too."""
    starts = (0, len(text) // 2, max(0, len(text) - 4096))
    samples = [text[start : start + 4096] for start in starts]
    return any(len(_CONTROL_BYTES.findall(sample)) * 100 > len(sample) for sample in samples)


def _weight_only(data: re.Match[str]) -> str:
    """NetworkX ends each line of an edge list with a dictionary: ``{'weight': 3}``."""
    weight = _EDGE_WEIGHT.search(data[0])
    return weight[1] if weight else "1"
