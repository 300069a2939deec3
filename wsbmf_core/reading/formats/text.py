"""CSV, TSV and whitespace-separated text."""

import re

from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables import read_table
from wsbmf_core.reading.text.decoding import decode
from wsbmf_core.reading.text.delimited import split_cells

_CONTROL_BYTES = re.compile("[\x01-\x08\x0e-\x19]")
_DOUBLE_COLONS = re.compile(r"(\w+(::[\w.]+)+\n){2}")
_EDGE_DATA = re.compile(r"(?<=[ \t,;])\{(?:'[^\n{}]*)?\}$", re.MULTILINE)
_EDGE_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")


def read(file: File, reading: Reading) -> Network:
    text = decode(file.data, reading)
    start = text[:4096]
    if len(_CONTROL_BYTES.findall(start)) * 100 > len(start):
        raise reading.error("this is not text, nor a format that is known here. Save it as CSV.")
    if re.match(r'\s*(\{\s*["\n]|\[\s*[\[{])', start):
        raise reading.error("this is JSON, which is not read. Save it as CSV or GraphML.")
    if re.match(r"\s*<(!doctype html|html|\?xml|table)\b", start, re.IGNORECASE):
        raise reading.error("this is a web page. Copy its table, or download the data file itself.")
    if not reading.options.delimiter and _DOUBLE_COLONS.match(start):
        text = text.replace("::", "\t")
    if _EDGE_DATA.search(start):
        text = _EDGE_DATA.sub(_weight_only, text)
    return read_table(split_cells(text, reading), reading)


def _weight_only(data: re.Match[str]) -> str:
    """NetworkX ends each line of an edge list with a dictionary: ``{'weight': 3}``."""
    weight = _EDGE_WEIGHT.search(data[0])
    return weight[1] if weight else "1"
